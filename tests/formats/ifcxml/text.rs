//! Encodings, references to characters, and the entities of a DTD.

use brepsmith::{ErrorKind, Model, ReadOptions};

use super::fixture::*;
use crate::fixture::open;

fn material(name: &str) -> String {
    ifc2x3(&format!("<IfcMaterial><Name>{name}</Name></IfcMaterial>"))
}

/// A file with a declaration, whose one name is some bytes.
fn declaring(encoding: &str, name: &[u8]) -> Vec<u8> {
    let text = format!(
        "<?xml version='1.0' encoding='{encoding}'?>{}",
        material("|")
    );
    let (before, after) = text.split_once('|').unwrap();
    [before.as_bytes(), name, after.as_bytes()].concat()
}

#[test]
fn text_stays_text() {
    let name = "a&lt;&#39;&#x58C1;<!-- b --><![CDATA[<html>&amp;]]>\r\n\\);#1=&#1;2";
    Read::of(material(name))
        .says(&[])
        .has(r"#1=IFCMATERIAL('a<''\X2\58C1\X0\<html>&amp;\X2\000A\X0\\\);#1=\X2\0001\X0\2');");
}

#[test]
fn the_declared_encoding_is_followed_where_the_bytes_allow_it() {
    let utf8 = declaring("UTF-16", "Tür".as_bytes());
    let wide = format!("\u{feff}{}", str::from_utf8(&utf8).unwrap());
    for xml in [
        declaring("ISO-8859-1", b"T\xfcr"),
        declaring("windows-1252", "Tür".as_bytes()),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        wide.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        wide.clone().into_bytes(),
        utf8,
    ] {
        Read::of(xml).says(&[]).has(r"('T\X2\00FC\X0\r')");
    }
    Read::of(declaring("Shift_JIS", b"\x92\x8c"))
        .says(&[])
        .has(r"('\X2\67F1\X0\')");
}

#[test]
fn a_code_page_that_is_not_declared_is_guessed_or_asked_for() {
    let xml = declaring("UTF-8", b"T\xfcr f\xfcr die K\xfcche");
    Read::of(&xml)
        .has(r"('T\X2\00FC\X0\r f")
        .says(&["warning: some names are not UTF-8"]);
    let mut options = ReadOptions::default();
    options.encoding = Some("windows-1251".into());
    let model = Model::from_bytes("a.ifcxml", xml, &options).unwrap();
    assert!(saved(&model).contains(r"('T\X2\044C\X0\r f"));
}

#[test]
fn lines_are_counted_however_they_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let xml = ifc4("<!-- a\nb -->\n<IfcWall\nHeight='2'/>").replace('\n', line_end);
        Read::of(xml).says(&["warning: line 4: IfcWall has no attribute Height"]);
    }
}

#[test]
fn an_ampersand_that_starts_no_reference_is_kept() {
    Read::of(ifc4(
        "<IfcMaterial Name='R&D'>\n<Category>a & b&nbsp;</Category></IfcMaterial>",
    ))
    .has("('R&D',$,'a & b&nbsp;')")
    .says(&["warning: line 2, and 2 more: `R&D` has an &"]);
}

#[test]
fn internal_entities_are_replaced_and_move_no_line() {
    let dtd = "<!DOCTYPE ifcXML [<!-- <!ENTITY a 'no'> --><!ENTITY a \"it's\nso\">\
        <!ENTITY b '<Category>&a;</Category>'>]>";
    let entities = "<IfcMaterial Name='&a;'>&b;<Description><![CDATA[&a;]]></Description></IfcMaterial>\n<IfcWall Height='2'/>";
    let text = r"'it''s\X2\000A\X0\so'";
    Read::of(format!("{dtd}{}", ifc4(entities)))
        .has(&format!("IFCMATERIAL({text},'&a;',{text})"))
        .says(&["warning: line 4: IfcWall has no attribute Height"]);
}

#[test]
fn an_external_entity_is_never_read() {
    let folder = tempfile::tempdir().unwrap();
    let [other, outer] = ["other.txt", "outer.dtd"].map(|name| folder.path().join(name));
    std::fs::write(&other, "private").unwrap();
    std::fs::write(&outer, "<!ENTITY c 'private'>").unwrap();
    let [other, outer] = [other, outer].map(|path| path.display().to_string());
    let dtd = format!(
        "<!DOCTYPE a SYSTEM '{outer}' [<!ENTITY a SYSTEM '{other}'><!ENTITY % b SYSTEM '{outer}'>%b;]>"
    );
    Read::of(dtd + &material("x&a;&c;")).has("('x&c;')").says(&[
        "error: line 2: `a` is an external entity, which is never read",
        "warning: line 2: `&c;` has an &",
    ]);
}

#[test]
fn entities_have_limits() {
    let chain = |length: usize, copies: usize| {
        let links = (1..=length).map(|i| {
            format!(
                "<!ENTITY e{i} '{}'>",
                format!("&e{};", i - 1).repeat(copies)
            )
        });
        let links = String::from_iter(links);
        format!(
            "<!DOCTYPE a [<!ENTITY e0 ''>{links}]>{}",
            material(&format!("&e{length};"))
        )
    };
    for (xml, flag) in [
        (chain(12, 10), "--max-unzipped-bytes"),
        (chain(200, 1), "--max-depth"),
    ] {
        let error = open("a.ifcxml", xml).unwrap_err();
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(
            ["line 2", "limit", flag]
                .iter()
                .all(|word| message.contains(word)),
            "{message}"
        );
    }
    let mut options = ReadOptions::default();
    options.limits.max_depth = 201;
    assert!(Model::from_bytes("a.ifcxml", chain(200, 1), &options).is_ok());
    let circle = format!(
        "<!DOCTYPE a [<!ENTITY a '&b;'><!ENTITY b '&a;'>]>{}",
        material("&a;")
    );
    crate::fixture::assert_refused("a.ifcxml", circle, "\"a\" refers to itself");
}
