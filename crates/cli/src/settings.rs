//! Turns a format and the settings given into coders.

use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple::lz78::Lz78;
use rumple::lzw::Lzw;
use rumple::{Codec, Coder, Error, Format};

use crate::arguments::Settings;
use crate::failure::Failure;

/// A block of this size is decoded whatever the limit on output, so that its first bytes are given.
const AFFORDABLE_BLOCK: u64 = 4 << 20;

/// A format with its settings.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Configured {
    Huffman(Huffman),
    Lz78(Lz78),
    Lzw(Lzw),
    Bwt(Bwt),
    Bzip2(Bzip2),
    /// A format that has no settings.
    Fixed(Format),
}

impl Configured {
    /// A setting that the format lacks, or whose value it refuses, is a usage error.
    pub(crate) fn new(format: Format, settings: Settings) -> Result<Self, Failure> {
        let mut unused = settings;
        let configured = Self::take_settings(format, &mut unused)?;
        let flags = [
            ("--level", unused.block.level.is_some()),
            ("--block-size", unused.block.block_size.is_some()),
            ("--max-bits", unused.max_bits.is_some()),
            ("--literal-bits", unused.literal_bits.is_some()),
            ("--no-early-change", unused.no_early_change),
            ("--length", unused.length.is_some()),
            ("--require-end-code", unused.require_end_code.is_some()),
        ];
        match flags.iter().find(|(_, given)| *given) {
            Some((flag, _)) => Err(Failure::Usage(format!(
                "{flag} is not a setting of {format}"
            ))),
            None => Ok(configured),
        }
    }

    /// Applies the settings that `format` has, and leaves the others in `settings`.
    pub(crate) fn take_settings(format: Format, settings: &mut Settings) -> Result<Self, Failure> {
        let threads = settings.block.threads;
        let mut block_size = || {
            settings
                .block
                .block_size
                .take()
                .map(|bytes| bytes.try_into().unwrap_or(usize::MAX))
        };
        Ok(match format {
            Format::Huffman => Self::Huffman(
                set(
                    Huffman::default(),
                    "--block-size",
                    block_size(),
                    Huffman::block_size,
                )?
                .threads(threads),
            ),
            Format::Bwt => Self::Bwt(
                set(
                    Bwt::default(),
                    "--block-size",
                    block_size(),
                    Bwt::block_size,
                )?
                .threads(threads),
            ),
            Format::Bzip2 => Self::Bzip2(
                set(
                    Bzip2::default(),
                    "--level",
                    settings.block.level.take(),
                    Bzip2::level,
                )?
                .threads(threads),
            ),
            Format::Lz78 => Self::Lz78(Lz78::default()),
            Format::Lzw => Self::Lzw(set(
                Lzw::compress(),
                "--max-bits",
                settings.max_bits.take(),
                Lzw::max_bits,
            )?),
            Format::LzwGif => {
                let gif = set(
                    Lzw::gif(),
                    "--literal-bits",
                    settings.literal_bits.take(),
                    Lzw::literal_bits,
                )?;
                Self::raw_lzw(gif, settings)?
            }
            Format::LzwTiff => Self::raw_lzw(Lzw::tiff(), settings)?,
            Format::LzwPdf => {
                let early_change = std::mem::take(&mut settings.no_early_change).then_some(false);
                Self::raw_lzw(
                    set(
                        Lzw::pdf(),
                        "--no-early-change",
                        early_change,
                        Lzw::early_change,
                    )?,
                    settings,
                )?
            }
            _ => Self::Fixed(format),
        })
    }

    fn raw_lzw(lzw: Lzw, settings: &mut Settings) -> Result<Self, Failure> {
        let lzw = set(lzw, "--length", settings.length.take(), Lzw::known_length)?;
        set(
            lzw,
            "--require-end-code",
            settings.require_end_code.take(),
            Lzw::require_end_code,
        )
        .map(Self::Lzw)
    }

    /// Records the input's file mode, in the one format that has a place for it.
    pub(crate) fn with_mode(self, mode: Option<u32>) -> Self {
        match (self, mode) {
            (Self::Lz78(lz78), Some(mode)) => Self::Lz78(lz78.mode(mode as u16)),
            _ => self,
        }
    }

    /// Refuses unread any block that is both large and sure to pass the limit on output.
    pub(crate) fn with_max_output(self, max_output: Option<u64>) -> Self {
        let affordable = max_output.and_then(|bytes| bytes.max(AFFORDABLE_BLOCK).try_into().ok());
        match (self, affordable) {
            // A limit above the format's own changes nothing.
            (Self::Bwt(bwt), Some(bytes)) => bwt.max_block_size(bytes).map_or(self, Self::Bwt),
            _ => self,
        }
    }

    pub(crate) fn encoder(&self) -> Box<dyn Coder> {
        match self {
            Self::Huffman(codec) => Box::new(codec.encoder()),
            Self::Lz78(codec) => Box::new(codec.encoder()),
            Self::Lzw(codec) => Box::new(codec.encoder()),
            Self::Bwt(codec) => Box::new(codec.encoder()),
            Self::Bzip2(codec) => Box::new(codec.encoder()),
            Self::Fixed(format) => format.encoder(),
        }
    }

    pub(crate) fn decoder(&self) -> Box<dyn Coder> {
        match self {
            Self::Huffman(codec) => Box::new(codec.decoder()),
            Self::Lz78(codec) => Box::new(codec.decoder()),
            Self::Lzw(codec) => Box::new(codec.decoder()),
            Self::Bwt(codec) => Box::new(codec.decoder()),
            Self::Bzip2(codec) => Box::new(codec.decoder()),
            Self::Fixed(format) => format.decoder(),
        }
    }
}

fn set<C, T>(
    codec: C,
    flag: &str,
    value: Option<T>,
    setter: fn(C, T) -> Result<C, Error>,
) -> Result<C, Failure> {
    match value {
        Some(value) => {
            setter(codec, value).map_err(|error| Failure::Usage(format!("{flag}: {error}")))
        }
        None => Ok(codec),
    }
}
