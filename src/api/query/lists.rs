//! Questions whose answers are lists of nodes.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::kernel::{for_known, read_chunk, readers};
use super::{NodeOutput, Nodes};
use crate::api::column::check_rows;
use crate::error::Result;
use crate::mem;
use crate::naming::Naming;
use crate::parallel::{CHUNK, for_each_chunk, for_each_piece};
use crate::tree::NONE;

/// The nodes that a block aims to hold, so that long lists are shared out and can be interrupted.
const BLOCK_NODES: usize = 1 << 16;
/// For each node of a batch: its copy in a block, and the caller's.
const BYTES_A_NODE: u128 = 12;
/// For each list of a batch: its length, and the caller's offset.
const BYTES_A_LIST: u128 = 12;

/// Appends one list, and returns whether there is an answer.
type One<'a, const N: usize> = Box<dyn Fn([u32; N], &mut Vec<u32>) -> Result<bool> + Sync + 'a>;
/// Gives the lengths of a chunk of lists, with [`NONE`] for no answer.
type Lens<'a, const N: usize> = Box<dyn Fn([&[u32]; N], &mut [u32]) -> Result<()> + Sync + 'a>;
/// Appends a chunk of lists, and gives their lengths.
type Chunk<'a, const N: usize> =
    Box<dyn Fn([&[u32]; N], &mut Vec<u32>, &mut [u32]) -> Result<()> + Sync + 'a>;

/// Either of the last two, with its other arguments filled in.
type LensKernel<'a, const N: usize> = &'a mut dyn FnMut([&[u32]; N], &mut [u32]) -> Result<()>;

/// A question about `N` nodes, whose answer is a list of nodes.
pub struct ListQuery<'a, const N: usize> {
    naming: &'a Naming,
    cost: usize,
    one: One<'a, N>,
    lens: Option<Lens<'a, N>>,
    chunk: Option<Chunk<'a, N>>,
}

/// The query that `one` answers, by appending a list and returning whether there is an answer.
pub fn list_query<'a, const N: usize>(
    naming: &'a Naming,
    one: impl Fn([u32; N], &mut Vec<u32>) -> Result<bool> + Sync + 'a,
) -> ListQuery<'a, N> {
    ListQuery { naming, cost: 0, one: Box::new(one), lens: None, chunk: None }
}

impl<'a, const N: usize> ListQuery<'a, N> {
    /// Sets the work for one list besides writing it, counted in constant-time queries.
    pub(in crate::api) fn cost(self, cost: usize) -> Self {
        Self { cost, ..self }
    }

    /// Adds a kernel for the lists' lengths, so that a batch too large for memory fails at once.
    pub(in crate::api) fn measured(
        self,
        lens: impl Fn([&[u32]; N], &mut [u32]) -> Result<()> + Sync + 'a,
    ) -> Self {
        Self { lens: Some(Box::new(lens)), ..self }
    }

    /// Replaces the loop by a kernel that appends a whole chunk of lists and gives their lengths.
    pub(in crate::api) fn chunked(
        self,
        chunk: impl Fn([&[u32]; N], &mut Vec<u32>, &mut [u32]) -> Result<()> + Sync + 'a,
    ) -> Self {
        Self { chunk: Some(Box::new(chunk)), ..self }
    }

    /// The list for some nodes, given by number; `None` if there is no answer.
    pub fn one(&self, nodes: [usize; N]) -> Result<Option<Vec<usize>>> {
        let mut list = Vec::new();
        let has_answer = (self.one)(self.naming.check_each(nodes)?, &mut list)?;
        has_answer.then(|| crate::api::to_usizes(list)).transpose()
    }

    /// The list for each row of some columns of one length. A skipped row's is empty.
    ///
    /// # Errors
    /// Besides an unknown node, if the lists would not fit in the machine's memory.
    pub fn many(&self, nodes: [Nodes; N]) -> Result<Lists<'a>> {
        let rows = nodes.first().map_or(0, Nodes::len);
        check_rows(rows, nodes.iter().map(Nodes::len))?;
        let check_fits = |total: usize| {
            let bytes = BYTES_A_LIST * rows as u128 + BYTES_A_NODE * total as u128;
            mem::check_fits(bytes, format_args!("a result of {rows} lists"))
        };
        check_fits(0)?;
        let readers = readers(self.naming, nodes)?;
        let for_rows = |first, lens: &mut [u32], kernel: LensKernel<N>| {
            let mut chunks = [[0; CHUNK]; N];
            let mut chunks = chunks.each_mut().map(|chunk| &mut chunk[..lens.len()]);
            read_chunk(&readers, first, &mut chunks)?;
            for_known(chunks, lens, 0, kernel)
        };

        let (mut lens, mut expected) = (mem::zeroed::<u32>(rows)?, rows.saturating_mul(16));
        if let Some(measure) = &self.lens {
            // The first row builds any table that is needed, so that the threads do not each.
            for_rows(0, &mut lens[..rows.min(1)], &mut |nodes, lens| measure(nodes, lens))?;
            for_each_chunk(&mut lens, 2, |first, lens| {
                for_rows(first, lens, &mut |nodes, lens| measure(nodes, lens))
            })?;
            expected = lens.iter().fold(0, |sum: usize, &len| sum.saturating_add(nodes_in(len)));
            check_fits(expected)?;
        }

        let row_cost = (1 + expected / rows.max(1)).saturating_add(self.cost);
        let block_rows = (BLOCK_NODES / row_cost).clamp(1, CHUNK);
        let mut blocks = mem::collect(lens.chunks_mut(block_rows).map(|lens| (lens, Vec::new())))?;
        let total = AtomicUsize::new(0);
        for_each_piece(&mut blocks, block_rows.saturating_mul(row_cost), &|first, blocks| {
            let mut made = 0;
            for ((lens, items), block) in blocks.iter_mut().zip(first..) {
                let kernel =
                    &mut |nodes: [&[u32]; N], lens: &mut [u32]| self.append(nodes, items, lens);
                for_rows(block * block_rows, lens, kernel)?;
                made += items.len();
            }
            // Lists that could not be measured are checked as they pass the expected size.
            let so_far = total.fetch_add(made, Relaxed) + made;
            if so_far > expected { check_fits(so_far) } else { Ok(()) }
        })?;
        let blocks = mem::collect(blocks.into_iter().map(|(_, items)| items))?;
        Ok(Lists { naming: self.naming, total: total.into_inner(), lens, block_rows, blocks })
    }

    fn append(&self, nodes: [&[u32]; N], items: &mut Vec<u32>, lens: &mut [u32]) -> Result<()> {
        if let Some(chunk) = &self.chunk {
            return chunk(nodes, items, lens);
        }
        for (row, len) in lens.iter_mut().enumerate() {
            let before = items.len();
            let has_answer = (self.one)(nodes.map(|column| column[row]), items)?;
            *len = if has_answer { (items.len() - before) as u32 } else { NONE };
        }
        Ok(())
    }
}

/// The nodes in a list whose length is `len`, or which is no answer.
#[inline(always)]
fn nodes_in(len: u32) -> usize {
    if len == NONE { 0 } else { len as usize }
}

/// The answers to a batch of a [`ListQuery`].
pub struct Lists<'a> {
    naming: &'a Naming,
    total: usize,
    /// By row; [`NONE`] for no answer.
    lens: Vec<u32>,
    block_rows: usize,
    /// The lists of each `block_rows` rows, end to end.
    blocks: Vec<Vec<u32>>,
}

impl Lists<'_> {
    /// The number of lists.
    pub fn len(&self) -> usize {
        self.lens.len()
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.lens.is_empty()
    }

    /// The number of nodes in all the lists together.
    pub fn total_len(&self) -> usize {
        self.total
    }

    /// Each list of node numbers; `None` where there is no answer.
    pub fn iter(&self) -> impl Iterator<Item = Option<&[u32]>> {
        self.lens.chunks(self.block_rows).zip(&self.blocks).flat_map(|(lens, items)| {
            let mut rest = items.as_slice();
            lens.iter().map(move |&len| rest.split_off(..nodes_in(len)).filter(|_| len != NONE))
        })
    }

    /// Writes all the lists end to end. `out` has [`total_len`](Self::total_len) entries.
    #[doc(hidden)]
    pub fn write_nodes(&self, out: NodeOutput) -> Result<()> {
        let (mut out, writer) = out.open(self.naming)?;
        check_rows(self.total, [out.len()])?;
        let part = |items: &Vec<u32>| out.split_off_mut(..items.len()).unwrap_or_default();
        let mut parts = mem::collect(self.blocks.iter().map(part))?;
        for_each_piece(&mut parts, 1 + self.total / self.blocks.len().max(1), &|first, parts| {
            self.blocks[first..]
                .iter()
                .zip(parts)
                .for_each(|(items, out)| writer.write(items, out));
            Ok(())
        })
    }

    /// Writes where each list starts among all the nodes, and then where the last ends. `out` has
    /// one entry more than there are lists. No answer counts as an empty list.
    #[doc(hidden)]
    pub fn write_offsets(&self, out: &mut [i64]) -> Result<()> {
        check_rows(self.len() + 1, [out.len()])?;
        out[0] = 0;
        for (row, &len) in self.lens.iter().enumerate() {
            out[row + 1] = out[row] + nodes_in(len) as i64;
        }
        Ok(())
    }
}
