//! Converts a model to GLB and looks inside, and a small building to do it with.

use brepsmith::{Model, Scene, WriteOptions, WriteReport};
use serde_json::Value;

use crate::fixture::*;

pub struct Glb {
    pub bytes: Vec<u8>,
    pub json: Value,
    pub report: WriteReport,
}

pub fn options(choose: impl FnOnce(&mut WriteOptions)) -> WriteOptions {
    let mut options = WriteOptions::default();
    choose(&mut options);
    options
}

pub fn all(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

impl Glb {
    #[track_caller]
    pub fn of(model: &Model, choose: impl FnOnce(&mut WriteOptions)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.glb");
        let report = model.convert(&path, &options(choose)).unwrap();
        let bytes = std::fs::read(path).unwrap();
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        let json = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
        Self {
            bytes,
            json,
            report,
        }
    }

    /// Its diagnostics.
    pub fn said(&self) -> String {
        self.report
            .diagnostics()
            .iter()
            .map(|own| format!("{own}\n"))
            .collect()
    }

    #[track_caller]
    pub fn quiet(self) -> Self {
        assert_eq!(self.said(), "");
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.said().contains(words), "{}", self.said());
        self
    }

    pub fn reread(&self) -> Scene {
        scene_of("a.glb", &self.bytes)
    }

    pub fn is_valid(&self) -> bool {
        !open("a.glb", &self.bytes)
            .unwrap()
            .check(&Default::default())
            .has_errors()
    }

    #[track_caller]
    pub fn node(&self, name: &str) -> &Value {
        all(&self.json["nodes"])
            .iter()
            .find(|node| node["name"] == name)
            .unwrap()
    }

    /// The names of the nodes above one, from the root down.
    pub fn path_to(&self, name: &str) -> String {
        let nodes = all(&self.json["nodes"]);
        let own = nodes.iter().position(|node| node["name"] == name).unwrap();
        match nodes
            .iter()
            .find(|node| all(&node["children"]).contains(&own.into()))
        {
            Some(parent) => format!("{}/{name}", self.path_to(parent["name"].as_str().unwrap())),
            None => name.into(),
        }
    }

    pub fn primitives(&self) -> Vec<&Value> {
        all(&self.json["meshes"])
            .iter()
            .flat_map(|mesh| all(&mesh["primitives"]))
            .collect()
    }

    pub fn view(&self, index: &Value) -> &[u8] {
        let (view, length) = (
            &self.json["bufferViews"][number(index)],
            number(&self.json["buffers"][0]["byteLength"]),
        );
        &self.bytes[self.bytes.len() - length + number(&view["byteOffset"])..]
            [..number(&view["byteLength"])]
    }

    /// The elements of an accessor of floats or short indices, in a file that is not compressed.
    pub fn elements<const N: usize>(&self, index: &Value) -> Vec<[f64; N]> {
        let accessor = &self.json["accessors"][number(index)];
        let size = if accessor["componentType"] == 5126 {
            4
        } else {
            2
        };
        let stride =
            number(&self.json["bufferViews"][number(&accessor["bufferView"])]["byteStride"]);
        let rows = self.view(&accessor["bufferView"])[number(&accessor["byteOffset"])..]
            .chunks(stride.max(N * size));
        let component = |raw: &[u8]| match *raw {
            [low, high] => u16::from_le_bytes([low, high]).into(),
            _ => f32::from_le_bytes(raw.try_into().unwrap()).into(),
        };
        let element = |row: &[u8]| std::array::from_fn(|i| component(&row[i * size..][..size]));
        rows.take(number(&accessor["count"])).map(element).collect()
    }

    /// An attribute at each index of a primitive.
    pub fn corners<const N: usize>(&self, primitive: &Value, attribute: &str) -> Vec<[f64; N]> {
        let values = self.elements(&primitive["attributes"][attribute]);
        self.elements(&primitive["indices"])
            .into_iter()
            .map(|[i]| values[i as usize])
            .collect()
    }
}

/// A product whose body is a cube.
pub fn cube(kind: &str, name: &str, corner: [f64; 3]) -> String {
    element(kind, name, &[body(&block(corner, [1.0; 3]))])
}

pub fn guid(name: &str) -> String {
    format!("{name:_<22}")
}

pub fn contains(container: &str, members: &[&String]) -> String {
    relation("ContainedInSpatialStructure", &list(members), container)
}

pub fn aggregates(whole: &str, parts: &[&String]) -> String {
    relation("Aggregates", whole, &list(parts))
}

/// A site with terrain and a house of two storeys. `Part` is in none of them.
pub fn building() -> Ifc {
    let [house, lower, upper] = [
        ("Building", "House"),
        ("BuildingStorey", "Lower"),
        ("BuildingStorey", "Upper, east"),
    ]
    .map(|(kind, name)| element(kind, name, &[]));
    let (site, room) = (
        cube("Site", "Site", [0.0, 0.0, -2.0]),
        cube("Space", "Room", [2.0, 0.0, 0.0]),
    );
    let (wall, desk) = (
        cube("Wall", "Wall", [4.0, 0.0, 0.0]),
        cube("Furniture", "Desk", [6.0, 0.0, 0.0]),
    );
    let (stair, slab) = (
        element("Stair", "Stair", &[]),
        cube("Slab", "Slab", [0.0, 0.0, 3.0]),
    );
    let (flight, landing) = (
        cube("StairFlight", "Flight", [8.0, 0.0, 0.0]),
        cube("Slab", "Landing", [8.0, 0.0, 3.0]),
    );
    let file = Ifc::of(&block([10.0, 4.0, 0.0], [1.0; 3]));
    let relations = [
        aggregates(&file.project(), &[&site]),
        aggregates(&site, &[&house]),
        aggregates(&house, &[&lower, &upper]),
        aggregates(&lower, &[&room]),
        aggregates(&stair, &[&flight, &landing]),
        contains(&lower, &[&wall, &stair]),
        contains(&room, &[&desk]),
        contains(&upper, &[&slab, &landing]),
    ];
    file.with(relations.concat())
}
