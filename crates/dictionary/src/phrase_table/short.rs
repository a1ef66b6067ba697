//! The fast loops, which take phrases for as long as they and their children fit in one entry.
//!
//! They are not inlined, so that each keeps all of its values in registers.

use super::entry::{ENTRY, Entry, SHORT};
use super::{Expanded, PhraseTable, split_pair};

/// The room that a short phrase and its slack may need.
const FAST_ROOM: usize = SHORT + ENTRY;

/// A full table checks the room for this many phrases at once.
const GROUP: usize = 8;
const GROUP_ROOM: usize = GROUP * SHORT + ENTRY;

impl PhraseTable {
    /// Whether a fast loop takes this phrase.
    #[inline]
    pub(super) fn stays_short(&self, code: usize, output: &[u8]) -> bool {
        code < self.len && is_short(&self.entries[code], output)
    }

    #[inline(never)]
    pub(super) fn short_pairs(
        &mut self,
        pairs: &[u32],
        code_bits: u32,
        mut output: &mut [u8],
    ) -> Expanded {
        let (entries, first, room) = (&mut self.entries[..], self.len, output.len());
        let mut next = first;
        // The codes below `next` are defined, and `output` is the part not yet written.
        for &pair in pairs {
            let (code, byte) = split_pair(pair, code_bits);
            if next >= entries.len() || code >= next || !is_short(&entries[code], output) {
                break;
            }
            let len = entries[code].len();
            spell_short_and_open(entries, code, next, output);
            entries[next].0[len] = byte;
            output[len] = byte;
            output = &mut output[len + 1..];
            next += 1;
        }
        self.len = next;
        Expanded {
            codes: next - first,
            bytes: room - output.len(),
        }
    }

    #[inline(never)]
    pub(super) fn short_codes(&mut self, codes: &[u32], mut output: &mut [u8]) -> Expanded {
        let (entries, first, room) = (&mut self.entries[..], self.len, output.len());
        // With no phrase open, the newest entry is a literal or reserved, so storing here does no harm.
        let mut gap = self.gap.unwrap_or(SHORT - 1) % ENTRY;
        let mut next = first;
        // The codes below `next` are defined, but the last lacks its byte at `gap`. Its first byte
        // is there already, so a code that names that very phrase (KwKwK) needs no case of its own.
        for &code in codes {
            let code = code as usize;
            if next >= entries.len() || code >= next || !is_short(&entries[code], output) {
                break;
            }
            let len = entries[code].len();
            debug_assert!(gap < SHORT);
            entries[next - 1].0[gap] = entries[code].0[0];
            spell_short_and_open(entries, code, next, output);
            gap = len;
            output = &mut output[len..];
            next += 1;
        }
        (self.len, self.gap) = (next, Some(gap));
        Expanded {
            codes: next - first,
            bytes: room - output.len(),
        }
    }

    /// Spells phrases and learns none. It leaves the codes after the last whole group.
    #[inline(never)]
    pub(super) fn short_phrases(&self, codes: &[u32], output: &mut [u8]) -> Expanded {
        let (entries, mut done) = (&self.entries[..self.len], Expanded::default());
        for group in codes.as_chunks::<GROUP>().0 {
            let Some(room) = output[done.bytes..].first_chunk_mut::<GROUP_ROOM>() else {
                break;
            };
            // Each phrase adds at most `SHORT` to `bytes`, so the compiler drops the checks of `room`.
            let mut bytes = 0;
            for (codes, &code) in group.iter().enumerate() {
                let entry = entries.get(code as usize);
                let Some(entry) = entry.filter(|entry| entry.len() <= SHORT) else {
                    done += Expanded { codes, bytes };
                    return done;
                };
                let len = entry.len();
                room[bytes..bytes + ENTRY].copy_from_slice(&entry.0);
                bytes += len;
            }
            done += Expanded {
                codes: GROUP,
                bytes,
            };
        }
        done
    }
}

#[inline(always)]
fn is_short(entry: &Entry, output: &[u8]) -> bool {
    entry.len() < SHORT && output.len() >= FAST_ROOM
}

/// Writes the phrase of `code`, and makes `next` that phrase with one byte more, still to be filled in.
#[inline(always)]
fn spell_short_and_open(entries: &mut [Entry], code: usize, next: usize, output: &mut [u8]) {
    let len = entries[code].len();
    debug_assert!(code < next && len < SHORT);
    // In this order each copy is one vector move. The compiler would split the first if the store of
    // the length came right after it.
    entries[next] = entries[code];
    output[..ENTRY].copy_from_slice(&entries[code].0);
    entries[next].set_len(len + 1);
}
