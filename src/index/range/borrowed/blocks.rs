//! The tables of a borrowed index: the least key of each block, under the tuned structure.
//!
//! A range is some whole blocks, and a part of a block at each end. The tables answer for the whole
//! blocks. A part is scanned only if its block has something better, and that lies outside the part.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::Borrowed;
use super::scan::{Part, Scanner, Summary, WINDOW, usual_block_len};
use crate::cpu::Scratch;
use crate::error::Result;
use crate::index::Ties;
use crate::index::range::marks::Marks;
use crate::mem::{self, Archive, Buf, Stored, Table, stored};
use crate::parallel::{CHUNK, for_each_piece};
use crate::rmq::{Key, Rmq, Span, Tuned};

/// A key and a position that any real ones beat.
const NOTHING: (u64, usize) = (u64::MAX, usize::MAX);

/// The queries, for keys of any width, which are widened to `u64`.
pub trait Structure: Send + Sync {
    /// The least key of a non-empty range, and its leftmost position.
    fn least(&self, values: &Borrowed, range: Range<usize>) -> (u64, usize);

    /// [`least`](Self::least) for a chunk of ranges.
    fn least_many(&self, values: &Borrowed, ranges: &[[usize; 2]], out: &mut [(u64, usize)]);

    /// The least keys alone, if the ranges are all short and there is no NaN. `out` is their bytes.
    fn least_of_short(
        &self,
        values: &Borrowed,
        ranges: &[[usize; 2]],
        out: &mut [u8],
    ) -> Option<()>;

    /// The first or the last position of a range whose key is at most `bound`.
    fn at_most(
        &self,
        values: &Borrowed,
        range: Range<usize>,
        bound: u64,
        which: Ties,
    ) -> Option<usize>;

    /// The position of the first or the last NaN of a range.
    fn nan(&self, values: &Borrowed, range: Range<usize>, which: Ties) -> Option<usize>;

    /// Whether the tables are right about up to `count` blocks, spread evenly.
    #[cfg(feature = "files")]
    fn agrees_with(&self, values: &Borrowed, count: usize) -> bool;

    /// What there is to save.
    fn tables(&self) -> &dyn Stored;
}

/// What is kept for each block.
struct BlockTables<K> {
    minima: Buf<K>,
    /// Where in its block each minimum is.
    offsets: Buf<u16>,
    rmq: Tuned<K>,
    /// The blocks that have a NaN, if any has.
    nans: Option<Marks>,
}

stored!([K: Key] BlockTables<K> { minima, offsets, rmq, nans });

/// The tables, and the scans for their dtype.
pub struct BlockIndex<K> {
    tables: BlockTables<K>,
    scanner: Box<dyn Scanner<K>>,
    /// A block has 2 to this power values.
    bits: u32,
}

/// A block is longer than usual if there would otherwise be more than 2³⁰ of them.
fn block_bits<K>(len: usize) -> u32 {
    usual_block_len::<K>().ilog2().max(usize::BITS - (len >> 30).leading_zeros())
}

impl<K: Key> BlockTables<K> {
    /// Reads each value once.
    fn new(values: &[K], scanner: &dyn Scanner<K>) -> Result<Self> {
        let bits = block_bits::<K>(values.len());
        let mut summaries = mem::filled(values.len().div_ceil(1 << bits), Summary::default())?;
        for_each_piece(&mut summaries, size_of::<K>() << bits >> 6, &|first, out| {
            scanner.summarise(values, first << bits, 1 << bits, out);
            Ok(())
        })?;
        let mut nans = None;
        if summaries.iter().any(|summary| summary.has_nan) {
            let nans = nans.insert(Marks::new(summaries.len())?);
            for (block, _) in summaries.iter().enumerate().filter(|(_, summary)| summary.has_nan) {
                nans.set(block, true)?;
            }
        }
        let minima = mem::collect(summaries.iter().map(|summary| summary.least))?;
        let offsets = mem::collect(summaries.iter().map(|summary| summary.offset))?;
        drop(summaries);
        let rmq = Tuned::build(&minima)?;
        Ok(Self { minima: minima.into(), offsets: offsets.into(), rmq, nans })
    }
}

impl<K: Key> BlockIndex<K> {
    /// Makes the tables, or takes them from `saved`.
    pub fn new(
        values: &[K],
        scanner: Box<dyn Scanner<K>>,
        saved: Option<&Archive>,
    ) -> Result<Self> {
        let build = || BlockTables::new(values, &*scanner);
        let mut tables =
            saved.map_or_else(build, |archive| archive.cached("cache.blocks", build))?;
        tables.rmq.forgo_small_array_tables();
        Ok(Self { tables, scanner, bits: block_bits::<K>(values.len()) })
    }

    /// The blocks in which a range starts and ends.
    #[inline(always)]
    fn end_blocks(&self, range: &Range<usize>) -> (usize, usize) {
        (range.start >> self.bits, (range.end - 1) >> self.bits)
    }

    /// The part of a range that lies in a block. It is empty if none does.
    #[inline(always)]
    fn part(&self, range: &Range<usize>, block: usize) -> Range<usize> {
        let clamp = |edge: usize| edge.clamp(range.start, range.end);
        clamp(block << self.bits)..clamp(block.wrapping_add(1) << self.bits)
    }

    /// The least key of a block, and its position.
    #[inline(always)]
    fn minimum(&self, block: usize) -> (u64, usize) {
        let offset = usize::from(self.tables.offsets.at(block));
        (self.tables.minima.at(block).into(), (block << self.bits) + offset)
    }

    /// The blocks between those at the ends of a range, if there are any.
    #[inline(always)]
    fn middle(&self, range: &Range<usize>) -> Option<Span> {
        let (first, last) = self.end_blocks(range);
        (first + 1 < last).then_some(Span { start: first as u32 + 1, stop: last as u32 })
    }

    /// The best that the tables know of in a range, given the winner of its [`middle`](Self::middle).
    /// The parts that may have something better go to `scan`.
    #[inline(always)]
    fn narrow_down(
        &self,
        range: &Range<usize>,
        winner: Option<usize>,
        mut scan: impl FnMut(Range<usize>),
    ) -> (u64, usize) {
        // A short range is scanned at once, without a look at the tables.
        if range.len() <= WINDOW {
            scan(range.clone());
            return NOTHING;
        }
        let (first, last) = self.end_blocks(range);
        let mut best = winner.map_or(NOTHING, |block| self.minimum(block.min(last - 1)));
        // The better end goes first, since its minimum may rule out the other.
        let (left, right) = ((self.minimum(first), first), (self.minimum(last), last));
        let ends = select(right.0.0 < left.0.0, [right, left], [left, right]);
        for &(minimum, block) in &ends[..1 + usize::from(first < last)] {
            match minimum < best {
                true if range.contains(&minimum.1) => best = minimum,
                true => scan(self.part(range, block)),
                false => break,
            }
        }
        best
    }

    /// [`Structure::least`] without the tables, for a range of at most a block.
    fn scan(&self, values: &Borrowed, Range { start, end: stop }: Range<usize>) -> (u64, usize) {
        let mut best = [NOTHING];
        self.scanner.improve(values.words(), &[Part { query: 0, start, stop }], &mut best);
        best[0]
    }

    /// Scans the nearest block of a range that `search_blocks` picks, and if need be the next. Only
    /// the blocks at its ends can be picked in vain, so two are enough.
    #[inline(always)]
    fn search(
        &self,
        range: Range<usize>,
        which: Ties,
        search_blocks: impl Fn(usize, usize) -> Option<usize>,
        scan: impl Fn(Range<usize>) -> Option<usize>,
    ) -> Option<usize> {
        if range.is_empty() {
            return None;
        }
        let (first, last) = self.end_blocks(&range);
        let block = search_blocks(first, last + 1)?;
        scan(self.part(&range, block)).or_else(|| {
            let (from, to) = if which == Ties::Last {
                (first, block.min(last))
            } else {
                (block.max(first) + 1, last + 1)
            };
            scan(self.part(&range, search_blocks(from.min(to), to)?))
        })
    }
}

impl<K: Key> Structure for BlockIndex<K> {
    fn least(&self, values: &Borrowed, range: Range<usize>) -> (u64, usize) {
        let BlockTables { minima, rmq, .. } = &self.tables;
        let winner = self
            .middle(&range)
            .map(|blocks| rmq.argmin(minima, blocks.start as usize, blocks.stop as usize));
        let mut scanned = NOTHING;
        let scan = |part| scanned = scanned.min(self.scan(values, part));
        let (key, position) = self.narrow_down(&range, winner, scan).min(scanned);
        (key, position.min(range.end - 1))
    }

    /// The scans come last, so that they can be prefetched.
    fn least_many(&self, values: &Borrowed, ranges: &[[usize; 2]], out: &mut [(u64, usize)]) {
        let ranges = ranges.iter().map(|&[start, stop]| start..stop);
        let (mut middles, mut winners) = (Scratch::<_>::default(), [0; CHUNK]);
        let middles = middles.collect(ranges.clone().filter_map(|range| self.middle(&range)));
        self.tables.rmq.argmin_many(&self.tables.minima, middles, &mut winners);

        let (mut winners, mut parts) = (winners.iter(), Scratch::<_, { 2 * CHUNK }>::default());
        for (query, (range, out)) in ranges.clone().zip(&mut *out).enumerate() {
            let winner =
                self.middle(&range).and_then(|_| winners.next()).map(|&block| block as usize);
            let scan_later =
                |part: Range<usize>| parts.push(Part { query, start: part.start, stop: part.end });
            *out = self.narrow_down(&range, winner, scan_later);
        }
        self.scanner.improve(values.words(), parts.filled(), out);
        // A corrupt file can give any position.
        ranges.zip(out).for_each(|(range, out)| out.1 = out.1.min(range.end - 1));
    }

    fn least_of_short(
        &self,
        values: &Borrowed,
        ranges: &[[usize; 2]],
        out: &mut [u8],
    ) -> Option<()> {
        self.tables.nans.is_none().then_some(())?;
        self.scanner.least_of_short(values.words(), ranges, bytemuck::cast_slice_mut(out))
    }

    fn at_most(
        &self,
        values: &Borrowed,
        range: Range<usize>,
        bound: u64,
        which: Ties,
    ) -> Option<usize> {
        let (BlockTables { minima, rmq, .. }, bound) = (&self.tables, K::from_low_bits(bound));
        let search_blocks = |from, to| match which {
            Ties::First => rmq.first_at_most(minima, from, to, bound),
            Ties::Last => rmq.last_at_most(minima, from, to, bound),
        };
        self.search(range, which, search_blocks, |part| {
            self.scanner.at_most(values.words(), part, bound, which)
        })
    }

    fn nan(&self, values: &Borrowed, range: Range<usize>, which: Ties) -> Option<usize> {
        let nans = self.tables.nans.as_ref()?;
        let search_blocks = |from, to| match which {
            Ties::First => nans.first_in(from, to),
            Ties::Last => nans.last_in(from, to),
        };
        self.search(range, which, search_blocks, |part| {
            self.scanner.nan(values.words(), part, which)
        })
    }

    #[cfg(feature = "files")]
    fn agrees_with(&self, values: &Borrowed, count: usize) -> bool {
        let (all, blocks) = (0..values.len(), values.len().div_ceil(1 << self.bits));
        let mut sampled = (0..blocks).step_by(blocks.div_ceil(count).max(1));
        sampled.all(|block| self.scan(values, self.part(&all, block)) == self.minimum(block))
    }

    fn tables(&self) -> &dyn Stored {
        &self.tables
    }
}
