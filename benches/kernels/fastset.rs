//! The fast-set kernels on each back end, and unions of stored rows.

use std::hint::black_box;

use cflreach::fastset::{Backend, RowBuilder, RowStore};
use criterion::{BenchmarkId, Criterion, Throughput};

pub(crate) fn words(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(1);
    for words in [64, 4096] {
        let source: Vec<u64> = (0..words).map(|_| random.u64(..)).collect();
        let mut target = source.clone();
        let mut group = criterion.benchmark_group(format!("fastset/{words} words"));
        group.throughput(Throughput::Bytes(8 * words));
        for backend in Backend::available() {
            let id = |kernel| BenchmarkId::new(kernel, backend);
            group.bench_function(id("union"), |b| {
                b.iter(|| backend.union(&mut target, black_box(&source)))
            });
            group.bench_function(id("count"), |b| b.iter(|| backend.count(black_box(&source))));
            group.bench_function(id("difference"), |b| {
                b.iter(|| backend.first_difference(black_box(&source), &target))
            });
        }
    }
}

pub(crate) fn rows(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(2);
    for (shape, ranges, longest) in [("sparse", 20, 4), ("dense", 5000, 4), ("runs", 8, 8000)] {
        let (mut store, mut builder) = (RowStore::new(), RowBuilder::new());
        let rows = [(); 4].map(|()| {
            for _ in 0..ranges {
                let start = random.u32(..100_000);
                builder.insert_range(start..start + random.u32(1..longest));
            }
            builder.finish(&mut store)
        });
        criterion.bench_function(&format!("fastset/union of four {shape} rows"), |b| {
            b.iter(|| {
                rows.iter().for_each(|&row| builder.insert_row(store.row(row)));
                builder.finish(&mut store)
            });
        });
    }
}
