//! Four Russians with the tables in registers, for AVX-512 with VBMI.
//!
//! A table holds one byte of the union of each subset of six rows of the right operand, so it is
//! one vector. A byte shuffle looks up 64 rows of the left operand in it at once. For that, the
//! left operand and the sum are rearranged so that a vector has one byte for each of 64 rows.

use std::arch::x86_64::*;
use std::mem::transmute;

use cflreach_fastset::{Backend, Exhausted, InstructionSet};

use super::Band;
use super::vector::{Line, WORDS as LINE_WORDS, padded};

/// Rows of the right operand that one table combines.
const GROUP: usize = 6;
const GROUPS_PER_WORD: usize = 64_usize.div_ceil(GROUP);
/// Words of the left operand in one pass. The tables of a pass fit the first-level cache.
const PASS_WORDS: usize = 4;
const GROUPS: usize = PASS_WORDS * GROUPS_PER_WORD;
const PASS_ROWS: usize = PASS_WORDS * 64;
const TILE_ROWS: usize = 128;

/// One byte for each row of a tile.
type Bytes = [__m512i; TILE_ROWS / 64];
/// One word of each of a tile's rows, byte by byte.
type Tile = [Bytes; 8];
/// For each group, the subset that each row of a tile names.
type Subsets = [Bytes; GROUPS];
/// For each group, a table for each byte of one word of the right operand's rows.
type Tables = [[__m512i; 8]; GROUPS];

/// The proof that the processor has this kernel's instructions, and may use them.
#[derive(Clone, Copy)]
pub(super) struct Shuffles(());

impl Shuffles {
    pub(super) fn new(backend: Backend) -> Option<Self> {
        let is_wide = backend.instruction_set() == InstructionSet::Avx512;
        (is_wide && is_x86_feature_detected!("avx512vbmi")).then_some(Self(()))
    }

    pub(super) fn buffer_bytes(self, band: &Band) -> usize {
        let per_tile = band.right.stride() * size_of::<Tile>() + size_of::<Subsets>();
        band.rows().div_ceil(TILE_ROWS) * per_tile
    }

    pub(super) fn add_product(self, band: &mut Band) -> Result<(), Exhausted> {
        // SAFETY: `new` has found AVX-512 F, BW and VBMI.
        unsafe { add_product(band) }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn add_product(band: &mut Band) -> Result<(), Exhausted> {
    let (stride, left_stride) = (band.right.stride(), band.left_stride());
    let (zero, tile_count) = (_mm512_setzero_si512(), band.rows().div_ceil(TILE_ROWS));
    let mut product: Vec<Tile> = vec![[[zero; _]; _]; stride * tile_count];
    let mut subsets: Vec<Subsets> = vec![[[zero; _]; _]; tile_count];
    let mut tables: Tables = [[zero; _]; _];
    let mut lines = [Line::default(); PASS_ROWS];
    let mut used = vec![false; tile_count];

    for first_word in (0..left_stride).step_by(PASS_WORDS) {
        band.budget.check(0)?;
        for (tile, rows) in band.left.chunks(TILE_ROWS * left_stride).enumerate() {
            used[tile] = split_into_subsets(&mut subsets[tile], rows, left_stride, first_word);
        }
        let right = &band.right.words[first_word * 64 * stride..];
        for (word, tiles) in product.chunks_exact_mut(tile_count).enumerate() {
            if word % LINE_WORDS == 0 {
                copy_lines(&mut lines, right, stride, word);
            }
            if fill_tables(&mut tables, &lines, word % LINE_WORDS) {
                for tile in (0..tile_count).filter(|&tile| used[tile]) {
                    look_up(&mut tiles[tile], &subsets[tile], &tables);
                }
            }
        }
    }

    for (tile, rows) in band.sum.chunks_mut(TILE_ROWS * stride).enumerate() {
        for first_word in (0..stride).step_by(LINE_WORDS) {
            let mut columns = [[0; TILE_ROWS]; LINE_WORDS];
            for (column, word) in columns.iter_mut().zip(first_word..stride) {
                *column = words_of(&product[word * tile_count + tile]);
            }
            for (row, words) in rows.chunks_exact_mut(stride).enumerate() {
                words[first_word..].iter_mut().zip(&columns).for_each(|(w, c)| *w |= c[row]);
            }
        }
    }
    Ok(())
}

/// The inner loop. The tile stays in 16 registers, and two groups share each three-way OR.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up(tile: &mut Tile, subsets: &Subsets, tables: &Tables) {
    let mut held = *tile;
    // The next tile follows this one, and is not in the cache.
    let next = std::ptr::from_ref(tile).wrapping_add(1).cast::<__m512i>();
    for pair in 0..GROUPS / 2 {
        _mm_prefetch::<_MM_HINT_T0>(next.wrapping_add(pair).cast());
        let (even, odd) = (2 * pair, 2 * pair + 1);
        for (byte, sums) in held.iter_mut().enumerate() {
            for (half, sum) in sums.iter_mut().enumerate() {
                let first = _mm512_permutexvar_epi8(subsets[even][half], tables[even][byte]);
                let second = _mm512_permutexvar_epi8(subsets[odd][half], tables[odd][byte]);
                *sum = _mm512_ternarylogic_epi64::<0xFE>(*sum, first, second);
            }
        }
    }
    *tile = held;
}

/// Cuts a pass's words of `rows` into groups, and says whether any bit is set. A shuffle ignores
/// the two high bits of a byte, so they need no clearing.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn split_into_subsets(subsets: &mut Subsets, rows: &[u64], stride: usize, first: usize) -> bool {
    let mut columns = [[0; TILE_ROWS]; PASS_WORDS];
    let mut lines = [Line::default(); TILE_ROWS];
    copy_lines(&mut lines, rows, stride, first);
    for (row, line) in lines.iter().enumerate() {
        columns.iter_mut().zip(line.0).for_each(|(column, word)| column[row] = word);
    }
    for (group, bytes) in subsets.iter_mut().enumerate() {
        let shift = group % GROUPS_PER_WORD * GROUP;
        let mut shifted = [0; TILE_ROWS];
        for (byte, word) in shifted.iter_mut().zip(&columns[group / GROUPS_PER_WORD]) {
            *byte = (word >> shift) as u8;
        }
        // SAFETY: both types are 128 bytes, and every bit pattern is valid in each.
        *bytes = unsafe { transmute::<[u8; TILE_ROWS], Bytes>(shifted) };
    }
    columns.as_flattened().iter().any(|&word| word != 0)
}

/// Copies a line of each of the first of `rows`, from word `first` on. Missing words are zero.
/// The rows lie far apart: fetched together, their cache misses overlap.
#[inline(always)]
fn copy_lines(lines: &mut [Line], rows: &[u64], stride: usize, first: usize) {
    let (present, missing) = lines.split_at_mut(lines.len().min(rows.len() / stride));
    for (row, line) in present.iter_mut().enumerate() {
        *line = padded(&rows[row * stride..][first..stride], 0);
    }
    missing.fill(Line::default());
}

/// Tabulates one word of the rows of a pass, unless it is zero in all, and says whether it did.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn fill_tables(tables: &mut Tables, lines: &[Line; PASS_ROWS], word: usize) -> bool {
    /// For each row of a group, the entries whose subsets have it.
    const ENTRIES_WITH: [u64; GROUP] = [
        0xAAAA_AAAA_AAAA_AAAA,
        0xCCCC_CCCC_CCCC_CCCC,
        0xF0F0_F0F0_F0F0_F0F0,
        0xFF00_FF00_FF00_FF00,
        0xFFFF_0000_FFFF_0000,
        0xFFFF_FFFF_0000_0000,
    ];
    // A word's last group has four rows, and two that are empty.
    let mut rows = [[0; GROUPS_PER_WORD * GROUP]; PASS_WORDS];
    let mut any = 0;
    for (offset, line) in lines.iter().enumerate() {
        rows[offset / 64][offset % 64] = line.0[word];
        any |= line.0[word];
    }
    if any == 0 {
        return false;
    }
    for (tables, group) in tables.iter_mut().zip(rows.as_flattened().as_chunks::<GROUP>().0) {
        let mut filled = [_mm512_setzero_si512(); 8];
        for (&row, entries) in group.iter().zip(ENTRIES_WITH) {
            let row = _mm512_set1_epi64(row as i64);
            for (byte, table) in filled.iter_mut().enumerate() {
                let spread = _mm512_maskz_shuffle_epi8(entries, row, _mm512_set1_epi8(byte as i8));
                *table = _mm512_or_si512(*table, spread);
            }
        }
        *tables = filled;
    }
    true
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn words_of(tile: &Tile) -> [u64; TILE_ROWS] {
    // SAFETY: both types are 1,024 bytes, and every bit pattern is valid in each.
    let bytes = unsafe { transmute::<Tile, [[u8; TILE_ROWS]; 8]>(*tile) };
    let mut words = [0; TILE_ROWS];
    for (row, word) in words.iter_mut().enumerate() {
        for (place, bytes) in bytes.iter().enumerate() {
            *word |= u64::from(bytes[row]) << (8 * place);
        }
    }
    words
}
