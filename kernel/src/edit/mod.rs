//! Local edits. Each tests all its conditions before its first change, so an error leaves the shell as it was.

mod edges;
mod euler;
mod faces;
mod links;

use crate::error::{Error, Result};

fn allow(condition: bool, otherwise: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::InvalidEdit(otherwise)) }
}

fn live<T>(view: Option<T>) -> Result<T> {
    view.ok_or(Error::StaleKey)
}
