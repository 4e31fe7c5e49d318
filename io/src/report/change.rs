//! What a repair did to one item, on its way into the report.

use brepsmith_kernel::internal::body::Actions;

pub(crate) struct Change {
    pub item: u64,
    pub actions: Actions,
    pub added: Vec<u64>,
    /// The items that were sewn to it, and are gone.
    pub absorbed: Vec<u64>,
    pub marked_open: bool,
}
