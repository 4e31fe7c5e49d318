//! The `brepsmith` command.

#[cfg(target_os = "linux")]
mod allocator;

#[cfg(target_os = "linux")]
use allocator::BySize as Allocator;
#[cfg(not(target_os = "linux"))]
use mimalloc::MiMalloc as Allocator;

// A model is a stream of small allocations on many threads, where mimalloc is much faster than most
// system allocators.
#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    allocator::shorten_purge_delay();
    brepsmith::cli::run(std::env::args_os()).into()
}
