//! `--properties`.

use brepsmith::{ErrorKind, Model, ReadOptions};
use serde_json::{Value, json};

use super::glb::*;
use crate::fixture::*;

fn set(name: &str, properties: &[String]) -> String {
    format!(
        "IfcPropertySet('0000000000000000000004',$,'{name}',$,{})",
        list(properties)
    )
}

fn single(name: &str, value: &str) -> String {
    format!("IfcPropertySingleValue('{name}',$,{value},$)")
}

/// In millimetres and degrees, with some further units.
fn with_sets(sets: &str, units: &[&str]) -> Ifc {
    let file = Ifc {
        length: [&["IfcSIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.)"], units]
            .concat()
            .join(","),
        ..Ifc::of(&block([0.0; 3], [1000.0; 3])).in_degrees()
    };
    let defined = relation("DefinesByProperties", &list([file.product()]), sets);
    file.with(defined)
}

fn written(model: &Model) -> Glb {
    Glb::of(model, |options| options.properties = true)
}

#[track_caller]
fn values(properties: &[String], units: &[&str]) -> Value {
    let glb = written(&with_sets(&set("Set", properties), units).model()).quiet();
    glb.node("Part")["extras"]["properties"]["Set"].clone()
}

#[test]
fn each_value_has_its_json_type() {
    let pairs = [
        ("IFCBOOLEAN(.T.)", json!(true)),
        ("IFCLOGICAL(.F.)", json!(false)),
        ("IFCLOGICAL(.U.)", json!(null)),
        ("$", json!(null)),
        ("IFCINTEGER(-9007199254740993)", json!(-9007199254740993i64)),
        ("IFCCOUNTMEASURE(3.)", json!(3)),
        ("IFCREAL(2.)", json!(2.0)),
        ("IFCLABEL('12')", json!("12")),
        (
            r#"IFCTEXT('"},\\ it''s \X2\00E4000A\X0\</script>')"#,
            json!("\"},\\ it's ä\n</script>"),
        ),
        (r#"IFCBINARY("00A1F")"#, json!("0A1F")),
        ("IFCCOMPOUNDPLANEANGLEMEASURE((49,6,1))", json!([49, 6, 1])),
    ];
    for (written, expected) in pairs {
        assert_eq!(
            values(&[single("A", written)], &[]),
            json!({ "A": expected })
        );
    }
}

#[test]
fn measures_are_in_the_units_of_si() {
    let litre = "IfcSIUnit(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)";
    let hour = converted_unit(
        "TIMEUNIT",
        "hour",
        3600.0,
        "IfcSIUnit(*,.TIMEUNIT.,$,.SECOND.)",
    );
    let flow = format!(
        "IfcDerivedUnit((IfcDerivedUnitElement({litre},1),IfcDerivedUnitElement({hour},-1)),.VOLUMETRICFLOWRATEUNIT.,$)"
    );
    let units = [
        "IfcSIUnit(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.)",
        "IfcSIUnit(*,.MASSUNIT.,$,.GRAM.)",
        "IfcSIUnit(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)",
        "IfcMonetaryUnit('EUR')",
        litre,
        &flow,
    ];
    let fahrenheit = converted_unit("THERMODYNAMICTEMPERATUREUNIT", "Fahrenheit", 1.8, "$");
    let cases = [
        ("IFCPOSITIVELENGTHMEASURE(2400.),$", 2.4),
        ("IFCLENGTHMEASURE(2400),$", 2.4),
        (
            &format!(
                "IFCLENGTHMEASURE(2.),{}",
                converted_unit("LENGTHUNIT", "foot", 0.3048, METRE)
            ),
            0.6096,
        ),
        ("IFCAREAMEASURE(50.),$", 0.005),
        ("IFCVOLUMEMEASURE(50.),$", 0.05),
        ("IFCMASSMEASURE(50.),$", 0.05),
        ("IFCPLANEANGLEMEASURE(180.),$", std::f64::consts::PI),
        ("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.),$", 293.15),
        (
            &format!("IFCTHERMODYNAMICTEMPERATUREMEASURE(212.),{fahrenheit}"),
            373.15,
        ),
        ("IFCVOLUMETRICFLOWRATEMEASURE(7200.),$", 0.002),
        ("IFCMONETARYMEASURE(9.5),$", 9.5),
        ("IFCPOWERMEASURE(60.),$", 60.0),
    ];
    for (value, expected) in cases {
        let got = &values(&[format!("IfcPropertySingleValue('A',$,{value})")], &units)["A"];
        assert!(
            (got.as_f64().unwrap() / expected - 1.0).abs() < 1e-14,
            "{value}: {got}"
        );
    }
}

#[test]
fn every_kind_of_property_is_read() {
    let (short, long) = ("IFCLENGTHMEASURE(100.)", "IFCLENGTHMEASURE(300.)");
    let properties = [
        "IfcPropertyEnumeratedValue('Status',$,(IFCLABEL('NEW')),$)".into(),
        format!("IfcPropertyListValue('Sizes',$,({short},{long}),$)"),
        format!("IfcPropertyBoundedValue('Range',$,{long},{short},$,$)"),
        format!("IfcPropertyTableValue('Table',$,({short}),(IFCREAL(0.5)),$,$,$,$)"),
        "IfcPropertyReferenceValue('Made of',$,$,IfcMaterial('Oak',$,$))".into(),
        format!(
            "IfcComplexProperty('Leaf',$,'Use',({}))",
            single("Width", long)
        ),
    ];
    let expected = json!({
        "Status": ["NEW"],
        "Sizes": [0.1, 0.3],
        "Range": { "LowerBoundValue": 0.1, "UpperBoundValue": 0.3 },
        "Table": { "DefiningValues": [0.1], "DefinedValues": [0.5] },
        "Made of": "Oak",
        "Leaf": { "Width": 0.3 },
    });
    assert_eq!(values(&properties, &[]), expected);
}

#[test]
fn quantities_and_the_sets_of_the_type_are_included() {
    let quantities = "IfcElementQuantity('0000000000000000000005',$,'Qto',$,$,(IfcQuantityLength('Height',$,$,2500.,$),\
        IfcPhysicalComplexQuantity('Layer',$,(IfcQuantityWeight('Mass',$,$,7.,$),IfcQuantityCount('Bricks',$,$,40.,$)),'',$,$)))";
    let own = set("Common", &[single("Rating", "IFCLABEL('own')")]);
    let of_type = set(
        "Common",
        &[
            single("Rating", "IFCLABEL('type')"),
            single("IsExternal", "IFCBOOLEAN(.T.)"),
        ],
    );
    let file = with_sets(
        &format!("IFCPROPERTYSETDEFINITIONSET(({own},{quantities}))"),
        &["IfcSIUnit(*,.MASSUNIT.,.MEGA.,.GRAM.)"],
    );
    let kind = format!(
        "IfcWallType('0000000000000000000006',$,'Kind',$,$,({of_type}),$,$,$,.NOTDEFINED.)"
    );
    let typed = relation("DefinesByType", &list([file.product()]), &kind);
    let expected = json!({
        "Common": { "Rating": "own", "IsExternal": true },
        "Qto": { "Height": 2.5, "Layer": { "Mass": 7000.0, "Bricks": 40 } },
    });
    assert_eq!(
        written(&file.with(typed).model()).quiet().node("Part")["extras"]["properties"],
        expected
    );
}

#[test]
fn a_storey_in_the_tree_has_its_own() {
    let storey = list([element("BuildingStorey", "Lower", &[])]);
    let sets = set("Level", &[single("Entrance", "IFCBOOLEAN(.T.)")]);
    let model = building()
        .with(relation("DefinesByProperties", &storey, &sets))
        .model();
    let glb = Glb::of(&model, |options| {
        (options.tree, options.properties) = (true, true)
    })
    .quiet();
    assert_eq!(
        glb.node("Lower")["extras"]["properties"],
        json!({ "Level": { "Entrance": true } })
    );
    assert_eq!(glb.node("Wall")["extras"]["properties"], json!({}));
}

#[test]
fn a_bad_property_is_named_and_costs_no_other() {
    let bad = [
        ("#9999".into(), "#9999, which"),
        (single("B", "IFCREAL(x)"), "expected a finite number"),
        (
            "IfcPropertySingleValue('B',$,IFCREAL(1.),IfcSIUnit(*,.LENGTHUNIT.,.HUGE.,.METRE.))"
                .into(),
            "prefix",
        ),
        ("IfcMaterial('B',$,$)".into(), "is used as a property"),
    ];
    for (property, words) in bad {
        let model = with_sets(&set("Set", &[property, single("A", "IFCINTEGER(1)")]), &[]).model();
        let glb = written(&model).says(words).says("a property is left out");
        assert_eq!(
            glb.node("Part")["extras"]["properties"],
            json!({ "Set": { "A": 1 } })
        );
    }
}

#[test]
fn complex_properties_cannot_loop_or_multiply_without_end() {
    let with_records = |records: String| {
        with_sets(&set("Set", &["#900".into()]), &[]).edited("DATA;", &format!("DATA;{records}"))
    };
    let looped = with_records("#900=IFCCOMPLEXPROPERTY('A',$,'',(#900));".into());
    written(&open("a.ifc", looped).unwrap()).says("it holds itself");

    let level = |id: u32| {
        format!(
            "#{id}=IFCCOMPLEXPROPERTY('A',$,'',{});",
            list(vec![format!("#{}", id + 1); 10])
        )
    };
    let mut reading = ReadOptions::default();
    reading.limits.max_instances = 10_000;
    let model = Model::from_bytes(
        "a.ifc",
        with_records((900..915).map(level).collect()),
        &reading,
    )
    .unwrap();
    let error = model
        .convert("unwritten.glb", &options(|own| own.properties = true))
        .unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("--max-instances"));
}
