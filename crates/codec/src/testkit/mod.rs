//! The properties that every codec must have, written once.
//!
//! ```text
//! rumple_codec::codec_tests!(small_blocks: Kit::new(Bwt::default().block_size(500).unwrap()).checksummed());
//! ```
//!
//! makes a module of seeded tests. For a large input that crosses a codec's own edges, call
//! [`Kit::check`].

pub mod data;
mod drive;
mod properties;
mod rough_io;
mod strategies;

pub use drive::{Cuts, Run, drive};
pub use properties::Kit;
pub use rough_io::{Rough, retry};
pub use strategies::{check_cases, cuts, plain, seeded};

/// Makes a module named `$name`, with one test for each property of the [`Kit`] `$kit`.
#[doc(hidden)]
#[macro_export]
macro_rules! codec_tests {
    ($name:ident: $kit:expr) => {
        mod $name {
            use super::*;

            $crate::codec_tests!(@each $kit =>
                round_trips
                cutting_changes_nothing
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
