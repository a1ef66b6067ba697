//! `encode` and `decode`.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use rumple::io::Totals;
use rumple::{Coder, Error, ErrorKind, Format};

use crate::arguments::ConvertOptions;
use crate::failure::{Failure, Tally, shown, tell};
use crate::identify;
use crate::input::{BUFFER_LEN, Input};
use crate::meter::{Metered, Progress};
use crate::output::{NO_BINARY_ON_TERMINALS, Output, Target};
use crate::report::saving;
use crate::settings::Configured;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Direction {
    Encode,
    Decode { max_output: Option<u64> },
}

/// Converts each file. A file's failure goes to `tally`, and a usage error ends the run.
pub(crate) fn run(
    direction: Direction,
    options: &ConvertOptions,
    tally: &mut Tally,
) -> Result<(), Failure> {
    if options.files.len() > 1 && options.output.is_some() {
        return Err(Failure::Usage(
            "-o names one output, but there are several files".into(),
        ));
    }
    let convert = |job: Job<'_>| match direction {
        Direction::Encode => job.encode(),
        Direction::Decode { max_output } => job.decode(max_output),
    };
    if options.files.is_empty() {
        return convert(Job {
            source: options.input.as_deref().and_then(named_file),
            beside: false,
            options,
        });
    }
    for file in &options.files {
        match convert(Job {
            source: named_file(file),
            beside: options.output.is_none(),
            options,
        }) {
            Err(usage @ Failure::Usage(_)) => return Err(usage),
            outcome => tally.note(outcome),
        };
    }
    Ok(())
}

/// `None` for `-`, which means a standard stream.
fn named_file(path: &Path) -> Option<&Path> {
    (path != Path::new("-")).then_some(path)
}

/// One input to convert.
struct Job<'a> {
    source: Option<&'a Path>,
    /// Whether the output's name is made from the source's.
    beside: bool,
    options: &'a ConvertOptions,
}

impl Job<'_> {
    fn encode(&self) -> Result<(), Failure> {
        let by_name = || Some(identify::by_extension(self.options.output.as_deref()?)?.0);
        let format = self.options.format.or_else(by_name).unwrap_or(Format::Bwt);
        let codec = Configured::new(format, self.options.settings)?;
        let mut input = Input::open(self.source)?;
        let mut output = self.open_output(&input, |source| {
            Some(source.with_added_extension(format.extension()))
        })?;
        if output.text_only && !identify::is_text(format) {
            return Err(Failure::file(&output.name, NO_BINARY_ON_TERMINALS));
        }
        let copied = copy(
            &mut codec.with_mode(input.mode()).encoder(),
            &mut input,
            &mut output,
            None,
        );
        let totals = copied.map_err(|error| blame(error, &input, &output))?;
        output.commit()?;
        self.report(&input, totals.written, totals.consumed);
        Ok(())
    }

    fn decode(&self, max_output: Option<u64>) -> Result<(), Failure> {
        // Bad usage is told before waiting for any input.
        self.options
            .format
            .map(|format| Configured::new(format, self.options.settings))
            .transpose()?;
        let mut input = Input::open(self.source)?;
        let format = self.format_of(&input)?;
        let mut decoder = Configured::new(format, self.options.settings)?
            .with_max_output(max_output)
            .decoder();
        let mut output =
            self.open_output(&input, |source| Some(identify::by_extension(source)?.1))?;
        let totals = copy(&mut decoder, &mut input, &mut output, max_output).map_err(|error| {
            match identify::other_than(Some(format), &input.start) {
                Some(truth) if !output.failed => {
                    Failure::file(&input.name, format_args!("{error}: {truth}"))
                }
                _ => blame(error, &input, &output),
            }
        })?;
        check_what_follows(
            format,
            &mut input,
            totals.consumed,
            decoder.found_trailing_data(),
        )?;
        output.commit()?;
        self.report(&input, totals.consumed, totals.written);
        Ok(())
    }

    fn format_of(&self, input: &Input) -> Result<Format, Failure> {
        if let Some(format) = self.options.format.or_else(|| Format::detect(&input.start)) {
            return Ok(format);
        }
        let cause = match (
            identify::other_than(None, &input.start),
            self.source.and_then(identify::by_extension),
        ) {
            (Some(truth), _) => truth,
            (None, Some((format, _))) => return Ok(format),
            (None, None) if input.start.is_empty() => "the input is empty".into(),
            (None, None) => {
                "the first bytes are of no known format; name a raw or text format with -f".into()
            }
        };
        Err(Failure::file(&input.name, cause))
    }

    fn open_output(
        &self,
        input: &Input,
        name_for: impl Fn(&Path) -> Option<PathBuf>,
    ) -> Result<Output, Failure> {
        let force = self.options.force;
        let Some(source) = self.source.filter(|_| self.beside) else {
            let named = self.options.output.as_deref().and_then(named_file);
            return Output::open(named.map_or(Target::Standard, Target::Named), input, force);
        };
        let cause = "there is no known extension to strip; name the output with -o";
        let name = name_for(source).ok_or_else(|| Failure::file(&shown(source), cause))?;
        Output::open(Target::Derived(&name), input, force)
    }

    fn report(&self, input: &Input, packed_len: u64, plain_len: u64) {
        if !self.options.verbose {
            return;
        }
        if self.options.files.len() > 1 {
            tell(format_args!("{}:", input.name));
        }
        tell(format_args!("Compressed file size: {packed_len} bytes"));
        tell(format_args!("Uncompressed file size: {plain_len} bytes"));
        tell(format_args!(
            "Space saving: {:.2}%",
            saving(packed_len, plain_len)
        ));
    }
}

fn copy(
    coder: &mut dyn Coder,
    input: &mut Input,
    output: &mut Output,
    limit: Option<u64>,
) -> io::Result<Totals> {
    let progress = Progress::new(&input.name, input.len(), !output.is_terminal());
    rumple::io::copy_with_capacity(
        BUFFER_LEN,
        Metered::new(coder, progress, limit),
        &mut input.reader,
        output,
    )
}

fn blame(error: io::Error, input: &Input, output: &Output) -> Failure {
    match error.downcast::<Error>() {
        // A setting can suit one direction only, which shows at the first step.
        Ok(error) if error.kind() == ErrorKind::InvalidSetting => Failure::Usage(error.to_string()),
        Ok(error) => Failure::file(&input.name, error),
        Err(error) if output.failed => Failure::writing(&output.name, error),
        Err(error) => Failure::file(&input.name, error),
    }
}

/// Deals with any bytes after a whole stream, so that none is dropped in silence.
fn check_what_follows(
    format: Format,
    input: &mut Input,
    stream_len: u64,
    found: bool,
) -> Result<(), Failure> {
    // Junk is usual after a raw LZW stream, and the other formats run to the end of the input.
    let framed = matches!(format, Format::Huffman | Format::Bwt);
    if !framed && !matches!(format, Format::Lz78 | Format::Bzip2) {
        return Ok(());
    }
    if !found
        && input
            .reader
            .fill_buf()
            .map_err(|error| Failure::file(&input.name, error))?
            .is_empty()
    {
        return Ok(());
    }
    if framed {
        return Err(Failure::file(
            &input.name,
            format_args!("other data follows the last frame, at byte {stream_len}"),
        ));
    }
    tell(format_args!(
        "rumple: {}: warning: trailing data after the {format} stream was ignored",
        input.name
    ));
    Ok(())
}
