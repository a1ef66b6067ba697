//! What the property tests draw their cases from.

use alloc::vec::Vec;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Cuts, data};

/// Settings for `proptest!` that draw the same cases on every run.
pub fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Checks `property`, which asserts, on `cases` values drawn with a fixed seed, and shrinks a failure.
pub fn check_cases<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let mut runner = TestRunner::new(Config { cases, ..seeded() });
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Inputs of up to `longest` bytes: tiny, random, of few symbols, repetitive, and like text.
pub fn plain(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    let sized = || (0..=longest, any::<u64>());
    prop_oneof![
        vec(any::<u8>(), 0..=longest.min(8)),
        vec(any::<u8>(), 0..=longest),
        (sized(), 1..5_usize).prop_map(|((len, seed), symbols)| data::alphabet(len, symbols, seed)),
        (sized(), 1..600_usize).prop_map(|((len, seed), run)| data::runs(len, run, seed)),
        (0..=longest, vec(any::<u8>(), 1..12))
            .prop_map(|(len, period)| data::periodic(len, &period)),
        sized().prop_map(|(len, seed)| data::text(len, seed)),
    ]
}

/// Ways to cut the buffers, with empty and one-byte pieces among them.
pub fn cuts() -> impl Strategy<Value = Cuts> {
    let sizes = || {
        let size = || prop_oneof![1..4_usize, 1..40_usize, 1..3000_usize];
        (vec(prop_oneof![1 => Just(0), 4 => size()], 0..4), size()).prop_map(|(mut sizes, last)| {
            sizes.push(last);
            sizes
        })
    };
    (sizes(), sizes(), any::<bool>(), any::<u8>()).prop_map(
        |(input, mut output, late_end, filler)| {
            // With equal periods, input and room are sure to come together once in each.
            let last = output[output.len() - 1];
            output.resize(input.len() - 1, last);
            output.push(last);
            Cuts {
                input,
                output,
                late_end,
                filler,
            }
        },
    )
}
