//! The `brepsmith` command.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::BySize = allocator::BySize;

fn main() -> std::process::ExitCode {
    brepsmith::cli::run(std::env::args_os()).into()
}
