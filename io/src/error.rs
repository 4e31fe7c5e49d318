//! What goes wrong: with a whole file ([`Error`]), or with a part of one ([`Diagnostic`]).

use std::fmt;
use std::path::{Path, PathBuf};

use brepsmith_kernel::Severity;

use crate::ProductInfo;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused to read or write.
    Io,
    /// The file is damaged, or is not of a format that brepsmith reads.
    Format,
    /// The file is beyond one of the [`Limits`](crate::Limits).
    Limit,
    /// An argument or option makes no sense.
    Usage,
    /// The kernel refused an operation.
    Geometry,
}

/// Why nothing was done. It prints as the file, the place and the cause.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    message: String,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Its broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that it is about, if any.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, path: None, message: message.into() }
    }

    pub(crate) fn format(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Format, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.path.get_or_insert_with(|| path.to_owned());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.iter().try_for_each(|path| write!(f, "{}: ", path.display()))?;
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}

impl From<brepsmith_kernel::Error> for Error {
    fn from(error: brepsmith_kernel::Error) -> Self {
        Self::new(ErrorKind::Geometry, error.to_string())
    }
}

/// A problem with a part of a file, which did not stop the rest. It prints as the product, the place and the cause.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Diagnostic {
    #[serde(with = "crate::report::json::named")]
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) entity: Option<u64>,
    pub(crate) product: Option<ProductInfo>,
    pub(crate) unsupported: Option<String>,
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

    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), entity: None, product: None, unsupported: None }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.product.iter().try_for_each(|product| write!(f, "{product}: "))?;
        f.write_str(&self.message)
    }
}

/// A point for a message.
pub(crate) fn place(at: brepsmith_kernel::Point) -> String {
    // Nine digits tell places apart in any model, and hide the rounding.
    let short = |x: f64| format!("{x:.8e}").parse::<f64>().unwrap_or(x) + 0.0;
    format!("({}, {}, {})", short(at.x), short(at.y), short(at.z))
}

/// A few characters of a file, safe to print in a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(24)])
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect()
}

pub(crate) fn any_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}
