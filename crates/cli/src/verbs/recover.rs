//! `recover`.

use rumple::Format;

use super::blocks::{BlockCodec, Sink, Source, blame, lacks_blocks};
use crate::arguments::{RecoverOptions, Settings};
use crate::failure::{Failure, Fault, Tally};
use crate::files::{Input, Output, Target, named_file};
use crate::settings::Context;
use crate::stream::Coding;
use crate::{identify, names};

/// Each loss goes to `tally`, and what was saved is still committed.
pub(super) fn run(options: &RecoverOptions, tally: &mut Tally) -> Result<(), Failure> {
    let path = options.file.as_ref().or(options.input.as_ref());
    let path = path.and_then(|path| named_file(path));
    let mut input = Input::open(path)?;
    let start = identify::start_of(&mut input)?;
    let known = options.format.or(Format::detect(&start));
    let known = known.or_else(|| path.and_then(names::format_of));
    let known = known.or_else(|| nearly_detect(&start));

    let mut settings = Settings::default();
    settings.block.threads = options.threads;
    let coding = Coding {
        format: known.unwrap_or(Format::Bzip2),
        settings,
        show_progress: false,
    };
    let context = Context {
        block_size: coding.declared_block_size(&mut input)?,
        ..Context::default()
    };
    let codec = BlockCodec::of(coding, context)?;
    let codec = codec.ok_or_else(|| lacks_blocks(&input, coding.format))?;
    let target = options.output.as_deref().and_then(named_file);
    let mut output = Output::open(target.map_or(Target::Standard, Target::Named), &input)?;
    if !options.force {
        output.protect_terminal();
    }

    let name = input.name.clone();
    let (source, sink) = (Source::new(&mut input, None), Sink(&mut output));
    let report = |loss| {
        tally.note::<()>(Err(Failure::new(Fault::BadData, &name, loss)));
        Ok(())
    };
    let written = match codec {
        BlockCodec::Bzip2(bzip2) => bzip2.recover(source, sink, report),
        BlockCodec::Bwt(bwt) => bwt.recover(source, sink, report),
        BlockCodec::Huffman(huffman) => huffman.recover(source, sink, report),
    };
    if written.map_err(|error| blame(&name, error))? == 0 && !tally.is_clean() {
        let hint = known.map_or("; if it is in another format, name that with -f", |_| "");
        let cause = format_args!("no {} block could be saved{hint}", coding.format);
        return Err(Failure::new(Fault::BadData, &name, cause));
    }
    output.commit()
}

/// The format whose magic number `start` would have, but for one byte. The formats that share a
/// frame differ in the last byte alone, so that one is never changed.
fn nearly_detect(start: &[u8]) -> Option<Format> {
    let magic: [u8; 4] = *start.first_chunk()?;
    let mut changes = (0..3).flat_map(|at| (0..=u8::MAX).map(move |byte| (at, byte)));
    changes.find_map(|(at, byte)| {
        let mut mended = magic;
        mended[at] = byte;
        Format::detect(&mended).filter(|format| matches!(format, Format::Bwt | Format::Huffman))
    })
}
