//! Criterion benchmarks, on one thread. `make sweep` runs them and writes the docs from the results.

mod inputs;
mod rival;
mod sweep;

use std::num::NonZeroUsize;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// Times `work`, which handles `items` elements or queries. Dropping its result is not timed.
fn measure<T>(group: &mut Group, id: &str, items: usize, mut work: impl FnMut() -> T) {
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(items as u64));
    group.bench_function(id, |bencher| {
        bencher.iter_batched(|| (), |()| work(), criterion::BatchSize::PerIteration);
    });
}

fn main() {
    concestor::set_num_threads(NonZeroUsize::MIN);
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(250))
        .configure_from_args();
    rival::run(&mut criterion.benchmark_group("rival"));
    sweep::ranges(&mut criterion.benchmark_group("ranges"));
    sweep::trees(&mut criterion.benchmark_group("trees"));
    criterion.final_summary();
}
