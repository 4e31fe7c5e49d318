//! The `brepsmith` command.

// A model is a stream of small allocations on many threads, where this is much faster than most
// system allocators.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    brepsmith::cli::run(std::env::args_os()).into()
}
