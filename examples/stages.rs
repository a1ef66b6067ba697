//! Uses the stages alone: takes one word through each step of a Burrows-Wheeler compressor.

use std::error::Error;

use rumple::bitio::{BitWrite, Msb, StreamWriter};
use rumple::bwt::{Inverter, Sorter, move_to_front, suffix_array};
use rumple::huffman::{canonical_codes, code_lengths};

fn main() -> Result<(), Box<dyn Error>> {
    let block = *b"bananabandana";
    println!("suffix array:  {:?}", suffix_array(&block)?);

    let (mut last_column, mut start_rows) = (block, [0]);
    Sorter::new().transform(&block, &mut last_column, &mut start_rows)?;
    println!(
        "last column:   {} (row {})",
        last_column.escape_ascii(),
        start_rows[0]
    );

    let mut ranks = last_column;
    move_to_front(&mut ranks);
    println!("move-to-front: {ranks:?}");

    let mut counts = [0_u32; 256];
    ranks
        .iter()
        .for_each(|&rank| counts[usize::from(rank)] += 1);
    let lengths = code_lengths(&counts)?;
    let codes = canonical_codes(&lengths)?;
    let mut writer = StreamWriter::with_order(Vec::new(), Msb);
    for rank in ranks.map(usize::from) {
        writer.write(codes[rank], lengths[rank].into())?;
    }
    println!("Huffman bytes: {:02x?}", writer.finish()?);

    let mut restored = last_column;
    Inverter::new().invert(&last_column, &start_rows, &mut restored)?;
    println!("inverted:      {}", restored.escape_ascii());
    Ok(())
}
