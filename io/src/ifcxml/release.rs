//! Which release of IFC a namespace, a schema's location or a name stands for.

use crate::Schema;

/// Its two numbers: IFC2X3 is (2, 3) and IFC4 is (4, 0).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Release(u8, u8);

impl Release {
    pub const IFC2X3: Self = Self(2, 3);
    pub const IFC4: Self = Self(4, 0);

    /// The latest that some text names.
    pub fn named_in(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let of = |rest: &str| match *rest.as_bytes() {
            // IFC4 had this name as a draft.
            [b'2', b'x', b'4', ..] | [b'x', b'm', b'l', b'4', ..] => Some(Self::IFC4),
            [b'2', b'x', minor @ b'0'..=b'9', ..] => Some(Self(2, minor - b'0')),
            [b'2', b'x', ..] => Some(Self(2, 0)),
            [b'4', b'x' | b'_' | b'.' | b'/', minor @ b'0'..=b'9', ..] => {
                Some(Self(4, minor - b'0'))
            }
            [b'4', ..] => Some(Self::IFC4),
            _ => None,
        };
        text.split("ifc").skip(1).filter_map(of).max()
    }

    /// The nearest of those that there are tables for.
    pub fn schema(self) -> Schema {
        match self {
            Self(2, _) => Schema::Ifc2x3,
            Self(_, 0 | 1) => Schema::Ifc4,
            _ => Schema::Ifc4x3,
        }
    }

    pub fn of(schema: Schema) -> Self {
        match schema {
            Schema::Ifc2x3 => Self::IFC2X3,
            Schema::Ifc4 => Self::IFC4,
            Schema::Ifc4x3 => Self(4, 3),
        }
    }
}

impl std::fmt::Display for Release {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::IFC4 => f.write_str("IFC4"),
            Self(major, 0) => write!(f, "IFC{major}X"),
            Self(major, minor) => write!(f, "IFC{major}X{minor}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_release_is_found_in_each_spelling() {
        for (text, release) in [
            ("ifcXML/IFC2x3/FINAL", "IFC2X3"),
            ("ifcXML2/RC1/IFC2X2_FINAL", "IFC2X2"),
            ("i_ifc2x3", "IFC2X3"),
            ("ifcXML/IFC2x4/RC4", "IFC4"),
            ("ifcXML/MVD4/IFC4", "IFC4"),
            ("final/ifcXML4.xsd", "IFC4"),
            ("IFC/RELEASE/IFC4/ADD2_TC1/XML IFC4_ADD2.xsd", "IFC4"),
            ("ifc/IFC4x1/final", "IFC4X1"),
            ("IFC/RELEASE/IFC4_3/ifcXML", "IFC4X3"),
            ("IFC/RELEASE/IFC4/3/ADD2", "IFC4X3"),
        ] {
            assert_eq!(Release::named_in(text).unwrap().to_string(), release);
        }
        assert_eq!(Release::named_in("ifcXML2/FINAL"), None);
    }
}
