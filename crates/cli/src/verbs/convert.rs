//! `encode` and `decode`.

use std::path::{Path, PathBuf};

use rumple::Format;

use super::report::saving;
use super::{index, part};
use crate::arguments::{ConvertOptions, DecodeOptions, EncodeOptions};
use crate::batch::Batch;
use crate::failure::{Failure, Fault, Tally, tell};
use crate::files::{Input, NO_BINARY_ON_TERMINALS, Output, Target, named_file};
use crate::stream::{Coding, warn_of_trailing_data};
use crate::{identify, names};

pub(super) fn encode(options: &EncodeOptions, tally: &mut Tally) -> Result<(), Failure> {
    let (saves_index, options) = (options.index, &options.convert);
    let jobs = Job::list(options)?;
    let format = match (options.format, options.named_output()) {
        (None, Some(path)) => names::format_to_write(path)?,
        (format, _) => format,
    };
    let format = match (format, saves_index) {
        (None | Some(Format::Bzip2), true) => Format::Bzip2,
        (Some(other), true) => {
            return Err(Failure::usage(format_args!(
                "--index is for bzip2, not {other}"
            )));
        }
        (format, false) => format.unwrap_or(Format::Bwt),
    };
    let coding = options.coding(format);
    coding.check()?;
    if options.all_to_standard_output() && jobs.len() > 1 && !coding.can_concatenate() {
        return Err(Failure::usage(format_args!(
            "{} streams cannot be decoded one after another; join the files with cat first",
            coding.format
        )));
    }
    if jobs.iter().any(|job| job.beside.is_none()) {
        names::warn_if_misnamed(options.named_output(), coding.format);
    }
    run(&jobs, tally, |job, batch| {
        job.encode(coding, saves_index, batch)
    })
}

pub(super) fn decode(options: &DecodeOptions, tally: &mut Tally) -> Result<(), Failure> {
    let mut jobs = Job::list(&options.convert)?;
    if options.part.is_given() {
        // A part must not pass for the whole, under the whole's name.
        jobs.iter_mut().for_each(|job| job.beside = None);
    }
    if let Some(format) = options.convert.format {
        options.convert.coding(format).check()?;
    }
    run(&jobs, tally, |job, batch| job.decode(options, batch))
}

fn run(
    jobs: &[Job<'_>],
    tally: &mut Tally,
    convert: impl Fn(&Job<'_>, &mut Batch<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut batch = Batch::new(tally, jobs.iter().any(|job| job.options.verbose));
    jobs.iter().try_for_each(|job| {
        let ends_the_run = |fault| match fault {
            Fault::ClosedPipe => job.options.all_to_standard_output(),
            _ => fault == Fault::Usage,
        };
        batch.make_way_for(job.source);
        let outcome = convert(job, &mut batch);
        batch.tally.note_unless(outcome, ends_the_run)
    })
}

impl ConvertOptions {
    fn named_output(&self) -> Option<&Path> {
        self.output.as_deref().and_then(named_file)
    }

    fn all_to_standard_output(&self) -> bool {
        self.stdout || self.output.is_some() && self.named_output().is_none()
    }

    fn coding(&self, format: Format) -> Coding {
        Coding {
            format,
            settings: self.settings,
            show_progress: true,
        }
    }
}

/// One input to convert.
struct Job<'a> {
    /// `None` for standard input.
    source: Option<&'a Path>,
    /// The source, if the output's name is made from it.
    beside: Option<&'a Path>,
    options: &'a ConvertOptions,
}

impl<'a> Job<'a> {
    fn list(options: &'a ConvertOptions) -> Result<Vec<Self>, Failure> {
        if options.files.len() > 1 && options.named_output().is_some() {
            return Err(Failure::usage(
                "-o names one output, but there are several files",
            ));
        }
        let job = |source: Option<&'a Path>, derives_name: bool| Self {
            source,
            beside: source.filter(|_| derives_name),
            options,
        };
        if options.files.is_empty() {
            let source = options.input.as_deref().and_then(named_file);
            return Ok(vec![job(source, false)]);
        }
        let derives_name = options.output.is_none() && !options.stdout;
        let sources = options.files.iter().map(|file| named_file(file));
        Ok(sources.map(|source| job(source, derives_name)).collect())
    }

    fn encode(
        &self,
        coding: Coding,
        saves_index: bool,
        batch: &mut Batch<'_>,
    ) -> Result<(), Failure> {
        let mut input = Input::open(self.source)?;
        let mut output =
            self.open_output(&input, |source| Some(names::encoded(source, coding.format)))?;
        if output.is_terminal() && !self.options.force && !coding.is_text() {
            return Err(Failure::file(&output.name, NO_BINARY_ON_TERMINALS));
        }
        if saves_index {
            let derived = self
                .beside
                .map(|source| names::encoded(source, coding.format));
            let path = derived.as_deref().or(self.options.named_output());
            let (settings, force) = (coding.settings.block, self.options.force);
            let totals = index::encode(settings, &mut input, output, path, force)?;
            self.report(&input.name, totals.written, totals.consumed);
            return Ok(());
        }
        let totals = coding.encode(&mut input, &mut output)?;
        let name = input.name.clone();
        batch.finish(input, output, false)?;
        self.report(&name, totals.written, totals.consumed);
        Ok(())
    }

    fn decode(&self, options: &DecodeOptions, batch: &mut Batch<'_>) -> Result<(), Failure> {
        let mut input = Input::open(self.source)?;
        let format = match self.options.format {
            Some(format) => format,
            None => identify::format_of(&mut input, self.source.and_then(names::format_of))?,
        };
        let coding = self.options.coding(format);
        coding.check()?;
        let mut output = self.open_output(&input, names::decoded)?;
        if options.part.is_given() {
            let len = part::decode(coding, options, &mut input, self.source, &mut output)?;
            output.commit()?;
            if self.options.verbose {
                tell(format_args!("Uncompressed part size: {len} bytes"));
            }
            return Ok(());
        }
        let decoded = coding.decode(&mut input, &mut output, options.max_output)?;
        if decoded.has_trailing_data {
            warn_of_trailing_data(&input, coding.format);
        }
        let name = input.name.clone();
        batch.finish(input, output, false)?;
        self.report(&name, decoded.totals.consumed, decoded.totals.written);
        Ok(())
    }

    fn open_output(
        &self,
        input: &Input,
        name_for: impl Fn(&Path) -> Option<PathBuf>,
    ) -> Result<Output, Failure> {
        let replace = self.options.force;
        let mut output = match (self.beside, self.options.named_output()) {
            (Some(source), _) => {
                let cause = "there is no known extension to strip; name the output with -o";
                let path = &name_for(source).ok_or_else(|| Failure::file(&input.name, cause))?;
                Output::open(Target::Derived { path, replace }, input)?
            }
            (None, Some(path)) => Output::open(Target::Named(path), input)?,
            (None, None) => Output::open(Target::Standard, input)?,
        };
        if !self.options.force {
            output.protect_terminal();
        }
        Ok(output)
    }

    fn report(&self, name: &str, packed_len: u64, plain_len: u64) {
        if !self.options.verbose {
            return;
        }
        if self.options.files.len() > 1 {
            tell(format_args!("{name}:"));
        }
        tell(format_args!("Compressed file size: {packed_len} bytes"));
        tell(format_args!("Uncompressed file size: {plain_len} bytes"));
        tell(format_args!(
            "Space saving: {:.2}%",
            saving(packed_len, plain_len)
        ));
    }
}
