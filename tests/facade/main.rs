//! What holds across all the formats.

mod format;
mod golden;
mod huge;
