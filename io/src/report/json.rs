//! What the JSON reports share.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// The `format` of the reports that are written. Adding a field does not change it.
const FORMAT: u32 = 1;

/// A point as `[x, y, z]`.
pub(super) mod point {
    use brepsmith_kernel::Point;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(point: &Point, serializer: S) -> Result<S::Ok, S::Error> {
        [point.x, point.y, point.z]
            .map(|value| value + 0.0)
            .serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Point, D::Error> {
        <[f64; 3]>::deserialize(deserializer).map(Point::from)
    }
}

/// A size as `{"kind": "gap", "value": 0.01}`. A kind that a later release adds reads as
/// none.
pub(super) mod size {
    use brepsmith_kernel::Size;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Named {
        kind: String,
        value: f64,
    }

    pub fn serialize<S: Serializer>(size: &Option<Size>, serializer: S) -> Result<S::Ok, S::Error> {
        size.map(|size| Named {
            kind: size.kind().into(),
            value: size.value() + 0.0,
        })
        .serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Size>, D::Error> {
        Ok(
            Option::<Named>::deserialize(deserializer)?.and_then(|Named { kind, value }| {
                [Size::Gap, Size::Depth, Size::Area]
                    .map(|make| make(value))
                    .into_iter()
                    .find(|size| size.kind() == kind)
            }),
        )
    }
}

/// One line, with `format` first.
pub(super) fn write(report: &impl Serialize) -> String {
    let fields = serde_json::to_string(report).unwrap_or_default();
    format!("{{\"format\":{FORMAT},{}", fields.get(1..).unwrap_or("}"))
}

pub(super) fn read<T: DeserializeOwned>(text: &str) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let invalid = |error| Error::format(format!("this is not a brepsmith report: {error}"));
    match serde_json::from_str::<Versioned>(text)
        .map_err(invalid)?
        .format
    {
        FORMAT => serde_json::from_str(text).map_err(invalid),
        other => Err(Error::format(format!(
            "the report has format {other}, which needs a newer brepsmith"
        ))),
    }
}
