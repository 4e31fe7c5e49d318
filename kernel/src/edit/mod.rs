//! Edits in place: the only code that changes the links of a shell.
//!
//! The public operators in [`euler`], [`edges`] and [`faces`] make one edit each. They test all
//! their conditions before their first change, so an error leaves the shell as it was. The kernel's
//! own algorithms change many elements at once, with [`batch`] and [`Patch`]. All are made of the
//! steps in [`links`].

mod batch;
mod edges;
mod euler;
mod faces;
mod links;
mod patch;

pub(crate) use patch::Patch;

use crate::error::{Error, Result};

fn allow(condition: bool, otherwise: &'static str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::InvalidEdit(otherwise))
    }
}

fn live<T>(view: Option<T>) -> Result<T> {
    view.ok_or(Error::StaleKey)
}
