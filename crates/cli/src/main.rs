//! The `rumple` command.

#![forbid(unsafe_code)]

mod arguments;
mod compare;
mod convert;
mod failure;
mod identify;
mod input;
mod meter;
mod output;
mod report;
mod settings;
mod staged;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use convert::Direction;
use failure::Tally;

fn main() -> ExitCode {
    let mut tally = Tally::default();
    let outcome = match Arguments::parse().command {
        Command::Encode(options) => convert::run(Direction::Encode, &options, &mut tally),
        Command::Decode {
            options,
            max_output,
        } => convert::run(Direction::Decode { max_output }, &options, &mut tally),
        Command::Compare(options) => compare::run(&options, &mut tally),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rumple", &mut script);
            output::print(&script)
        }
    };
    tally.note(outcome);
    tally.exit_code()
}
