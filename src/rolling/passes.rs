//! The vector passes that find the least of every window of one width, in place.
//!
//! **Widening.** If each item is the least of the `k` values that start there, then the least of the
//! items at `i`, `i + k`, `i + 2k` and `i + 3k` is the least of `4k` values. So each pass makes these
//! *runs* four times as long, and three passes answer windows of up to 96 values. The last pass takes
//! up to six runs, and lets them overlap to reach the exact width.
//!
//! **Scanning.** Wider windows use the method of van Herk, Gil and Werman, which takes three
//! comparisons a value at any width. Cut the values into blocks that are one shorter than the window.
//! Every window is then a suffix of one block and a prefix of the next:
//!
//! ```text
//! values, in blocks of 3      4 9 7 | 8 5 6
//! least of each suffix        4 7 7 |
//! least of each prefix              | 8 5 5
//! least of each window of 4         | 4 5 5     (the suffix and the prefix in the same place)
//! ```
//!
//! Each step of a scan waits for the one before, so one scan does not vectorise. But many scans side
//! by side do. The values are first widened into runs as long as a cache line has items, say 8. A
//! window is then covered by every eighth run, and the 8 items of a line belong to separate scans.
//! The columns of a table are separate scans already, and need shorter runs or none.

use bytemuck::cast_slice_mut;

use super::lines::{Item, Vectors, line_at, line_of};
use crate::cpu;

/// Prefetches the values and the answers of the next chunk, a little at each step of a pass.
///
/// So waiting for memory overlaps the comparisons. If those lines were asked for all at once, they
/// would fill the processor's queue of misses, and stall it.
#[derive(Clone, Copy)]
pub struct Lookahead {
    /// Of the next values, and of the next answers.
    pub addresses: [*const u8; 2],
    /// The bytes that each moves on at a step, or zeros if nothing is to be prefetched.
    pub steps: [usize; 2],
}

impl Lookahead {
    #[inline(always)]
    fn step(&mut self) {
        if self.steps[0] > 0 {
            for (address, bytes) in self.addresses.iter_mut().zip(self.steps) {
                cpu::prefetch_address(*address);
                *address = address.wrapping_add(bytes);
            }
        }
    }
}

/// The length of the runs after the pass that starts from runs of `done`, on the way to `run`.
fn next_run(done: usize, run: usize) -> usize {
    // One pass over six runs is quicker than two passes.
    if run <= 6 * done { run } else { 4 * done }
}

/// The number of passes that [`widen`] makes.
pub fn passes_for(run: usize) -> usize {
    std::iter::successors(Some(1), |&done| Some(next_run(done, run)))
        .take_while(|&done| done < run)
        .count()
}

/// Makes each of the first `len` items the least of `run` items, which start there and are `stride`
/// apart. `items` has a line to spare after the last of those.
pub fn widen<T: Item>(
    items: &mut [T],
    len: usize,
    run: usize,
    stride: usize,
    lookahead: &mut Lookahead,
) {
    let mut done = 1;
    while done < run {
        let next = next_run(done, run);
        let (step, last) = (done * stride, (next - done) * stride);
        let items =
            &mut items[..(len + (run - next) * stride).next_multiple_of(T::PER_LINE) + last];
        match (1..).find(|runs| next <= runs * done) {
            Some(2) => least_of(items, [last], lookahead),
            Some(3) => least_of(items, [step, last], lookahead),
            Some(4) => least_of(items, [step, 2 * step, last], lookahead),
            Some(5) => least_of(items, [step, 2 * step, 3 * step, last], lookahead),
            _ => least_of(items, [step, 2 * step, 3 * step, 4 * step, last], lookahead),
        }
        done = next;
    }
}

/// Makes each item the least of itself and those at the ascending `offsets` from it, for as many
/// whole lines as have all of those.
#[inline(never)]
fn least_of<T: Item, const N: usize>(
    items: &mut [T],
    offsets: [usize; N],
    lookahead: &mut Lookahead,
) {
    Vectors::with(
        #[inline(always)]
        |vectors| {
            // Knowing that the offsets are in bounds lets the compiler drop their checks.
            let last = offsets[N - 1].min(items.len());
            let (offsets, mut ahead) = (offsets.map(|offset| offset.min(last)), *lookahead);
            let mut rest = items;
            while let Some(items) = rest.get_mut(..last + T::PER_LINE) {
                ahead.step();
                let mut least = line_at(items, 0);
                for offset in offsets {
                    least = vectors.lesser::<T>(least, line_at(items, offset));
                }
                cast_slice_mut(&mut items[..T::PER_LINE])[0] = least;
                rest = &mut rest[T::PER_LINE..];
            }
            *lookahead = ahead;
        },
    );
}

/// Scans down a table whose rows are whole lines, and which arrives a few rows at a time.
pub struct Scans<'a, T: Item> {
    /// For each column, the least of its current block so far.
    prefixes: &'a mut [T::Line],
    /// A block for each column. The first `filled` lines are the current block's own. The others are
    /// still the least of each suffix of the block before.
    blocks: &'a mut [T::Line],
    /// The lines in a block. Zero means that every window starts at the first row.
    block_len: usize,
    filled: usize,
}

impl<'a, T: Item> Scans<'a, T> {
    /// Scans for windows of `block_len + 1` rows. `room` has that many lines for each column.
    pub fn new(room: &'a mut [T], block_len: usize) -> Self {
        room.fill(T::WORST);
        let lines: &mut [T::Line] = cast_slice_mut(room);
        let (prefixes, blocks) = lines.split_at_mut(lines.len() / (block_len + 1));
        Self { prefixes, blocks, block_len, filled: 0 }
    }

    /// Takes the next rows, and replaces each with the least of the window that ends there.
    #[inline(never)]
    pub fn push(&mut self, rows: &mut [T], lookahead: &mut Lookahead) {
        let lines: &mut [T::Line] = cast_slice_mut(rows);
        let (columns, block_len, start) = (self.prefixes.len(), self.block_len, self.filled);
        let rows = lines.len() / columns;
        Vectors::with(
            #[inline(always)]
            |vectors| {
                let (worst, mut ahead) = (line_of(T::WORST), *lookahead);
                for (column, saved) in self.prefixes.iter_mut().enumerate() {
                    let block = &mut self.blocks[column * block_len..][..block_len];
                    let (mut prefix, mut filled, mut left) = (*saved, start, rows);
                    let mut at = column;
                    while left > 0 && block_len > 0 {
                        let count = left.min(block_len - filled);
                        for suffix in &mut block[filled..][..count] {
                            ahead.step();
                            let line = lines[at];
                            prefix = vectors.lesser::<T>(prefix, line);
                            lines[at] = vectors.lesser::<T>(*suffix, prefix);
                            *suffix = line;
                            at += columns;
                        }
                        (filled, left) = (filled + count, left - count);
                        if filled == block_len {
                            let mut suffix = worst;
                            for line in block.iter_mut().rev() {
                                suffix = vectors.lesser::<T>(*line, suffix);
                                *line = suffix;
                            }
                            (prefix, filled) = (worst, 0);
                        }
                    }
                    // Without blocks, each window is its prefix.
                    while let Some(line) = lines.get_mut(at) {
                        ahead.step();
                        prefix = vectors.lesser::<T>(prefix, *line);
                        *line = prefix;
                        at += columns;
                    }
                    (*saved, self.filled) = (prefix, filled);
                }
                *lookahead = ahead;
            },
        );
    }
}
