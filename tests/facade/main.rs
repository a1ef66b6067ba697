//! What holds across all the formats.

mod format;
mod huge;
