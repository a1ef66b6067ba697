//! Draws the Mandelbrot set into a GIF file. The codec makes the pixel stream, and the rest of
//! this program is the container around it.

mod support;

use std::ffi::OsString;
use std::process::ExitCode;

use rumple::lzw::Lzw;
use rumple::{Codec, Error};
use support::Failure;

const USAGE: &str = "usage: write_gif OUT.gif";

const WIDTH: u16 = 640;
const HEIGHT: u16 = 480;
/// The palette has 2⁶ colours, so that is also the literal width.
const COLOUR_BITS: u8 = 6;
const COLOURS: u8 = 1 << COLOUR_BITS;

const HAS_PALETTE: u8 = 0x80;
const IMAGE_MARK: u8 = b',';
const END_MARK: u8 = b';';
const MAX_SUB_BLOCK_LEN: usize = 255;

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(arguments: Vec<OsString>) -> Result<(), Failure> {
    let [path] = &arguments[..] else {
        return Err(Failure::Usage);
    };
    let path = support::path(path)?;
    let pixels: Vec<u8> = (0..HEIGHT)
        .flat_map(|y| (0..WIDTH).map(move |x| escape_time(x, y)))
        .collect();
    let file = gif(&pixels).map_err(|error| Failure::about(path, error))?;
    std::fs::write(path, file).map_err(|error| Failure::about(path, error))
}

fn gif(pixels: &[u8]) -> Result<Vec<u8>, Error> {
    let size = [WIDTH.to_le_bytes(), HEIGHT.to_le_bytes()].concat();
    let mut file = b"GIF89a".to_vec();

    // The screen: its size, its flags, background colour 0, square pixels, and the palette.
    file.extend(&size);
    file.extend([HAS_PALETTE | (COLOUR_BITS - 1), 0, 0]);
    file.extend((0..COLOURS).flat_map(colour));

    // One image at (0, 0) that fills the screen, with no flags.
    file.extend([IMAGE_MARK, 0, 0, 0, 0]);
    file.extend(&size);
    file.push(0);

    // Its pixels: the literal width, then the LZW stream in counted sub-blocks, then an empty one.
    file.push(COLOUR_BITS);
    let packed = Lzw::gif().literal_bits(COLOUR_BITS)?.encode(pixels)?;
    for sub_block in packed.chunks(MAX_SUB_BLOCK_LEN) {
        file.push(sub_block.len() as u8);
        file.extend(sub_block);
    }
    file.extend([0, END_MARK]);
    Ok(file)
}

/// How many steps this pixel's point takes to escape, or 0 if it stays.
fn escape_time(x: u16, y: u16) -> u8 {
    let scale = 3.2 / f32::from(WIDTH);
    let point = (f32::from(x) * scale - 2.3, f32::from(y) * scale - 1.2);
    let (mut re, mut im) = (0.0, 0.0);
    let escapes = |_: &u8| {
        (re, im) = (re * re - im * im + point.0, 2.0 * re * im + point.1);
        re * re + im * im > 4.0
    };
    (1..COLOURS).find(escapes).unwrap_or(0)
}

/// From black, through blue, to white.
fn colour(index: u8) -> [u8; 3] {
    [4, 9, 24].map(|slope| index.saturating_mul(slope))
}
