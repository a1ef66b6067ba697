//! PivCo-Huffman, from OpenZL. Like rumple's, its format sorts the bits by tree node.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr;

#[cfg(feature = "pivco")]
use openzl_sys as _;

use super::{BLOCK_LEN, Blocks};

/// OpenZL's defaults: how many bytes go down the tree together, and the longest codeword.
const PIECE_LEN: usize = 32 << 10;
const MAX_LENGTH: c_uint = 12;

// openzl-sys links these but has no bindings for them. They are declared in OpenZL's `histogram.h`,
// `huf.h` and the headers of its `pivco_huffman` folder.
unsafe extern "C" {
    #[cfg(disable_dispatch_avx512)]
    static ZL_PivCoHuffmanEncode_avx2: c_void;

    #[cfg(disable_dispatch_avx512)]
    static ZL_PivCoHuffmanDecode_avx2: c_void;

    fn ZL_PivCoHuffmanEncode_select(cpuid: *const c_void) -> *const c_void;

    fn ZL_PivCoHuffmanDecode_select(cpuid: *const c_void) -> *const c_void;

    fn ZL_Histogram_count(
        counts: *mut c_uint,
        max_symbol: *mut c_uint,
        symbols: *mut c_uint,
        plain: *const u8,
        len: usize,
        width: usize,
    ) -> c_uint;

    fn ZS_HUF_optimalTableLog(max_length: c_uint, len: usize, max_symbol: c_uint) -> c_uint;

    fn ZS_HUF_buildCTable(
        table: *mut usize,
        counts: *const c_uint,
        max_symbol: c_uint,
        max_length: c_uint,
    ) -> usize;

    fn ZS_HUF_getNbBitsFromCTable(table: *const usize, symbol: u32) -> u32;

    fn ZL_PivCoHuffmanEncode_scratchElements(len: usize, piece_len: usize) -> usize;

    fn ZL_PivCoHuffmanDecode_scratchBytes(len: usize, piece_len: usize) -> usize;

    fn ZL_PivCoHuffman_encode(
        packed: *mut u8,
        capacity: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        longest: c_int,
        plain: *const u8,
        len: usize,
        piece_len: usize,
        kernels: *const c_void,
    ) -> usize;

    fn ZL_PivCoHuffman_decode(
        plain: *mut u8,
        len: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        packed: *const u8,
        size: usize,
        piece_len: usize,
        kernels: *const c_void,
    ) -> bool;
}

/// The kernels, with the code built as OpenZL builds it.
///
/// A block is its largest symbol, a byte of weight for each symbol up to that, and the bitmaps.
/// OpenZL would go on to pack the weights, which is work that this peer is spared.
pub struct PivCo {
    scratch: Vec<u8>,
    encode_kernels: *const c_void,
    decode_kernels: *const c_void,
}

/// The kernels to encode and to decode, with the same cap as rumple's.
///
/// OpenZL chooses them anew for each block. That is slow in a virtual machine, which traps `cpuid`,
/// so this peer is spared it.
fn kernels() -> [*const c_void; 2] {
    #[cfg(disable_dispatch_avx512)]
    if is_x86_feature_detected!("avx512f") {
        return [
            &raw const ZL_PivCoHuffmanEncode_avx2,
            &raw const ZL_PivCoHuffmanDecode_avx2,
        ];
    }
    // SAFETY: given no description of the processor, both ask it.
    unsafe {
        [
            ZL_PivCoHuffmanEncode_select(ptr::null()),
            ZL_PivCoHuffmanDecode_select(ptr::null()),
        ]
    }
}

impl PivCo {
    pub fn new() -> Self {
        // SAFETY: both only compute a size.
        let len = unsafe {
            ZL_PivCoHuffmanEncode_scratchElements(BLOCK_LEN, PIECE_LEN)
                .max(ZL_PivCoHuffmanDecode_scratchBytes(BLOCK_LEN, PIECE_LEN))
        };
        let [encode_kernels, decode_kernels] = kernels();
        Self {
            scratch: vec![0; len],
            encode_kernels,
            decode_kernels,
        }
    }
}

/// Gives the largest symbol of `plain` and the length of its longest codeword, and fills in each
/// symbol's weight: 1 for the longest codewords, one more for each bit less, and 0 for none.
fn weigh(plain: &[u8], weights: &mut [u8; 256]) -> (u8, c_uint) {
    let (mut counts, mut table) = ([0; 256], [0; 258]);
    let (mut max_symbol, mut symbols) = (255, 0);
    // SAFETY: there is a count for every byte, and the table has the size that `huf.h` asks for.
    unsafe {
        let (bytes, len) = (plain.as_ptr(), plain.len());
        ZL_Histogram_count(
            counts.as_mut_ptr(),
            &mut max_symbol,
            &mut symbols,
            bytes,
            len,
            1,
        );
        weights.fill(0);
        if symbols == 1 {
            weights[max_symbol as usize] = 1;
            return (max_symbol as u8, 0);
        }
        let limit = ZS_HUF_optimalTableLog(MAX_LENGTH, len, max_symbol);
        let longest = ZS_HUF_buildCTable(table.as_mut_ptr(), counts.as_ptr(), max_symbol, limit);
        assert!(longest <= MAX_LENGTH as usize, "OpenZL built no code");
        for (symbol, weight) in (0..=max_symbol).zip(weights) {
            let length = ZS_HUF_getNbBitsFromCTable(table.as_ptr(), symbol);
            if length != 0 {
                *weight = (longest as u32 + 1 - length) as u8;
            }
        }
        (max_symbol as u8, longest as c_uint)
    }
}

impl Blocks for PivCo {
    const PACKS_ITS_CODE: bool = false;

    fn encode(&mut self, plain: &[u8], packed: &mut [u8]) -> usize {
        let (first, rest) = packed.split_first_mut().unwrap();
        let longest;
        (*first, longest) = weigh(plain, rest.first_chunk_mut().unwrap());
        let (weights, bitmaps) = rest.split_at_mut(usize::from(*first) + 1);
        // SAFETY: each pointer goes with its length, and the weights were made for `plain`.
        let size = unsafe {
            ZL_PivCoHuffman_encode(
                bitmaps.as_mut_ptr(),
                bitmaps.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                weights.as_ptr(),
                weights.len(),
                longest as c_int,
                plain.as_ptr(),
                plain.len(),
                PIECE_LEN,
                self.encode_kernels,
            )
        };
        assert!(size <= bitmaps.len(), "PivCo-Huffman failed to encode");
        1 + weights.len() + size
    }

    fn decode(&mut self, packed: &[u8], plain: &mut [u8]) {
        let (weights, bitmaps) = packed[1..].split_at(usize::from(packed[0]) + 1);
        // SAFETY: each pointer goes with its length.
        let is_decoded = unsafe {
            ZL_PivCoHuffman_decode(
                plain.as_mut_ptr(),
                plain.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                weights.as_ptr(),
                weights.len(),
                bitmaps.as_ptr(),
                bitmaps.len(),
                PIECE_LEN,
                self.decode_kernels,
            )
        };
        assert!(is_decoded, "PivCo-Huffman failed to decode");
    }
}
