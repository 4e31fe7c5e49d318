//! From the library's errors to the `kind` and `message` of a `BrepsmithError`.

use brepsmith::{ErrorKind, GeometryError};
use serde_json::json;

pub struct Failure(ErrorKind, String);

pub type Result<T> = std::result::Result<T, Failure>;

pub fn usage(message: impl Into<String>) -> Failure {
    Failure(ErrorKind::Usage, message.into())
}

impl Failure {
    pub fn to_json(&self) -> String {
        let kind = match self.0 {
            ErrorKind::Format => "format",
            // With no disk, that is left for what does not fit in memory.
            ErrorKind::Limit | ErrorKind::Io => "limit",
            ErrorKind::Usage => "usage",
            ErrorKind::Geometry => "geometry",
            _ => "internal",
        };
        json!({ "kind": kind, "message": self.1 }).to_string()
    }
}

impl From<brepsmith::Error> for Failure {
    fn from(error: brepsmith::Error) -> Self {
        Self(error.kind(), error.to_string())
    }
}

/// The kernel is only asked to accept options.
impl From<GeometryError> for Failure {
    fn from(error: GeometryError) -> Self {
        usage(error.to_string())
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        usage(format!("an argument is not valid text or data: {error}"))
    }
}
