//! How far a job is.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Callback = Box<dyn Fn(usize, usize) + Send + Sync>;

/// A counter that another thread can watch while a model is meshed, checked or repaired. Clones
/// share it.
#[derive(Clone, Default)]
pub struct Progress(Arc<Counter>);

#[derive(Default)]
struct Counter {
    done: AtomicUsize,
    total: AtomicUsize,
    /// A panic in it leaves the counts right.
    callback: AssertUnwindSafe<Option<Callback>>,
}

impl Progress {
    /// One that also calls a function with what [`Self::get`] would return, at each change. The
    /// threads that do the work call it, so it should be quick.
    pub fn with_callback(callback: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self(Arc::new(Counter {
            callback: AssertUnwindSafe(Some(Box::new(callback))),
            ..Counter::default()
        }))
    }

    /// How many parts of the present task are done, and how many it has.
    pub fn get(&self) -> (usize, usize) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    pub(crate) fn start(&self, total: usize) {
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
        self.announce(0);
    }

    pub(crate) fn advance(&self) {
        self.announce(self.0.done.fetch_add(1, Relaxed) + 1);
    }

    fn announce(&self, done: usize) {
        if let Some(callback) = &*self.0.callback {
            callback(done, self.0.total.load(Relaxed));
        }
    }
}

impl std::fmt::Debug for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Progress").field(&self.get()).finish()
    }
}
