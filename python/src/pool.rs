//! Where long calls run: without the GIL, on threads of our own.
//!
//! A forked child inherits rayon's global pool but none of its threads, and would wait on it
//! forever. So every call that could reach rayon goes through [`run`], whose pool belongs to one
//! process.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Deeply nested IFC geometry is read by recursion.
const STACK_BYTES: usize = 16 << 20;

/// This process's pool. It takes the GIL's token because Python forks with the GIL held, and so
/// never while the lock here is.
pub fn current(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let (mut slot, process) = (
        POOL.lock().unwrap_or_else(PoisonError::into_inner),
        std::process::id(),
    );
    if let Some((_, pool)) = slot.filter(|(owner, _)| *owner == process) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .thread_name(|number| format!("brepsmith-{number}"))
        .build()
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    // Never dropped: in a child, that would signal threads that are not there.
    Ok(slot.insert((process, Box::leak(Box::new(pool)))).1)
}

/// Runs `work` in the pool, and lets other Python threads run meanwhile.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = current(py)?;
    Ok(py.detach(|| pool.install(work)))
}
