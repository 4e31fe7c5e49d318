//! The three booleans.

/// How to combine two solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BooleanOp {
    /// What is in either.
    Union,
    /// What is in the first and not the second.
    Difference,
    /// What is in both.
    Intersection,
}
