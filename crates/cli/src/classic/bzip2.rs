//! `bzip2`, `bunzip2` and `bzcat`, and rumple with no verb.
//!
//! Under its own name, rumple differs from the three: it keeps its input, reads every format,
//! goes on after a damaged file, and gives way to `-f` in every refusal.

use std::path::{Path, PathBuf};

use rumple::Format;

use super::refuse_other_links;
use crate::arguments::{Action, Bzip2Flags, Settings};
use crate::batch::Batch;
use crate::failure::{Failure, Fault, Tally, shown, tell, warn};
use crate::files::{self, Input, Output, Target, named_file};
use crate::program::Program;
use crate::pump::Totals;
use crate::stream::{self, Coding, warn_of_trailing_data};
use crate::verbs::saving;
use crate::{identify, names};

/// The only extensions that bzip2 knows.
const SUFFIXES: [&str; 4] = ["bz2", "bz", "tbz2", "tbz"];

pub(crate) fn run(flags: &Bzip2Flags, tally: &mut Tally) -> Result<(), Failure> {
    let mut run = Run::new(flags, tally);
    if flags.license {
        return run.print_license();
    }
    if run.action == Action::Test && run.to_standard_output {
        return Err(Failure::usage("-c and -t cannot be used together"));
    }
    let named = flags.files.iter().map(|file| named_file(file));
    let sources: Vec<_> = named
        .chain(flags.files.is_empty().then_some(None))
        .collect();
    let uses_standard_output = run.to_standard_output || sources.contains(&None);
    if run.action == Action::Compress && uses_standard_output && !run.is_link && !flags.quiet {
        names::warn_if_misnamed(None, Format::Bzip2);
    }
    let name_width = sources.iter().map(|&source| label(source).len()).max();
    for source in sources {
        run.batch.make_way_for(source);
        let outcome = run.convert(source).map(|summary| {
            if let Some(summary) = summary.filter(|_| flags.verbose) {
                let width = name_width.unwrap_or(0).max(label(None).len()) + 1;
                tell(format_args!("  {:width$} {summary}", label(source) + ":"));
            }
        });
        run.note(outcome)?;
    }
    Ok(())
}

/// What the flags and the program's name ask for.
struct Run<'a> {
    flags: &'a Bzip2Flags,
    /// Whether we go by one of bzip2's names.
    is_link: bool,
    action: Action,
    to_standard_output: bool,
    removes_input: bool,
    batch: Batch<'a>,
}

impl<'a> Run<'a> {
    fn new(flags: &'a Bzip2Flags, tally: &'a mut Tally) -> Self {
        let program = Program::current();
        let is_link = program != Program::Rumple;
        let action = flags.action().unwrap_or(match program {
            Program::Bunzip2 | Program::Bzcat => Action::Decompress,
            _ => Action::Compress,
        });
        let to_standard_output =
            flags.stdout || program == Program::Bzcat && !flags.files.is_empty();
        let writes_files = !to_standard_output && action != Action::Test;
        Self {
            flags,
            is_link,
            action,
            to_standard_output,
            removes_input: writes_files && (flags.rm || is_link && !flags.keep),
            batch: Batch::new(tally, flags.verbose),
        }
    }

    /// bzip2 goes on after a file that it would not start on, but not after one that fails midway.
    fn note(&mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        self.batch.tally.note_unless(outcome, |fault| match fault {
            Fault::Usage | Fault::ClosedPipe => true,
            Fault::Io => self.is_link,
            Fault::BadData => self.is_link && self.action != Action::Test,
            Fault::File | Fault::WrongFormat => false,
        })
    }

    /// Does one input, and gives its line for `-v`.
    fn convert(&mut self, source: Option<&Path>) -> Result<Option<String>, Failure> {
        if let Some(path) = source {
            if let Err(refusal) = self.refuse_compressed(path) {
                // For bzip2 this is a warning, though one that changes the status.
                self.batch.tally.raise_to(refusal.fault.status());
                return if self.flags.quiet {
                    Ok(None)
                } else {
                    Err(refusal)
                };
            }
            self.refuse_special(path)?;
        }
        let input = Input::open(source)?;
        match self.action {
            Action::Compress => self.compress(source, input),
            Action::Decompress | Action::Test => self.decompress(source, input),
        }
        .map(Some)
    }

    fn compress(&mut self, source: Option<&Path>, mut input: Input) -> Result<String, Failure> {
        let mut output =
            self.open_output(source, &input, |path| names::encoded(path, Format::Bzip2))?;
        if output.is_terminal() && !self.is_forced() {
            let cause = "compressed data is not written to a terminal";
            return Err(Failure::file(&output.name, cause));
        }
        let mut coding = self.coding(Format::Bzip2, source);
        coding.settings.block.level = Some(self.flags.level());
        let totals = coding.encode(&mut input, &mut output)?;
        self.finish(input, output)?;
        Ok(statistics(totals))
    }

    fn decompress(&mut self, source: Option<&Path>, mut input: Input) -> Result<String, Failure> {
        if input.is_terminal() && !self.is_forced() {
            let cause = "compressed data is not read from a terminal";
            return Err(Failure::file(&input.name, cause));
        }
        let mut output = self.open_output(source, &input, |path| self.decompressed_name(path))?;
        if !self.is_link && !self.flags.force {
            output.protect_terminal();
        }
        let summary = if self.action == Action::Test {
            "ok"
        } else {
            "done"
        }
        .to_owned();
        let may_copy = self.flags.force
            && self.action == Action::Decompress
            && (self.is_link || output.is_live());
        let coding = match self.format_of(source, &mut input) {
            Err(failure) if failure.fault == Fault::WrongFormat && may_copy => {
                stream::pass_through(&mut input, &mut output)?;
                return self.finish(input, output).map(|()| summary);
            }
            format => self.coding(format?, source),
        };
        if coding
            .decode(&mut input, &mut output, None)?
            .has_trailing_data
        {
            if !self.flags.quiet {
                warn_of_trailing_data(&input, coding.format);
            }
            // Those bytes are in no output, so the input is their only copy.
            if self.removes_input
                && let Some(path) = source.filter(|_| input.len().is_some())
                && (!self.is_link || stream::trailing_data_may_be_a_stream(path)?)
            {
                output.commit()?;
                warn(&input.name, "not removed, since it has trailing data");
                return Ok(summary);
            }
        }
        self.finish(input, output).map(|()| summary)
    }

    fn finish(&mut self, input: Input, output: Output) -> Result<(), Failure> {
        self.batch.finish(input, output, self.removes_input)
    }

    fn coding(&self, format: Format, source: Option<&Path>) -> Coding {
        let mut settings = Settings::default();
        settings.block.threads = self.flags.threads();
        Coding {
            format,
            settings,
            // A filter shares the terminal with the program that runs it, such as `tar -v`.
            show_progress: !self.is_link && !self.flags.quiet && source.is_some(),
        }
    }

    /// Whether `-f` lifts even the refusals in which bzip2 ignores it.
    fn is_forced(&self) -> bool {
        self.flags.force && !self.is_link
    }

    fn refuse_compressed(&self, path: &Path) -> Result<(), Failure> {
        let is_compressed = if self.is_link {
            has_bzip2_suffix(path)
        } else {
            names::format_of(path) == Some(Format::Bzip2) && !self.to_standard_output
        };
        if self.action == Action::Compress && is_compressed && !self.is_forced() {
            let cause = "it already has a bzip2 extension";
            return Err(Failure::file(&shown(path), cause));
        }
        Ok(())
    }

    /// Removing a link or a device would not be undone by decompressing. bzip2 refuses even with `-k`.
    fn refuse_special(&self, path: &Path) -> Result<(), Failure> {
        let writes_files = !self.to_standard_output && self.action != Action::Test;
        if self.flags.force || !(self.removes_input || self.is_link && writes_files) {
            return Ok(());
        }
        let name = &shown(path);
        match path.symlink_metadata() {
            Ok(metadata) if metadata.is_file() => refuse_other_links(name, &metadata),
            Ok(metadata) if !metadata.is_dir() => Err(Failure::file(
                name,
                "it is not a regular file; -f takes it anyway",
            )),
            // Opening it will say what is wrong.
            _ => Ok(()),
        }
    }

    fn format_of(&self, source: Option<&Path>, input: &mut Input) -> Result<Format, Failure> {
        // A file that ends inside the header is a cut stream, not another format.
        let is_bzip2 = match *input.peek(b"BZh9".len())? {
            [b'B', b'Z', b'h', level, ..] => (b'1'..=b'9').contains(&level),
            ref start => b"BZh".starts_with(start) && (self.is_link || !start.is_empty()),
        };
        if is_bzip2 {
            Ok(Format::Bzip2)
        } else if self.is_link {
            Err(identify::not_in(Format::Bzip2, input))
        } else {
            identify::format_of(input, source.and_then(names::format_of))
        }
    }

    fn decompressed_name(&self, path: &Path) -> PathBuf {
        let known = names::decoded(path).filter(|_| !self.is_link || has_bzip2_suffix(path));
        known.unwrap_or_else(|| {
            let name = names::with_suffix(path, "out");
            if !self.flags.quiet {
                let warning = format_args!("no known extension, so using {}", shown(&name));
                warn(&shown(path), warning);
            }
            name
        })
    }

    fn open_output(
        &self,
        source: Option<&Path>,
        input: &Input,
        name_for: impl Fn(&Path) -> PathBuf,
    ) -> Result<Output, Failure> {
        match source {
            _ if self.action == Action::Test => Output::open(Target::Nowhere, input),
            Some(source) if !self.to_standard_output => {
                let (path, replace) = (&name_for(source), self.flags.force);
                Output::open(Target::Derived { path, replace }, input)
            }
            _ => Output::open(Target::Standard, input),
        }
    }

    fn print_license(&self) -> Result<(), Failure> {
        let (version, license) = (env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_LICENSE"));
        let line = format!("rumple {version}, licensed under {license}");
        if self.is_link {
            tell(line);
            return Ok(());
        }
        files::print((line + "\n").as_bytes())
    }
}

fn has_bzip2_suffix(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SUFFIXES.iter().any(|suffix| extension == *suffix)
}

/// What `-v` calls an input.
fn label(source: Option<&Path>) -> String {
    source.map_or_else(|| "(stdin)".into(), shown)
}

/// In bzip2's own columns, for the scripts that read them.
fn statistics(Totals { consumed, written }: Totals) -> String {
    if consumed == 0 {
        return " no data compressed.".into();
    }
    let ratio = consumed as f64 / written as f64;
    let (bits, saved) = (8.0 / ratio, saving(written, consumed));
    format!(
        "{ratio:6.3}:1, {bits:6.3} bits/byte, {saved:5.2}% saved, {consumed} in, {written} out."
    )
}
