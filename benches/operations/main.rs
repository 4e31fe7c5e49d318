//! Times each operation at two sizes, ten times apart, on generated inputs.
//!
//! `cargo bench --bench operations [FILTER]`. A case is named `group/operation/size`, and its size
//! counts the faces of its input unless its group says otherwise. Where the work is linear, both
//! sizes show the same throughput.

mod files;
mod inputs;
mod modelling;
mod shells;

use std::cell::LazyCell;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{
    BatchSize, Bencher, BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput,
};

/// Cases that share a group and their smaller size.
struct Cases<'a> {
    group: BenchmarkGroup<'a, WallTime>,
    size: usize,
}

impl<'a> Cases<'a> {
    fn new(criterion: &'a mut Criterion, name: &str, size: usize) -> Self {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        Self { group, size }
    }

    /// Times `run` on what `make` gives for each size.
    fn time<I, O>(&mut self, name: &str, make: impl Fn(usize) -> I, run: impl Fn(&I) -> O) {
        self.at_both_sizes(name, make, |bencher, input| bencher.iter(|| run(input)));
    }

    /// For an operation that changes its input: each run gets a copy, which is not timed.
    fn time_on_copy<I: Clone, O>(
        &mut self,
        name: &str,
        make: impl Fn(usize) -> I,
        run: impl Fn(&mut I) -> O,
    ) {
        self.at_both_sizes(name, make, |bencher, input| {
            bencher.iter_batched_ref(|| input.clone(), &run, BatchSize::PerIteration)
        });
    }

    fn at_both_sizes<I>(
        &mut self,
        name: &str,
        make: impl Fn(usize) -> I,
        measure: impl Fn(&mut Bencher, &I),
    ) {
        for size in [self.size, 10 * self.size] {
            // A case that the filter leaves out never makes its input.
            let input = LazyCell::new(|| make(size));
            self.group.throughput(Throughput::Elements(size as u64));
            self.group
                .bench_function(BenchmarkId::new(name, size), |bencher| {
                    measure(bencher, &input)
                });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(10_000)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    files::bench(&mut criterion);
    shells::bench(&mut criterion);
    modelling::bench(&mut criterion);
    criterion.final_summary();
}
