//! The bookkeeping that every [`Coder`](crate::Coder) needs, written once.

mod lifecycle;
mod one_call;
mod pending;

pub use lifecycle::{Buffers, Lifecycle};
pub use one_call::run_to_vec;
pub use pending::Pending;

/// Implements `Debug` by the type's name alone, as a coder's tables would fill pages.
#[doc(hidden)]
#[macro_export]
macro_rules! opaque_debug {
    ($name:ident) => {
        impl core::fmt::Debug for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
