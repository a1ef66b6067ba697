//! Every format in both directions, in plain bytes a second.

mod support;

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use rumple::{Codec, Format};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let inputs = support::inputs();
    for format in Format::ALL {
        let mut group = criterion.benchmark_group(format.name());
        group.sampling_mode(SamplingMode::Flat);
        for (name, plain) in &inputs {
            // The text formats limit their input.
            let Ok(packed) = format.encode(plain) else {
                continue;
            };
            let mut out = Vec::with_capacity(plain.len().max(packed.len()));
            group.throughput(Throughput::BytesDecimal(plain.len() as u64));
            group.bench_function(BenchmarkId::new("encode", name), |bencher| {
                bencher.iter(|| {
                    out.clear();
                    format.encode_into(black_box(plain), &mut out).unwrap();
                });
            });
            group.bench_function(BenchmarkId::new("decode", name), |bencher| {
                bencher.iter(|| {
                    out.clear();
                    format
                        .decode_into(black_box(&packed), &mut out, plain.len())
                        .unwrap();
                });
            });
        }
    }
    criterion.final_summary();
}
