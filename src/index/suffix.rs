//! The longest common prefix of any two suffixes, in O(1).
//!
//! Sort the suffixes, and note how much each shares with the one before it. Two suffixes then share
//! the least of those amounts between their ranks. The sorting is `libsais`'s, in O(n).

use libsais::SuffixArrayConstruction;

use crate::cpu::{gather_far, prefetch};
use crate::error::{Error, ErrorKind, Result, check_len};
use crate::labels::{Codes, Label, Labels};
use crate::mem::{self, Archive, Buf, Contents, Stored, Table, damaged};
use crate::parallel::CHUNK;
use crate::rmq::{Rmq, Span, Tuned};
use crate::{host, sort};

/// The order of a text's suffixes, and range minima over their common prefixes.
pub struct SuffixTables {
    /// By position, the suffix's place in sorted order.
    ranks: Buf<u32>,
    /// By rank, the prefix shared with the suffix before.
    shared: Buf<u32>,
    rmq: Tuned<u32>,
}

/// Runs a `libsais` construction, then finds each position's prefix shared with its predecessor.
macro_rules! sort_suffixes {
    ($construction:expr, $len:expr) => {{
        let (mut order, mut shared) = (mem::zeroed::<i32>($len)?, mem::zeroed::<i32>($len)?);
        if $len > 1 {
            let sorted = $construction.in_borrowed_buffer(&mut order).single_threaded().run();
            sorted
                .and_then(|sorted| {
                    let prefixes = sorted.plcp_construction().in_borrowed_buffer(&mut shared);
                    prefixes.single_threaded().run()
                })
                // The input is valid, which leaves only its own allocations to fail.
                .map_err(|error| Error::new(ErrorKind::OutOfMemory, format!("libsais: {error}")))?;
        }
        Ok([order, shared].map(bytemuck::cast_vec))
    }};
}

impl SuffixTables {
    /// The name of the class, in Python and in saved files.
    pub const CLASS: &str = "SuffixIndex";

    /// O(n).
    pub fn from_bytes(text: Vec<u8>) -> Result<Self> {
        let len = text.len();
        check_len(len, "symbols")?;
        let sort = move || sort_suffixes!(SuffixArrayConstruction::for_text(&text), len);
        Self::from_sorted(host::run_unpolled(len, sort)?)
    }

    /// O(n), plus a sort of the distinct symbols if they span more than n.
    pub fn from_symbols(mut text: Vec<i64>) -> Result<Self> {
        check_len(text.len(), "symbols")?;
        let span = |text: &[i64]| {
            let least = text.iter().copied().min().unwrap_or(0);
            (least, text.iter().map(|symbol| symbol.abs_diff(least)).max().unwrap_or(0))
        };
        if span(&text).1 >= text.len().max(256) as u64 {
            text = ranked(text)?;
        }
        let (least, largest) = span(&text);
        let from_zero = text.into_iter().map(|symbol| symbol - least);
        if largest < 256 {
            return Self::from_bytes(host::collect(from_zero.map(|symbol| symbol as u8))?);
        }
        let mut text = host::collect(from_zero.map(|symbol| symbol as i32))?;
        let len = text.len();
        let sort = move || sort_suffixes!(SuffixArrayConstruction::for_text_mut(&mut text), len);
        Self::from_sorted(host::run_unpolled(len, sort)?)
    }

    /// Turns the suffix array into prefixes by rank, and the prefixes by position into ranks.
    fn from_sorted([mut by_rank, mut by_position]: [Vec<u32>; 2]) -> Result<Self> {
        for rank in 0..by_rank.len() {
            host::poll_at(rank)?;
            prefetch(&by_position, by_rank.get(rank + 32).map_or(0, |&ahead| ahead as usize));
            let position = by_rank[rank] as usize;
            by_rank[rank] = std::mem::replace(&mut by_position[position], rank as u32);
        }
        Ok(Self { rmq: Tuned::build(&by_rank)?, ranks: by_position.into(), shared: by_rank.into() })
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.ranks.is_empty()
    }

    /// The memory held or mapped.
    pub fn nbytes(&self) -> usize {
        self.ranks.nbytes() + self.shared.nbytes() + self.rmq.nbytes()
    }

    /// The positions of the suffixes, in sorted order. O(n).
    pub fn suffix_array(&self) -> Result<Vec<u32>> {
        let mut order = mem::zeroed(self.len())?;
        for (&rank, position) in self.ranks.iter().zip(0..) {
            host::poll_at(position as usize)?;
            *order.get_mut(rank as usize).ok_or_else(|| damaged("a rank is out of range"))? =
                position;
        }
        Ok(order)
    }

    /// By rank, the prefix shared with the suffix before.
    pub fn lcp_array(&self) -> &[u32] {
        &self.shared
    }

    #[inline(always)]
    fn between(&self, i: u32, j: u32) -> Span {
        Span::after_first(self.ranks.at(i as usize), self.ranks.at(j as usize))
    }

    /// The length of the common prefix of the suffixes at two valid positions.
    pub fn lcp(&self, i: u32, j: u32) -> u32 {
        if i == j {
            return self.len() as u32 - i;
        }
        let (start, stop) = self.between(i, j).ends();
        self.rmq.min(&self.shared, start, stop)
    }

    /// [`lcp`](Self::lcp) for a chunk of pairs.
    pub fn lcp_many(&self, is: &[u32], js: &[u32], out: &mut [u32]) {
        let ([mut these, mut those], mut least) = (Default::default(), [0; CHUNK]);
        let ranks =
            [gather_far(&self.ranks, is, &mut these), gather_far(&self.ranks, js, &mut those)];
        let least = self.rmq.min_between(&self.shared, ranks, &mut least);
        for (((&i, &j), &shared), out) in is.iter().zip(js).zip(least).zip(out) {
            *out = if i == j { self.len() as u32 - i } else { shared };
        }
    }

    /// What a saved file holds.
    pub fn contents(&self) -> Contents<'_> {
        let contents = Contents::new(Self::CLASS).part("ranks", &self.ranks);
        contents.part("lcp", &self.shared).part("cache.rmq", &self.rmq)
    }

    /// The index that `archive` holds.
    pub fn restore(archive: &Archive) -> Result<Self> {
        let (ranks, shared) = (Buf::restore("ranks", archive)?, Buf::restore("lcp", archive)?);
        check_len(ranks.len(), "symbols")?;
        if ranks.len() != shared.len() {
            return Err(damaged("its arrays differ in length"));
        }
        Ok(Self { rmq: archive.cached("cache.rmq", || Tuned::build(&shared))?, ranks, shared })
    }
}

/// Each symbol's place among the distinct symbols.
fn ranked(text: Vec<i64>) -> Result<Vec<i64>> {
    let text = Labels::from(text);
    let Codes { of_rows, first_rows } = Codes::new(&text)?;
    // Each distinct symbol, shifted so that it is not negative, above its code.
    let with_code = |(code, &row): (usize, &u32)| match text.get(row as usize) {
        Some(Label::Int(symbol)) => u128::from(symbol.abs_diff(i64::MIN)) << 32 | code as u128,
        _ => code as u128,
    };
    let mut symbols = host::collect(first_rows.iter().enumerate().map(with_code))?;
    sort::sort(&mut symbols)?;
    let mut places = mem::zeroed::<i64>(symbols.len())?;
    for (&symbol, place) in symbols.iter().zip(0..) {
        host::poll_at(place as usize)?;
        places[symbol as u32 as usize] = place;
    }
    host::collect(of_rows.iter().map(|&code| places[code as usize]))
}
