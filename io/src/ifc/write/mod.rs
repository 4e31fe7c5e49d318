//! Writes IFC.
//!
//! | Module | Job |
//! |---|---|
//! | [`records`] | Kernel shells as faces, shells and items |
//! | [`rewriter`] | Other shells for an item of an existing file, with all else untouched |
//! | [`new_file`] | A whole file around some shells |
//! | [`faceted_copy`] | An existing file with every body faceted |
//! | [`repair`] | An existing file with its faulty items mended |

pub(crate) mod faceted_copy;
pub(crate) mod new_file;
mod records;
pub(crate) mod rewriter;
mod styles;
