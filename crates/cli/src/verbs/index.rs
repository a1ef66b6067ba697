//! `index`, and the saving and loading of the index beside a bzip2 file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use rumple::Format;
use rumple::bzip2::{Bzip2, Index, SeekReader};

use super::blocks::{Source, blame};
use crate::arguments::{BlockSettings, IndexOptions};
use crate::failure::{Failure, Fault, Tally, shown};
use crate::files::{Input, Output, Positioned, Target, named_file};
use crate::progress::Progress;
use crate::pump::{Pump, Totals};
use crate::stream::warn_of_trailing_data;
use crate::{identify, names, settings};

/// An index is never longer than its file and this, as each entry is shorter than its block.
const INDEX_OVERHEAD: u64 = 18;

pub(super) fn run(options: &IndexOptions, tally: &mut Tally) -> Result<(), Failure> {
    if options.files.iter().any(|file| named_file(file).is_none()) {
        return Err(needs_a_name());
    }
    let bzip2 = settings::bzip2(&mut BlockSettings {
        threads: options.threads,
        ..BlockSettings::default()
    })?;
    for path in &options.files {
        tally.note(index(bzip2, path, options.force));
    }
    Ok(())
}

fn index(bzip2: Bzip2, path: &Path, force: bool) -> Result<(), Failure> {
    let mut input = Input::open(Some(path))?;
    match identify::format_of(&mut input, Some(Format::Bzip2))? {
        Format::Bzip2 => {}
        format @ (Format::Bwt | Format::Huffman) => {
            let cause = format_args!("{format} needs no index, as its blocks state their sizes");
            return Err(Failure::new(Fault::WrongFormat, &input.name, cause));
        }
        _ => return Err(identify::not_in(Format::Bzip2, &input)),
    }
    let output = create_beside(path, &input, force)?;
    let progress = Progress::new(&input.name, input.len(), true);
    let index = bzip2.index(Source::new(&mut input, Some(progress)));
    let index = index.map_err(|error| blame(&input.name, error))?;
    save(&index, output)?;
    if index.found_trailing_data() {
        warn_of_trailing_data(&input, Format::Bzip2);
    }
    Ok(())
}

/// Encodes `input` to `output`, which will be called `path`, and commits that and then its index.
pub(super) fn encode(
    mut settings: BlockSettings,
    input: &mut Input,
    mut output: Output,
    path: Option<&Path>,
    force: bool,
) -> Result<Totals, Failure> {
    let path = path.filter(|_| !output.is_live());
    let index_output = create_beside(path.ok_or_else(needs_a_name)?, input, force)?;
    let mut encoder = settings::bzip2(&mut settings)?.indexing_encoder();
    let totals = Pump::new(input, &mut output, true).run(&mut encoder)?;
    output.commit()?;
    save(
        encoder.index().expect("the stream is complete"),
        index_output,
    )?;
    Ok(totals)
}

/// A reader of `input`, which is at `path`, through the index beside it if there is one.
pub(super) fn open<'a>(
    bzip2: Bzip2,
    input: &'a Input,
    path: Option<&Path>,
) -> Result<SeekReader<Positioned<'a>>, Failure> {
    let Some(index_path) = path.map(path_beside).filter(|path| path.exists()) else {
        return Ok(bzip2.seekable(Positioned::new(input.file())));
    };
    let through_index = || {
        let saved = fs::metadata(&index_path)?;
        let most = input.len().unwrap_or(0) + INDEX_OVERHEAD;
        if !saved.is_file() || saved.len() > most {
            let cause = "this cannot be the file's index: it is too long, or no regular file";
            return Err(io::Error::new(ErrorKind::InvalidData, cause));
        }
        let index = Index::from_bytes(&fs::read(&index_path)?)?;
        bzip2.seekable_with_index(Positioned::new(input.file()), index)
    };
    through_index().map_err(|error| {
        let mut failure = blame(&shown(&index_path), error);
        failure.message += "; remove it, or make it again with rumple index";
        failure
    })
}

fn path_beside(path: &Path) -> PathBuf {
    names::with_suffix(path, "index")
}

/// An older index is replaced. Any other file of that name is replaced only by `force`.
fn create_beside(path: &Path, input: &Input, force: bool) -> Result<Output, Failure> {
    let path = &path_beside(path);
    let replace = force || is_an_index(path);
    Output::open(Target::Derived { path, replace }, input)
}

fn is_an_index(path: &Path) -> bool {
    let mut start = [0; 4];
    let mut read_start = || File::open(path)?.read_exact(&mut start);
    let is_foreign = |error: rumple::Error| error.kind() == rumple::ErrorKind::BadMagic;
    path.is_file() && read_start().is_ok() && !Index::from_bytes(&start).is_err_and(is_foreign)
}

fn save(index: &Index, mut output: Output) -> Result<(), Failure> {
    output.write(&index.to_bytes())?;
    output.commit()
}

fn needs_a_name() -> Failure {
    Failure::usage("an index is saved beside its file, so that must be a file with a name")
}
