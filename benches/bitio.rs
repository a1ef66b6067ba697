//! Reading and writing 12-bit codes in both orders, in packed bytes a second.

mod support;

use std::fmt::Debug;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use rumple::bitio::{
    BitOrder, BitRead, BitReader, BitWrite, BitWriter, Lsb, Msb, StreamReader, StreamWriter,
};

const WIDTH: u32 = 12;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (name, bytes) in support::inputs() {
        measure(&mut criterion, Lsb, &name, &bytes);
        measure(&mut criterion, Msb, &name, &bytes);
    }
    criterion.final_summary();
}

fn measure(criterion: &mut Criterion, order: impl BitOrder, name: &str, bytes: &[u8]) {
    let mut reader = BitReader::with_order(bytes, order);
    let codes: Vec<u32> = std::iter::from_fn(|| reader.try_read(WIDTH)).collect();
    let mut out = vec![0; bytes.len()];
    let mut group = criterion.benchmark_group(format!("bitio-{order:?}").to_lowercase());
    group.throughput(Throughput::BytesDecimal(bytes.len() as u64));
    group.bench_function(BenchmarkId::new("read-slice", name), |bencher| {
        bencher.iter(|| read(BitReader::with_order(bytes, order), codes.len()));
    });
    group.bench_function(BenchmarkId::new("read-stream", name), |bencher| {
        bencher.iter(|| read(StreamReader::with_order(bytes, order), codes.len()));
    });
    group.bench_function(BenchmarkId::new("write-slice", name), |bencher| {
        bencher.iter(|| {
            write(BitWriter::with_order(black_box(&mut out), order), &codes)
                .finish()
                .unwrap()
        });
    });
    group.bench_function(BenchmarkId::new("write-stream", name), |bencher| {
        bencher.iter(|| {
            write(
                StreamWriter::with_order(black_box(&mut out[..]), order),
                &codes,
            )
            .flush()
            .unwrap()
        });
    });
}

fn read(mut reader: impl BitRead<Error: Debug>, count: usize) -> u32 {
    let width = black_box(WIDTH);
    (0..count).fold(0, |mixed, _| mixed ^ reader.read(width).unwrap())
}

fn write<W: BitWrite<Error: Debug>>(mut writer: W, codes: &[u32]) -> W {
    let width = black_box(WIDTH);
    codes
        .iter()
        .for_each(|&code| writer.write(code, width).unwrap());
    writer
}
