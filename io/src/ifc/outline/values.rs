//! Properties and quantities as JSON, in the units of SI.

use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::{Map, Value as Json};

use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::ifc::file::measures::{Conversion, Measures};
use crate::scene::PropertySet;
use crate::step::{Entity, Parsed, Value};

/// Complex properties nest once or twice. Many readers of JSON stop at 64 levels.
const MOST_LEVELS: usize = 16;

/// So many bytes of a record weigh as much as one more value.
const BYTES_PER_VALUE: usize = 256;

pub(super) struct SetReader<'a> {
    file: &'a IfcFile,
    measures: Measures,
    /// Of all that has been read, on any thread.
    weight: AtomicU64,
}

pub(super) struct ReadSet {
    pub set: PropertySet,
    /// How many values it has, with a long one counting for several. Once all sets together are
    /// past the limit on instances, it is not whole.
    pub weight: u64,
    /// Of the properties that are left out.
    pub faults: Vec<Fault>,
}

impl<'a> SetReader<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        Self {
            file,
            measures: Measures::new(file),
            weight: AtomicU64::new(0),
        }
    }

    /// `None` for a definition that has attributes in place of properties, such as a door's lining.
    pub fn read(&self, definition: Entity<'a>) -> Option<ReadSet> {
        let [_, _, name, _, properties, quantities] = definition.attributes();
        let members = match &definition.keyword()[..] {
            b"IFCPROPERTYSET" => properties,
            b"IFCELEMENTQUANTITY" => quantities,
            _ => return None,
        };
        let name = self.file.text(name).unwrap_or_default();
        let mut read = ReadSet {
            weight: (name.len() / BYTES_PER_VALUE) as u64,
            set: PropertySet {
                name,
                values: Vec::new(),
            },
            faults: Vec::new(),
        };
        read.set.values = self.members(members, &mut Vec::new(), &mut read);
        Some(read)
    }

    /// `path` has the complex properties that they are in.
    fn members(
        &self,
        list: Value<'a>,
        path: &mut Vec<u64>,
        read: &mut ReadSet,
    ) -> Vec<(String, Json)> {
        let listed = list.given().map_or(Ok(Vec::new()), Value::list);
        let mut members = Vec::new();
        for member in listed
            .map_err(|fault| read.faults.push(fault))
            .unwrap_or_default()
        {
            let property = member.entity();
            let length = property.as_ref().map_or(0, |own| own.span().len());
            let weight = 1 + (length / BYTES_PER_VALUE) as u64;
            read.weight += weight;
            if self.weight.fetch_add(weight, Ordering::Relaxed) > self.file.limits.max_instances {
                break;
            }
            match property.and_then(|own| Ok((own, self.property(own, path, read)?))) {
                Ok((own, value)) => {
                    members.push((self.file.text(own.first()).unwrap_or_default(), value))
                }
                Err(fault) => read.faults.push(fault),
            }
        }
        members
    }

    fn property(
        &self,
        property: Entity<'a>,
        path: &mut Vec<u64>,
        read: &mut ReadSet,
    ) -> Parsed<Json> {
        let [_, _, third, fourth, fifth, sixth, seventh] = property.attributes();
        let keyword = property.keyword();
        let object = |members: &[(&str, Value<'a>, Value<'a>)]| {
            let given = members
                .iter()
                .filter(|(_, value, _)| value.given().is_some());
            let read = given.map(|&(name, value, unit)| {
                Ok((name.to_owned(), self.value(value, unit_of(unit)?)?))
            });
            read.collect::<Parsed<Map<_, _>>>().map(Json::Object)
        };
        let mut nested = |members| {
            if path.len() >= MOST_LEVELS || path.contains(&property.id) {
                return Err(property.fault(format_args!(
                    "it holds itself, or nests over {MOST_LEVELS} deep"
                )));
            }
            path.push(property.id);
            let members = self.members(members, path, read);
            path.pop();
            Ok(Json::Object(members.into_iter().collect()))
        };
        match &keyword[..] {
            b"IFCPROPERTYSINGLEVALUE" | b"IFCPROPERTYLISTVALUE" => {
                self.value(third, unit_of(fourth)?)
            }
            b"IFCPROPERTYENUMERATEDVALUE" => {
                let unit = fourth
                    .optional_entity()?
                    .map(|own| unit_of(own.attributes::<3>()[2]));
                self.value(third, unit.transpose()?.flatten())
            }
            b"IFCPROPERTYBOUNDEDVALUE" => object(&[
                ("UpperBoundValue", third, fifth),
                ("LowerBoundValue", fourth, fifth),
                ("SetPointValue", sixth, fifth),
            ]),
            b"IFCPROPERTYTABLEVALUE" => object(&[
                ("DefiningValues", third, sixth),
                ("DefinedValues", fourth, seventh),
            ]),
            b"IFCPROPERTYREFERENCEVALUE" => Ok(fourth
                .optional_entity()?
                .map(|own| self.name_of(own))
                .into()),
            b"IFCCOMPLEXPROPERTY" => nested(fourth),
            b"IFCPHYSICALCOMPLEXQUANTITY" => nested(third),
            _ if keyword.starts_with(b"IFCQUANTITY") => {
                self.simple(&keyword, fourth, unit_of(third)?)
            }
            _ => Err(property.is_not("a property or a quantity")),
        }
    }

    /// The first text of what a property refers to, such as the name of a material, or else its id.
    fn name_of(&self, entity: Entity) -> String {
        let mut texts = entity
            .attributes::<3>()
            .into_iter()
            .filter_map(|own| self.file.text(own));
        texts
            .find(|text| !text.is_empty())
            .unwrap_or_else(|| entity.to_string())
    }

    /// A typed value or a list of them, in a `unit` of its own or else in the project's.
    fn value(&self, value: Value<'a>, unit: Option<Conversion>) -> Parsed<Json> {
        let one = |value: Value<'a>| {
            let (keyword, content) = value.typed();
            let simple = |own| self.simple(&keyword.to_ascii_uppercase(), own, unit);
            // A complex number and an angle in degrees, minutes and seconds are lists too.
            if content.is_list() {
                content.map(simple).map(Json::Array)
            } else {
                simple(content)
            }
        };
        if value.is_list() {
            value.map(one).map(Json::Array)
        } else {
            one(value)
        }
    }

    fn simple(&self, keyword: &[u8], value: Value<'a>, unit: Option<Conversion>) -> Parsed<Json> {
        if value.given().is_none() || value.is("U") || value.is("UNKNOWN") {
            return Ok(Json::Null);
        } else if let Some(text) = self.file.text(value) {
            return Ok(text.into());
        } else if let Some(flag) = value.flag() {
            return Ok(flag.into());
        } else if let Some(bytes) = value.binary() {
            return Ok(bytes
                .iter()
                .map(|byte| format!("{byte:02X}"))
                .collect::<String>()
                .into());
        }
        let (number, unit) = (
            value.real()?,
            unit.map_or_else(|| self.measures.of(keyword), Ok)?,
        );
        let written = &self.file.document.bytes[value.span()];
        let whole = str::from_utf8(written)
            .ok()
            .and_then(|own| own.trim().parse::<i64>().ok());
        let is_count = matches!(
            keyword,
            b"IFCCOUNTMEASURE" | b"IFCQUANTITYCOUNT" | b"IFCINTEGER"
        );
        let counted = (is_count && number as i64 as f64 == number).then_some(number as i64);
        match whole.or(counted).filter(|_| unit == Conversion::NONE) {
            Some(whole) => Ok(whole.into()),
            None => serde_json::Number::from_f64(unit.apply(number))
                .map(Json::Number)
                .ok_or_else(|| value.owner.fault("its value is out of range")),
        }
    }
}

fn unit_of(unit: Value) -> Parsed<Option<Conversion>> {
    unit.optional_entity()?.map(Conversion::of).transpose()
}
