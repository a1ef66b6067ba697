#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![no_std]
