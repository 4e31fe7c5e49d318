//! The library as a WebAssembly module, of which each instance holds one model.
//!
//! A call and its reply are each a list of *parts*: JSON, and then any number of files.
//! `js/instance.ts` is the other side.

mod arrays;
mod calls;
mod failure;
mod host;
mod options;

use std::cell::RefCell;

use brepsmith::Model;

thread_local! {
    static MODEL: RefCell<Option<Model>> = const { RefCell::new(None) };
}

/// Answers the call that the host holds, and returns whether it succeeded. The first opens a model,
/// and one of no parts drops it.
fn answer(part_count: usize) -> bool {
    // A panic cannot unwind here. The host finds this part after the trap that follows.
    std::panic::set_hook(Box::new(|panic| host::send(panic.to_string().as_bytes())));
    if part_count == 0 {
        MODEL.set(None);
        return true;
    }
    let parts = (0..part_count).map(host::receive);
    match MODEL.with_borrow_mut(|model| calls::run(model, parts)) {
        Ok(reply) => {
            reply.parts().for_each(host::send);
            true
        }
        Err(failure) => {
            host::send(failure.to_json().as_bytes());
            false
        }
    }
}
