//! From a JavaScript object to the library's options. `js/options.ts` describes each.

use brepsmith::{
    CheckOptions, MeshOptions, ReadOptions, RepairOptions, Resolution, Rule, WriteOptions,
};
use serde_json::{Map, Value};

use crate::failure::{Failure, Result, usage};

/// The fields of an object. Each is taken out as it is read, so any that is left is unknown.
pub struct Fields(Map<String, Value>);

impl Fields {
    /// What `read` makes of an object, or of none, if it asks for every field.
    pub fn read<T>(value: Value, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut fields = match value {
            Value::Null => Self(Map::new()),
            Value::Object(fields) => Self(fields),
            other => return Err(usage(format!("options must be an object, not {other}"))),
        };
        let result = read(&mut fields)?;
        match fields.0.keys().next() {
            Some(name) => Err(usage(format!("{name:?} is not an option of this call"))),
            None => Ok(result),
        }
    }

    fn take<T>(
        &mut self,
        name: &str,
        expected: &str,
        convert: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let given = self.0.remove(name).filter(|value| !value.is_null());
        let wrong = |value: &Value| usage(format!("{name} must be {expected}, not {value}"));
        given
            .map(|value| convert(&value).ok_or_else(|| wrong(&value)))
            .transpose()
    }

    fn flag(&mut self, name: &str) -> Result<bool> {
        Ok(self.take(name, "true or false", Value::as_bool)? == Some(true))
    }

    fn amount(&mut self, name: &str) -> Result<Option<f64>> {
        let convert = |value: &Value| value.as_f64().filter(|own| *own >= 0.0);
        self.take(name, "a number of 0 or more", convert)
    }

    fn count(&mut self, name: &str, default: u64) -> Result<u64> {
        let given = self.take(name, "a whole number of 0 or more", Value::as_u64)?;
        Ok(given.unwrap_or(default))
    }

    /// A count of what is in memory, where one beyond `usize` is as good as the largest.
    fn size(&mut self, name: &str, default: usize) -> Result<usize> {
        Ok(usize::try_from(self.count(name, default as u64)?).unwrap_or(usize::MAX))
    }

    fn text(&mut self, name: &str) -> Result<Option<String>> {
        self.take(name, "a string", |value| Some(value.as_str()?.into()))
    }

    fn parsed<T: std::str::FromStr<Err: Into<Failure>>>(
        &mut self,
        name: &str,
    ) -> Result<Option<T>> {
        let parse = |text: String| text.parse().map_err(Into::into);
        self.text(name)?.map(parse).transpose()
    }

    fn names(&mut self, name: &str) -> Result<Option<Vec<String>>> {
        self.take(name, "a string or an array of strings", |value| {
            let all = value
                .as_array()
                .map_or(std::slice::from_ref(value), |all| all);
            all.iter().map(|own| Some(own.as_str()?.into())).collect()
        })
    }

    /// To the library an empty list means everything, which a query that found nothing does not.
    fn choice(&mut self, name: &str) -> Result<Vec<String>> {
        match self.names(name)? {
            Some(none) if none.is_empty() => Err(usage(format!(
                "{name} is empty; leave it out to choose all"
            ))),
            names => Ok(names.unwrap_or_default()),
        }
    }
}

pub fn reading(fields: &mut Fields) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    options.unit = fields.parsed("unit")?.unwrap_or_default();
    options.encoding = fields.text("encoding")?;
    options.groups = fields.flag("groups")?;
    let limits = &mut options.limits;
    limits.max_depth = fields.size("maxDepth", limits.max_depth)?;
    limits.max_instances = fields.count("maxInstances", limits.max_instances)?;
    limits.max_triangles = fields.count("maxTriangles", limits.max_triangles)?;
    limits.max_unzipped_bytes = fields.count("maxUnzippedBytes", limits.max_unzipped_bytes)?;
    Ok(options)
}

pub fn checking(fields: &mut Fields) -> Result<CheckOptions> {
    let rules = |names: Vec<String>| -> Result<Vec<Rule>> {
        let unknown = |name: &str| usage(format!("{name:?} is not a rule"));
        let rule = |name: &String| name.parse().map_err(|_| unknown(name));
        names.iter().map(rule).collect()
    };
    let only = rules(fields.choice("only")?)?;
    let ignored = rules(fields.names("ignore")?.unwrap_or_default())?;
    let mut options = CheckOptions::default().ignoring(ignored);
    if !only.is_empty() {
        options = options.ignoring(Rule::ALL.iter().copied().filter(|own| !only.contains(own)));
    }
    options.tolerance = fields.amount("tolerance")?;
    options.min_size = fields.amount("minSize")?.unwrap_or(options.min_size);
    options.max_trial_faces = fields.size("maxTrialFaces", options.max_trial_faces)?;
    Ok(options)
}

pub fn repairing(fields: &mut Fields) -> Result<RepairOptions> {
    let mut options = RepairOptions::default();
    options.tolerance = fields.amount("tolerance")?;
    options.max_gap = fields.amount("maxGap")?.unwrap_or(options.max_gap);
    options.close_sheets = fields.flag("closeSheets")?;
    options.sew = fields.flag("sew")?;
    options.promote = fields.flag("promote")?;
    options.max_crossings = fields.size("maxCrossings", options.max_crossings)?;
    Ok(options)
}

fn resolution(fields: &mut Fields) -> Result<Resolution> {
    let usual = Resolution::default();
    let angle = fields.amount("angle")?.unwrap_or(usual.angle());
    let resolution = match fields.amount("chord")? {
        Some(chord) => Resolution::new(chord, angle),
        None => Resolution::of_angle(angle),
    }?;
    Ok(resolution.with_max_samples(fields.size("maxSamples", usual.max_samples())?))
}

pub fn meshing(fields: &mut Fields) -> Result<MeshOptions> {
    let mut options = MeshOptions::default();
    options.types = fields.choice("types")?;
    options.exclude_types = fields.names("excludeTypes")?.unwrap_or_default();
    options.guids = fields.choice("guids")?;
    options.storeys = fields.choice("storeys")?;
    options.include_hidden = fields.flag("includeHidden")?;
    options.ignore_openings = fields.flag("ignoreOpenings")?;
    let fineness = fields.0.remove("resolution").unwrap_or_default();
    options.resolution = Fields::read(fineness, resolution)?;
    Ok(options)
}

pub fn shading(fields: &mut Fields) -> Result<WriteOptions> {
    let mut options = WriteOptions::default();
    options.mesh = meshing(fields)?;
    options.mesh.type_colours = fields.flag("typeColours")?;
    options.mesh.simplify = fields.amount("simplify")?;
    options.edges = fields.flag("edges")?;
    options.map_conversion = fields.flag("mapConversion")?;
    options.centre = fields.flag("centre")?;
    Ok(options)
}

pub fn writing(fields: &mut Fields) -> Result<WriteOptions> {
    let mut options = shading(fields)?;
    options.unit = fields.parsed("unit")?;
    options.ascii = fields.flag("ascii")?;
    options.schema = fields.parsed("schema")?.unwrap_or_default();
    options.ifc_unit = fields.parsed("ifcUnit")?.unwrap_or_default();
    options.name = fields.text("name")?;
    options.product_type = fields.text("productType")?;
    options.tree = fields.flag("tree")?;
    options.properties = fields.flag("properties")?;
    options.merge = fields.flag("merge")?;
    options.compress = fields.flag("compress")?;
    Ok(options)
}
