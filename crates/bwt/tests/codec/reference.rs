//! A slow decoder that follows `docs/formats/bwt.md`. It trusts its input, and leaves Huffman
//! blocks to their own coder, which has a reference of its own.

use std::collections::VecDeque;

use rumple_huffman::BlockCoder;

const SECTION_LEN: usize = 524_288;
const GROUP_LEN: usize = 64;

/// What a payload held.
pub(crate) struct Decoded {
    pub(crate) plain: Vec<u8>,
    /// The form of each section.
    pub(crate) forms: Vec<usize>,
    /// The most streams in one section.
    pub(crate) streams: usize,
    /// How many extra bits there were.
    pub(crate) extra_bits: usize,
}

struct Reader<'a> {
    payload: &'a [u8],
    bit: usize,
}

impl Reader<'_> {
    fn field(&mut self, width: usize) -> usize {
        self.bit += width;
        let bits = (self.bit - width..self.bit).rev();
        bits.fold(0, |high, bit| {
            2 * high + usize::from(self.payload[bit / 8] >> (bit % 8) & 1)
        })
    }

    fn align(&mut self) {
        self.bit = self.bit.next_multiple_of(8);
    }

    fn huffman_block(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = vec![0; len];
        self.bit += 8 * BlockCoder::new()
            .decode(&self.payload[self.bit / 8..], &mut bytes)
            .unwrap();
        bytes
    }
}

fn promote(list: &mut Vec<u8>, rank: usize) -> u8 {
    let byte = list.remove(rank);
    list.insert(0, byte);
    byte
}

/// Decodes the whole `payload` of a block of `len` bytes.
pub(crate) fn decode(payload: &[u8], len: usize) -> Decoded {
    let mut reader = Reader { payload, bit: 0 };
    let row_bits = (0..).find(|bits| 1 << bits >= len).unwrap();
    let start_rows: Vec<_> = (0..reader.field(8))
        .map(|_| reader.field(row_bits))
        .collect();
    reader.align();

    let mut decoded = Decoded {
        plain: Vec::new(),
        forms: Vec::new(),
        streams: 0,
        extra_bits: 0,
    };
    let mut last_column = Vec::new();
    while last_column.len() < len {
        let section_len = SECTION_LEN.min(len - last_column.len());
        let form = reader.field(8);
        decoded.forms.push(form);
        let section = match form {
            0 => reader.huffman_block(section_len),
            _ => ranked_section(&mut reader, &mut decoded),
        };
        assert_eq!(section.len(), section_len);
        last_column.extend(section);
    }
    assert_eq!(reader.bit, 8 * payload.len());

    let mut next: Vec<usize> = (0..len).collect();
    next.sort_by_key(|&row| last_column[row]);
    let lane_len = len.div_ceil(start_rows.len());
    for mut row in start_rows {
        for _ in 0..lane_len.min(len - decoded.plain.len()) {
            row = next[row];
            decoded.plain.push(last_column[row]);
        }
    }
    decoded
}

fn ranked_section(reader: &mut Reader, decoded: &mut Decoded) -> Vec<u8> {
    let (mut list, unused): (Vec<u8>, Vec<u8>) = (0..=255).partition(|_| reader.field(1) == 1);
    list.extend(unused);
    let count = reader.field(32);
    let mut selector_list = (0..=255).collect();
    let ranks = reader.huffman_block(count.div_ceil(GROUP_LEN));
    let selectors: Vec<_> = ranks
        .iter()
        .map(|&rank| promote(&mut selector_list, rank.into()))
        .collect();
    let stream_of = |symbol: usize| usize::from(selectors[symbol / GROUP_LEN]);

    let mut stream_lens = [0; 256];
    (0..count).for_each(|symbol| stream_lens[stream_of(symbol)] += 1);
    decoded.streams = decoded
        .streams
        .max(stream_lens.iter().filter(|&&len| len > 0).count());
    let mut streams = stream_lens.map(|len| VecDeque::from(reader.huffman_block(len)));

    let (mut section, mut digits) = (Vec::new(), 0);
    for index in 0..count {
        let mut symbol = usize::from(streams[stream_of(index)].pop_front().unwrap());
        if symbol == 255 {
            symbol += reader.field(1);
            decoded.extra_bits += 1;
        }
        if symbol < 2 {
            section.extend(vec![list[0]; (symbol + 1) << digits]);
            digits += 1;
        } else {
            section.push(promote(&mut list, symbol - 1));
            digits = 0;
        }
    }
    reader.align();
    section
}
