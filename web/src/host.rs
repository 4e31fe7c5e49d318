//! All that crosses to JavaScript: one export and four imports.
//!
//! `wasm-bindgen` is not used, since its glue is bound to one instance.

#![expect(unsafe_code, reason = "imports and exports cannot be declared without")]

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn part_length(index: usize) -> usize;
    /// Writes as many bytes as the part has.
    fn read_part(index: usize, to: *mut u8);
    fn write_part(from: *const u8, length: usize);
    /// Tells how far the present task is.
    pub safe fn progress(done: usize, total: usize);
}

// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn brepsmith_call(part_count: usize) -> bool {
    crate::answer(part_count)
}

/// A part of the call.
pub fn receive(index: usize) -> Vec<u8> {
    let length = part_length(index);
    let mut bytes = Vec::with_capacity(length);
    // SAFETY: there is room for the whole part, and the host fills it.
    unsafe {
        read_part(index, bytes.as_mut_ptr());
        bytes.set_len(length);
    }
    bytes
}

/// Adds a part to the reply.
pub fn send(bytes: &[u8]) {
    // SAFETY: the host copies just these bytes, and does so before it returns.
    unsafe { write_part(bytes.as_ptr(), bytes.len()) }
}
