//! The tuned query for a chunk of ranges, in stages.
//!
//! Each stage does one thing for every query: arithmetic, which vectorises, or reads from one
//! table, whose cache misses overlap. No stage branches on a single query.
//!
//! Four quick ways are each right for some ranges, and `by_blocks` is right for all. A chunk takes
//! a quick way if that suits most of its first few ranges, and `by_blocks` for those that it misses.

use std::hint::select_unpredictable as select;

use super::rank_table::RankTable;
use super::{BLOCK, FALLS, Tuned};
use crate::cpu::{self, Scratch, for_each_flagged, gather, prefetch};
use crate::mem::Table;
use crate::parallel::CHUNK;
use crate::rmq::{Key, Rmq, Span};

/// How many ranges decide a chunk's way.
const SAMPLE: usize = 8;

/// A chunk of ranges, and room for their answers: the `least` keys if `!PLACES`, and their `places`
/// if `PLACES`. The other array is scratch.
pub struct Chunk<'a, K, const PLACES: bool> {
    pub index: &'a Tuned<K>,
    pub keys: &'a [K],
    pub spans: &'a [Span],
    pub least: &'a mut [K],
    pub places: &'a mut [u32],
}

#[inline(always)]
fn is_short(span: Span) -> bool {
    span.stop - span.start <= BLOCK
}

/// The least rank of the blocks that `blocks` gives for each range.
#[inline(always)]
fn least_ranks<'a>(
    table: &RankTable,
    spans: &[Span],
    ranks: &'a mut Scratch<u32>,
    blocks: impl Fn(Span) -> (u32, u32),
) -> &'a [u32] {
    let mut covers = Scratch::<_>::default();
    let covers = covers.collect(spans.iter().map(|&span| table.cover(blocks(span))));
    ranks.collect(covers.iter().map(|&cover| table.lesser(cover)))
}

impl<K: Key, const PLACES: bool> Chunk<'_, K, PLACES> {
    pub fn answer(mut self) {
        cpu::vectorised(
            #[inline(always)]
            || {
                let (index, spans, mut missed) = (self.index, self.spans, [false; CHUNK]);
                let sample = || spans.iter().copied().take(SAMPLE);
                let is_most = |count: usize| 2 * count > sample().len();
                if is_most(sample().filter(|&span| is_short(span)).count()) {
                    self.by_reach();
                    missed
                        .iter_mut()
                        .zip(spans)
                        .for_each(|(missed, &span)| *missed = !is_short(span));
                } else if is_most(sample().filter_map(|span| index.shortcut(span)).count()) {
                    self.by_regions(&mut missed);
                } else if !PLACES && is_most(sample().filter(|&span| index.is_tied(span)).count()) {
                    self.by_ties(&mut missed);
                } else if is_most(sample().filter_map(|span| index.low_end(span)).count()) {
                    self.by_slopes(&mut missed);
                } else {
                    return self.by_blocks();
                }
                self.redo(&missed);
            },
        );
    }

    /// Answers for the first 32 keys of each range.
    #[inline(always)]
    fn by_reach(&mut self) {
        let keys = if PLACES { None } else { Some(self.keys) };
        self.index.search(self.spans, self.places, keys);
        keys.inspect(|keys| gather(keys, self.places, self.least));
    }

    /// Takes the minimum of the regions that cover each range.
    #[inline(always)]
    fn by_regions(&mut self, missed: &mut [bool]) {
        let (index, mut ranks) = (self.index, Scratch::default());
        let ranks =
            least_ranks(&index.regions, self.spans, &mut ranks, |span| index.covering(span));
        gather(&index.places, ranks, self.places);
        if !PLACES {
            gather(&index.least, ranks, self.least);
        }
        for ((span, &place), missed) in self.spans.iter().zip(&*self.places).zip(missed) {
            *missed = !span.contains(place);
        }
    }

    /// Takes the same minimum, if the regions inside the range have it too. It finds no places.
    #[inline(always)]
    fn by_ties(&mut self, missed: &mut [bool]) {
        let (index, spans, mut ranks) = (self.index, self.spans, Scratch::default());
        let covering = least_ranks(&index.regions, spans, &mut ranks, |span| index.covering(span));
        gather(&index.least, covering, self.least);
        let inside = least_ranks(&index.regions, spans, &mut ranks, |span| index.inside(span));
        for ((&rank, &least), missed) in inside.iter().zip(&*self.least).zip(missed) {
            *missed = index.least.at(rank as usize) != least;
        }
    }

    /// Takes the key at the low end of each range.
    #[inline(always)]
    fn by_slopes(&mut self, missed: &mut [bool]) {
        let (keys, spans) = (self.keys, self.spans);
        for ((&span, place), missed) in spans.iter().zip(&mut *self.places).zip(&mut *missed) {
            let end = self.index.low_end(span);
            (*place, *missed) = (end.unwrap_or(span.start), end.is_none());
            if !PLACES || *place != span.start {
                prefetch(keys, *place as usize);
            }
        }
        if !PLACES {
            return gather(keys, self.places, self.least);
        }
        // A falling slope may end in a run of equal keys, of which the last is not the leftmost.
        for ((span, &place), missed) in spans.iter().zip(&*self.places).zip(missed) {
            *missed |=
                place != span.start && keys.at(place as usize - 1) == keys.at(place as usize);
        }
    }

    /// Takes the whole blocks of each range, and then the parts at its ends that might beat them.
    #[inline(always)]
    fn by_blocks(&mut self) {
        let Self { index, keys, spans, least: &mut ref mut least, places: &mut ref mut places } =
            *self;
        let ends = |span: Span| (span.start / BLOCK, (span.stop - 1) / BLOCK);
        let mut ranks = Scratch::default();
        let ranks =
            least_ranks(&index.blocks, spans, &mut ranks, |span| (ends(span).0 + 1, ends(span).1));

        // A short range has no whole block, so its first part is always searched. That is all of it.
        let (mut tails, mut heads, own) = ([false; CHUNK], [false; CHUNK], index.blocks.entries());
        for (((&span, &rank), tail), head) in
            spans.iter().zip(ranks).zip(&mut tails).zip(&mut heads)
        {
            *tail = own.at(ends(span).0 as usize) < rank;
            *head = (own.at(ends(span).1 as usize) < rank) & !is_short(span);
            prefetch(&index.least, rank as usize);
        }

        // A part is the 32 keys at its end of the range. Overlapping a whole block does no harm.
        let mut queries = Scratch::<u16, { 2 * CHUNK }>::default();
        let mut parts = Scratch::<Span, { 2 * CHUNK }>::default();
        for_each_flagged(&tails, |query| {
            queries.push(query as u16);
            parts.push(spans[query]);
        });
        for_each_flagged(&heads, |query| {
            queries.push(query as u16);
            parts.push(Span { start: spans[query].stop - BLOCK, ..spans[query] });
        });
        let mut found = Scratch::<u32, { 2 * CHUNK }>::default();
        let found = found.collect(parts.filled().iter().map(|_| 0));
        index.search(parts.filled(), found, Some(keys));
        gather(&index.least, ranks, least);
        if PLACES {
            gather(&index.places, ranks, places);
        }
        for (&query, &place) in queries.filled().iter().zip(&*found) {
            let (query, key) = (usize::from(query), keys.at(place as usize));
            if PLACES {
                let wins = (key < least[query]) | (key == least[query]) & (place < places[query]);
                places[query] = select(wins, place, places[query]);
            }
            least[query] = least[query].min(key);
        }
    }

    /// Answers the flagged ranges again, by blocks.
    #[inline(always)]
    fn redo(&mut self, flags: &[bool; CHUNK]) {
        let (mut queries, mut spans) = (Scratch::<_>::default(), Scratch::<_>::default());
        for_each_flagged(flags, |query| {
            queries.push(query);
            spans.push(self.spans[query]);
        });
        let (mut least, mut places) = (Scratch::<_>::default(), Scratch::<_>::default());
        let spans = &*spans.filled();
        let least = least.collect(spans.iter().map(|_| K::default()));
        let places = places.collect(spans.iter().map(|_| 0));
        Chunk::<K, PLACES> { index: self.index, keys: self.keys, spans, least, places }.by_blocks();
        for ((&query, &key), &place) in queries.filled().iter().zip(&*least).zip(&*places) {
            (self.least[query], self.places[query]) = (key, place);
        }
    }
}

impl<K: Key> Tuned<K> {
    /// Finds the minimum of the first 32 keys of each range, and starts loading it from `keys`.
    #[inline(always)]
    fn search(&self, spans: &[Span], places: &mut [u32], keys: Option<&[K]>) {
        const AHEAD: usize = 16;
        spans.iter().take(AHEAD).for_each(|span| self.reach.prefetch(span.start as usize));
        for (at, (span, out)) in spans.iter().zip(places).enumerate() {
            spans.get(at + AHEAD).inspect(|ahead| self.reach.prefetch(ahead.start as usize));
            let len = BLOCK.min(span.stop - span.start);
            let place = self.reach.argmin(span.start as usize, len as usize);
            keys.inspect(|keys| prefetch(keys, place));
            *out = place as u32;
        }
    }

    /// The regions between those at the two ends of a range.
    #[inline(always)]
    fn inside(&self, span: Span) -> (u32, u32) {
        let (from, to) = self.covering(span);
        (from + 1, to - 1)
    }

    /// Whether the regions inside a range have the minimum of those that cover it.
    #[inline(always)]
    fn is_tied(&self, span: Span) -> bool {
        let least = |(from, to)| self.least.at(self.regions.least(from, to) as usize);
        least(self.inside(span)) == least(self.covering(span))
    }

    /// The first position of a range that never falls, or the last of one that never rises.
    #[inline(always)]
    fn low_end(&self, span: Span) -> Option<u32> {
        let (from, to) = self.covering(span);
        let turns = self.turns.at(to as usize).wrapping_sub(self.turns.at(from as usize));
        let (never_falls, never_rises) = (turns < FALLS, turns.is_multiple_of(FALLS));
        (never_falls | never_rises).then_some(select(never_falls, span.start, span.stop - 1))
    }

    /// For each pair of positions, the least key [after the first](Span::after_first).
    #[inline(always)]
    pub fn min_between<'a>(
        &self,
        keys: &[K],
        [these, those]: [&[u32]; 2],
        out: &'a mut [K; CHUNK],
    ) -> &'a [K] {
        let mut spans = Scratch::<_>::default();
        let spans = spans.collect(these.iter().zip(those).map(|(&a, &b)| Span::after_first(a, b)));
        let out = &mut out[..spans.len()];
        self.min_many(keys, spans, out);
        out
    }
}
