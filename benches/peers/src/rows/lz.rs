use crate::bench::Bench;

pub fn measure(_: &Bench<'_>) {}
