//! Why an operation on a shell was refused.

use strum::VariantArray;

use crate::{Point, Rule, Severity};

/// Why a shell could not be built, edited or combined. The operands are left as they were.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is not a number, or is beyond ±1e30.
    #[error("the point {} is not finite, or is beyond 1e30", Place(.0))]
    BadPoint(Point),
    /// A face of the input has a loop with no corner.
    #[error("face {face} has a loop with no corner")]
    #[non_exhaustive]
    EmptyLoop {
        /// The face's index in the input, from 0.
        face: usize,
    },
    /// A face of the input names a vertex that is not there.
    #[error("face {face} uses vertex {index}, but there are {vertices} vertices")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The face's index in the input, from 0.
        face: usize,
        /// The index that it gave.
        index: usize,
        /// How many vertices there are.
        vertices: usize,
    },
    /// The key's element has been removed from the shell.
    #[error("the key names no element of this shell")]
    StaleKey,
    /// The edit would break the structure, for the given reason.
    #[error("the edit is not possible: {0}")]
    InvalidEdit(&'static str),
    /// An argument is outside its range, for the given reason.
    #[error("{0}")]
    InvalidArgument(&'static str),
    /// The shell has an edge that is not used once in each direction.
    #[error("the shell is not closed and oriented: {reason} at {}", Place(at))]
    #[non_exhaustive]
    NotClosed {
        /// What is wrong with the edge.
        reason: &'static str,
        /// The middle of the edge.
        at: Point,
    },
    /// The shell is not an oriented surface with a boundary, for the given reason.
    #[error("the shell is not an open shell: {0}")]
    NotOpen(&'static str),
    /// The shells do not bound a solid, for the given reason.
    #[error("the shell bounds no solid: {0}")]
    NotSolid(&'static str),
    /// A union, difference or intersection gave no valid result.
    #[error("the boolean operation failed: {0}")]
    Boolean(String),
    /// A curve or surface needs more samples than [`Resolution`](crate::Resolution) allows.
    #[error("a curve or surface needs more than the limit of {0} samples")]
    TooManySamples(usize),
    /// An operation could not make its result valid. Most often an operand is not.
    #[error("the result would fail the rule {rule} at {}", Place(at))]
    #[non_exhaustive]
    Invalid {
        /// A rule that it would break.
        rule: Rule,
        /// A point at the fault.
        at: Point,
    },
    /// Trimming or joining left nothing of a curve.
    #[error("a curve has no length")]
    NoLength,
    /// The loops of a trimmed face are far from its surface.
    #[error("the loops of a face are not on its surface")]
    OffSurface,
    /// An operation cannot be done at an edge, most often because its size does not fit there.
    #[error("the edge from {} to {} {reason}", Place(&ends[0]), Place(&ends[1]))]
    #[non_exhaustive]
    AtEdge {
        /// What is wrong there.
        reason: &'static str,
        /// The ends of the edge.
        ends: [Point; 2],
    },
    /// An operation cannot be done at a face.
    #[error("face {id}, at {}, {reason}", Place(at))]
    #[non_exhaustive]
    AtFace {
        /// What is wrong there.
        reason: &'static str,
        /// The face's [source](crate::Face::source).
        id: u64,
        /// A point of the face.
        at: Point,
    },
}

/// A point in a message.
struct Place<'a>(&'a Point);

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({}, {}, {})", self.0.x, self.0.y, self.0.z)
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Fails with [`Error::InvalidArgument`] unless the condition holds.
pub(crate) fn require(condition: bool, otherwise: &'static str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::InvalidArgument(otherwise))
    }
}

/// The variant of an enum that has a name, or else [`Error::InvalidArgument`].
pub(crate) fn variant_named<T>(name: &str, otherwise: &'static str) -> Result<T>
where
    T: VariantArray + Copy + Into<&'static str>,
{
    let named = T::VARIANTS
        .iter()
        .copied()
        .find(|&variant| variant.into() == name);
    named.ok_or(Error::InvalidArgument(otherwise))
}

impl std::str::FromStr for Rule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        variant_named(name, "there is no rule of that name")
    }
}

impl std::str::FromStr for Severity {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        variant_named(name, "a severity is `warning` or `error`")
    }
}
