//! What goes wrong with a part of a file.

use std::fmt;

use brepsmith_kernel::Severity;

use crate::ProductInfo;

/// A problem with a part of a file, which did not stop the rest. It prints as the product, the
/// place and the cause.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Diagnostic {
    #[serde(with = "named")]
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) entity: Option<u64>,
    pub(crate) product: Option<ProductInfo>,
    pub(crate) unsupported: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) guess: Option<String>,
}

impl Diagnostic {
    /// An error means that something is missing from the result.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The place and the cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The id of the entity at fault.
    pub fn entity(&self) -> Option<u64> {
        self.entity
    }

    /// The product that it affects.
    pub fn product(&self) -> Option<&ProductInfo> {
        self.product.as_ref()
    }

    /// The entity's type, if the cause is that brepsmith does not mesh that type.
    pub fn unsupported(&self) -> Option<&str> {
        self.unsupported.as_deref()
    }

    /// The kind of guess, such as `bridged-gap`, if it warns that the file was not read as it is
    /// written.
    pub fn guess(&self) -> Option<&str> {
        self.guess.as_deref()
    }

    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            entity: None,
            product: None,
            unsupported: None,
            guess: None,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.product
            .iter()
            .try_for_each(|product| write!(f, "{product}: "))?;
        f.write_str(&self.message)
    }
}

pub(crate) fn any_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics
        .iter()
        .any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Puts the kernel's enums into JSON by their names.
pub(crate) mod named {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(
        value: &impl std::fmt::Display,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'de, T: std::str::FromStr<Err: std::fmt::Display>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}
