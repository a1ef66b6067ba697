//! The bookkeeping that every [`Coder`](crate::Coder) needs, written once.

mod lifecycle;
mod one_call;
mod pending;

pub use lifecycle::{Buffers, Lifecycle};
pub use one_call::run_to_vec;
pub use pending::Pending;
