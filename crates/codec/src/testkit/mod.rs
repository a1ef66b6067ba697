//! For testing a codec: the properties that every one must have.
//!
//! [`codec_tests!`](crate::codec_tests) makes a module of seeded tests from a [`Kit`]:
//!
//! ```
//! use rumple_codec::testkit::Kit;
//! # use rumple_codec::{Codec, Coder, Status, Step, kit::Lifecycle};
//! # #[derive(Default)]
//! # struct Copier(Lifecycle);
//! # impl Coder for Copier {
//! #     fn step(&mut self, input: &[u8], output: &mut [u8], end: bool) -> Step {
//! #         self.0.step(input, output, end, |buffers| {
//! #             let count = buffers.write(input);
//! #             buffers.consume(count);
//! #             Ok(if count < input.len() { Status::NeedOutput } else if end { Status::Done } else { Status::NeedInput })
//! #         })
//! #     }
//! #     fn reset(&mut self) { *self = Self::default() }
//! # }
//! # struct YourCodec;
//! # impl Codec for YourCodec {
//! #     type Encoder = Copier;
//! #     type Decoder = Copier;
//! #     fn encoder(&self) -> Copier { Copier::default() }
//! #     fn decoder(&self) -> Copier { Copier::default() }
//! # }
//!
//! rumple_codec::codec_tests!(properties: Kit::new(YourCodec));
//!
//! # fn main() {
//! // And for one input that crosses the codec's own edges:
//! Kit::new(YourCodec).check(&[7; 100_000]);
//! # }
//! ```
//!
//! Every run draws the same cases. `RUMPLE_TEST_SEED` in the environment draws others, and
//! `RUMPLE_TEST_CASES` sets how many each property gets. A later release may add properties, or
//! make one stricter, within what [`Coder`](crate::Coder) and [`Codec`](crate::Codec) ask.

mod asking;
#[doc(hidden)]
pub mod data;
mod drive;
mod properties;
mod rough_io;
mod strategies;

pub use properties::Kit;
// These serve rumple's own tests and benchmarks, and some expose `proptest`'s types.
#[doc(hidden)]
pub use {
    drive::{Cuts, Run, drive},
    rough_io::{Rough, retry},
    strategies::{check_cases, cuts, plain, seeded},
};

/// Makes a module named `$name`, with one test for each property of the [`Kit`](crate::testkit::Kit) `$kit`.
#[macro_export]
macro_rules! codec_tests {
    ($name:ident: $kit:expr) => {
        mod $name {
            use super::*;

            $crate::codec_tests!(@each $kit =>
                round_trips
                cutting_changes_nothing
                requests_lose_nothing
                reset_forgets_the_last_stream
                one_call_appends_and_keeps_its_limit
                damage_is_survived
                adapters_survive_rough_io
            );
        }
    };
    (@each $kit:expr => $($property:ident)*) => {
        $(
            #[test]
            fn $property() {
                $kit.$property();
            }
        )*
    };
}
