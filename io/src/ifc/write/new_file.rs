//! A complete new IFC file around some shells.

use brepsmith_kernel::internal::body::{Body, BodyKind, Facets, Precision};
use brepsmith_kernel::{Severity, Shell};
use rayon::prelude::*;

use super::records::representation_type;
use super::styles::Styles;
use crate::error::{Error, Result};
use crate::mesh::write::facets::Departure;
use crate::product::global_id;
use crate::scene::{Paint, Painting};
use crate::schema::{Schema, products};
use crate::step::text::quote;
use crate::step::write::{Real, Records, Ref, list};
use crate::{Diagnostic, ProductInfo, Unit, WriteOptions};

/// The text of a file with one product for each shell, and its warnings. The shells are in the
/// file's unit. With `merge`, coplanar faces of one colour become one.
pub(crate) fn new_file(
    parts: Vec<(ProductInfo, Shell, Painting)>,
    merge: bool,
    options: &WriteOptions,
) -> Result<(String, Vec<Diagnostic>)> {
    let wanted = options
        .product_type
        .as_deref()
        .unwrap_or("IfcBuildingElementProxy");
    let unknown = || {
        Error::usage(format!(
            "{wanted:?} is not a type of element that brepsmith can write in this schema"
        ))
    };
    let (keyword, attributes) = products::element(options.schema, wanted).ok_or_else(unknown)?;
    let parts = parts
        .into_iter()
        .filter(|(_, shell, _)| shell.faces().len() > 0);
    let (products, shells, paintings): (Vec<ProductInfo>, Vec<Shell>, Vec<Painting>) =
        parts.collect();
    let mut warnings: Vec<Diagnostic> = products
        .iter()
        .zip(&paintings)
        .filter(|(_, own)| own.corners.is_some())
        .map(|(product, _)| Departure::CornerColours.warning(product, |at| at))
        .collect();
    let paintings: Vec<Painting> = paintings.into_iter().map(for_faces).collect();
    if shells.is_empty() {
        return Err(Error::usage("there is no face to write"));
    }
    // Faces that are to merge come from a mesh file. Others were built in code, and have a
    // tolerance of their own.
    let precision = match (merge, options.ifc_unit.metres()) {
        (true, unit) => Precision::of_meshes(
            &Vec::from_iter(shells.iter().filter_map(Shell::bounds)),
            unit,
        ),
        (false, unit) => Precision::finest(shells.iter().map(Shell::tolerance), unit),
    };
    let faceted: Vec<Facets> = shells
        .into_par_iter()
        .zip(&paintings)
        .map(|(shell, painting)| {
            let alike = |a, b| painting.of(a) == painting.of(b);
            Facets::for_new_file(shell, precision, merge.then_some(&alike))
                .with_surfaces_checked(precision)
        })
        .collect();
    warnings.extend(
        faceted
            .iter()
            .zip(&products)
            .filter_map(|(facets, product)| Some(Departure::of(facets)?.warning(product, |at| at))),
    );
    let bodies: Vec<Vec<Body>> = faceted.into_iter().map(|facets| facets.bodies).collect();
    let mut names: Vec<String> = products
        .into_iter()
        .map(|product| product.name.unwrap_or_default())
        .collect();

    let mut records = Records::after(0, "\n");
    let mut styles = Styles::new(options.schema);
    let item_lists = bodies.iter().zip(&paintings).map(|(own, painting)| {
        list(
            own.iter()
                .map(|body| styles.item(&mut records, body, painting)),
        )
    });
    let item_lists: Vec<String> = item_lists.collect();
    if let Some(chosen) = &options.name {
        names.fill(chosen.clone());
    }
    warnings.extend(fit_labels(&mut names));
    let name = &names[0];
    let seed = sha1_smol::Sha1::from(format!("{name}\n{keyword}\n{}", records.text))
        .digest()
        .to_string();
    let mut file = NewFile {
        records,
        seed,
        rooted: 0,
        history: "$".into(),
    };
    let frame = file.frame(name, precision.length(), options);

    let product = |((items, own), own_name): ((&String, &Vec<Body>), &String)| {
        let kind = representation_type(
            own.iter().map(|body| body.kind == BodyKind::Solid),
            options.schema,
        );
        let body = file.records.add(format_args!(
            "IFCSHAPEREPRESENTATION({},'Body',{kind},{items})",
            frame.context
        ));
        let shape = file
            .records
            .add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
        let placement = file.records.add(format_args!(
            "IFCLOCALPLACEMENT({},{})",
            frame.placement, frame.axes
        ));
        let name = quote(own_name);
        file.rooted(
            &keyword,
            &format!(
                "{name},$,$,{placement},{shape}{}",
                ",$".repeat(attributes - 7)
            ),
        )
    };
    let elements = list(item_lists.iter().zip(&bodies).zip(&names).map(product));
    file.rooted(
        "IFCRELCONTAINEDINSPATIALSTRUCTURE",
        &format!("$,$,{elements},{}", frame.storey),
    );

    let schema = options.schema.identifier();
    let view = match options.schema {
        Schema::Ifc2x3 => "CoordinationView",
        Schema::Ifc4 | Schema::Ifc4x3 => "DesignTransferView",
    };
    // The time stamp is fixed, so that the same input gives the same bytes.
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');\n\
         FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'brepsmith','brepsmith','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        quote(name),
        file.records.text
    );
    Ok((text, warnings))
}

/// Cuts names to what an IfcLabel holds, with a warning if any was longer.
fn fit_labels(names: &mut [String]) -> Option<Diagnostic> {
    const LONGEST: usize = 255;
    let cut = |name: &mut String| {
        name.char_indices()
            .nth(LONGEST)
            .map(|(end, _)| end)
            .map(|end| name.truncate(end))
    };
    let count = names.iter_mut().filter_map(cut).count();
    let message = format!(
        "names are cut to the {LONGEST} characters that IFC allows, which shortens {count}"
    );
    (count > 0).then(|| Diagnostic::new(Severity::Warning, message))
}

/// The colours of whole faces, none of which names a style of the file.
fn for_faces(painting: Painting) -> Painting {
    let Painting {
        base,
        by_source,
        corners: None,
        ..
    } = painting
    else {
        return Painting::default();
    };
    let own = |paint: Paint| Paint::of(paint.rgba);
    Painting {
        base: base.map(own),
        by_source: by_source
            .into_iter()
            .map(|(source, paint)| (source, own(paint)))
            .collect(),
        ..Painting::default()
    }
}

struct NewFile {
    records: Records,
    /// A digest of the content, which every GlobalId derives from.
    seed: String,
    rooted: usize,
    history: String,
}

/// What products are hung on.
struct Frame {
    context: Ref,
    axes: Ref,
    placement: Ref,
    storey: Ref,
}

impl NewFile {
    /// Adds a subtype of IfcRoot, given its attributes from Name on.
    fn rooted(&mut self, keyword: &str, attributes: &str) -> Ref {
        self.rooted += 1;
        let guid = global_id(&format!("{} {}", self.seed, self.rooted));
        self.records.add(format_args!(
            "{keyword}('{guid}',{},{attributes})",
            self.history
        ))
    }

    fn frame(&mut self, name: &str, precision: f64, options: &WriteOptions) -> Frame {
        let records = &mut self.records;
        if options.schema == Schema::Ifc2x3 {
            let (person, maker) = (
                records.add("IFCPERSON($,'unknown',$,$,$,$,$,$)"),
                records.add("IFCORGANIZATION($,'brepsmith',$,$,$)"),
            );
            let user = records.add(format_args!("IFCPERSONANDORGANIZATION({person},{maker},$)"));
            let program = records.add(format_args!(
                "IFCAPPLICATION({maker},'1','brepsmith','brepsmith')"
            ));
            self.history = records
                .add(format_args!(
                    "IFCOWNERHISTORY({user},{program},$,.NOCHANGE.,$,$,$,0)"
                ))
                .to_string();
        }
        let origin = records.add("IFCCARTESIANPOINT((0.,0.,0.))");
        let axes = records.add(format_args!("IFCAXIS2PLACEMENT3D({origin},$,$)"));
        let model = records.add(format_args!(
            "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{},{axes},$)",
            Real(precision)
        ));
        let context = records.add(format_args!(
            "IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"
        ));
        let length = length_unit(records, options.ifc_unit);
        let others = [
            ("AREA", "SQUARE_METRE"),
            ("VOLUME", "CUBIC_METRE"),
            ("PLANEANGLE", "RADIAN"),
        ];
        let others = others.map(|(measure, unit)| {
            records.add(format_args!("IFCSIUNIT(*,.{measure}UNIT.,$,.{unit}.)"))
        });
        let units = records.add(format_args!(
            "IFCUNITASSIGNMENT({})",
            list([length].into_iter().chain(others))
        ));

        let mut whole = self.rooted(
            "IFCPROJECT",
            &format!("{},$,$,$,$,({model}),{units}", quote(name)),
        );
        let mut placement = None;
        for (keyword, name, rest) in [
            ("IFCSITE", "Site", 5),
            ("IFCBUILDING", "Building", 3),
            ("IFCBUILDINGSTOREY", "Storey", 1),
        ] {
            let parent = placement.map_or("$".to_string(), |parent: Ref| parent.to_string());
            let own = *placement.insert(
                self.records
                    .add(format_args!("IFCLOCALPLACEMENT({parent},{axes})")),
            );
            let part = self.rooted(
                keyword,
                &format!("'{name}',$,$,{own},$,$,.ELEMENT.{}", ",$".repeat(rest)),
            );
            self.rooted("IFCRELAGGREGATES", &format!("$,$,{whole},({part})"));
            whole = part;
        }
        Frame {
            context,
            axes,
            placement: placement.unwrap_or(axes),
            storey: whole,
        }
    }
}

fn length_unit(records: &mut Records, unit: Unit) -> Ref {
    let prefix = match unit {
        Unit::Centimetre => ".CENTI.",
        Unit::Millimetre => ".MILLI.",
        _ => "$",
    };
    let metric = records.add(format_args!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
    let name = match unit {
        Unit::Foot => "foot",
        Unit::Inch => "inch",
        _ => return metric,
    };
    let dimensions = records.add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
    let size = records.add(format_args!(
        "IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({}),{metric})",
        Real(unit.metres())
    ));
    records.add(format_args!(
        "IFCCONVERSIONBASEDUNIT({dimensions},.LENGTHUNIT.,'{name}',{size})"
    ))
}
