//! A slow decoder that follows `docs/formats/huffman.md` one bit at a time.

const MAX_LENGTH: u32 = 20;

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn field(&mut self, width: u32) -> Option<u64> {
        (0..width).try_fold(0, |value, bit| {
            let byte = self.bytes.get(self.position / 8)?;
            let next = u64::from(byte >> (self.position % 8) & 1);
            self.position += 1;
            Some(value | next << bit)
        })
    }

    fn unary(&mut self) -> Option<u32> {
        (0..32).find(|_| self.field(1) == Some(1))
    }

    fn gamma(&mut self) -> Option<u64> {
        let width = self.unary()?;
        Some((1 << width) + self.field(width)?)
    }

    fn align(&mut self) {
        self.position = self.position.next_multiple_of(8);
    }
}

struct Group {
    depth: u32,
    field_bits: u32,
    symbols: Vec<u8>,
}

/// Decodes a block of `len` bytes, and returns them and the block's packed size.
pub(crate) fn decode(packed: &[u8], len: usize) -> Option<(Vec<u8>, usize)> {
    let mut bits = Bits {
        bytes: packed,
        position: 0,
    };
    let mut plain = Vec::new();
    while plain.len() < len {
        let positions: Vec<usize> = (plain.len()..).take(bits.field(16)? as usize + 1).collect();
        let groups = groups(&code_lengths(&mut bits)?);
        bits.align();
        plain.resize(plain.len() + positions.len(), 0);
        visit(
            &mut bits,
            &mut groups.iter().peekable(),
            0,
            &positions,
            &mut plain,
        )?;
        bits.align();
    }
    (plain.len() == len).then_some((plain, bits.position / 8))
}

fn code_lengths(bits: &mut Bits) -> Option<Vec<(u8, u32)>> {
    let rice = bits.field(2)? as u32;
    let (mut lengths, mut symbol, mut length, mut kraft_sum) = (Vec::new(), 0, 0, 0.0);
    while kraft_sum < 1.0 {
        symbol += bits.gamma()? - 1;
        for _ in 0..bits.gamma()? {
            let step = (bits.unary()? << rice) + bits.field(rice)? as u32;
            length = match step % 2 {
                0 => length + step / 2,
                _ => u32::checked_sub(length, step.div_ceil(2))?,
            };
            lengths.push((u8::try_from(symbol).ok()?, length));
            kraft_sum += 0.5f64.powi(length as i32);
            symbol += 1;
        }
    }
    (kraft_sum == 1.0 && lengths.iter().all(|entry| entry.1 <= MAX_LENGTH)).then_some(lengths)
}

fn groups(code_lengths: &[(u8, u32)]) -> Vec<Group> {
    let mut groups = Vec::new();
    for length in 0..=MAX_LENGTH {
        let entries = code_lengths.iter().filter(|entry| entry.1 == length);
        let mut symbols: Vec<u8> = entries.map(|entry| entry.0).collect();
        while !symbols.is_empty() {
            let field_bits = symbols.len().ilog2().min(4);
            groups.push(Group {
                depth: length - field_bits,
                field_bits,
                symbols: symbols.drain(..1 << field_bits).collect(),
            });
        }
    }
    groups.sort_by_key(|group| (group.depth, group.field_bits, group.symbols[0]));
    groups
}

/// Reads the bitmaps of the node at `depth`, which the bytes at `positions` pass through.
fn visit<'a>(
    bits: &mut Bits,
    groups: &mut std::iter::Peekable<impl Iterator<Item = &'a Group>>,
    depth: u32,
    positions: &[usize],
    plain: &mut [u8],
) -> Option<()> {
    if let Some(group) = groups.next_if(|group| group.depth == depth) {
        for _ in 0..group.field_bits {
            for &position in positions {
                plain[position] = 2 * plain[position] + bits.field(1)? as u8;
            }
        }
        for &position in positions {
            plain[position] = group.symbols[usize::from(plain[position])];
        }
        return Some(());
    }
    let mut sides = [Vec::new(), Vec::new()];
    for &position in positions {
        sides[bits.field(1)? as usize].push(position);
    }
    sides
        .iter()
        .try_for_each(|side| visit(bits, groups, depth + 1, side, plain))
}
