//! For each value, the nearest later one that is better: "all nearest smaller values", in O(n).
//!
//! The textbook method keeps a stack, and whether to pop it is a branch that noisy values make
//! unpredictable. But most answers are near: in noise, only one value in 17 is not beaten by any of
//! the next 16. So those are compared first, in vectors and with no branch.
//!
//! The rows that are left over are answered from the end backwards. If the row at `j` does not beat
//! the row in question, then nothing does before the answer of `j`, so the search jumps there:
//!
//! ```text
//! j = row + 17
//! while j exists and does not beat row:  j = answer[j]
//! ```
//!
//! Those jumps visit what the textbook's stack would hold, and a row that is jumped over is never
//! visited again from more than 16 rows further back.

use crate::cpu::{self, lanes};
use crate::error::Result;
use crate::index::{Codec, Direction};
use crate::rolling::Input;
use crate::{host, mem};

/// The following rows that each row is compared with in vectors.
const NEAR: usize = 16;
/// The rows whose keys are made, and whose answers are found, at a time.
const BLOCK: usize = 8 * lanes::LANES;

/// Fills `out` with the position of the nearest value that is better than each, or -1. A gap is never
/// better than anything, and nothing is better than a gap.
pub fn find(
    input: &Input,
    direction: Direction,
    inclusive: bool,
    backward: bool,
    out: &mut [i64],
) -> Result<()> {
    // To look backward, the keys are reversed, and in the end so are the answers.
    let (len, codec) = (out.len(), Codec::new(input.dtype, direction));
    let mut keys = mem::zeroed::<u64>(len.next_multiple_of(lanes::LANES) + NEAR)?;
    let mut has_gaps = false;
    for start in (0..len).step_by(BLOCK).rev() {
        host::poll_at(start)?;
        let end = len.min(start + BLOCK);
        let block = &mut keys[start..end];
        has_gaps |= input.read_keys(codec, if backward { len - end } else { start }, block);
        if backward {
            block.reverse();
        }
        // Vectors compare signed integers.
        block.iter_mut().for_each(|key| *key ^= 1 << 63);
        let answer = if inclusive { answer_block::<true> } else { answer_block::<false> };
        answer(bytemuck::cast_slice(&keys), start, end, out);
    }
    if has_gaps {
        let position = |row: usize| if backward { len - 1 - row } else { row };
        leave_out_gaps(|row| input.is_gap(position(row), keys[row] ^ 1 << 63), inclusive, out)?;
    }
    if backward {
        let mirrored = move |answer: i64| (len as i64 - 1 - answer) | answer >> 63;
        cpu::vectorised(
            #[inline(always)]
            move || {
                out.reverse();
                out.iter_mut().for_each(|answer| *answer = mirrored(*answer));
            },
        );
    }
    Ok(())
}

/// Answers the rows from `start` to `end`. Those after them have their keys and answers already.
fn answer_block<const INCLUSIVE: bool>(keys: &[i64], start: usize, end: usize, out: &mut [i64]) {
    let beats = |other: i64, own: i64| if INCLUSIVE { other <= own } else { other < own };
    let len = out.len();
    cpu::vectorised(
        #[inline(always)]
        move || {
            for first in (start..end).step_by(lanes::LANES).rev() {
                let near: &[i64; lanes::LANES + NEAR] = &keys[first..].as_chunks().0[0];
                // How many of the following rows fail to beat each row, before one does.
                let passed = lanes::map(
                    #[inline(always)]
                    |lane| {
                        let (mut is_open, mut passed) = (-1, 0i64);
                        for ahead in 1..NEAR + 1 {
                            is_open &= -i64::from(!beats(near[lane + ahead], near[lane]));
                            passed -= is_open;
                        }
                        passed
                    },
                );
                let rows = lanes::LANES.min(len - first);
                for ((out, &passed), next) in out[first..].iter_mut().zip(&passed).zip(first + 1..)
                {
                    *out = next as i64 + passed;
                }
                // A near answer may lie in the padding past the end, so the last rows all go on.
                let mut left_over = match first + lanes::LANES + NEAR < len {
                    true => lanes::mask(|lane| passed[lane] == NEAR as i64),
                    false => u64::MAX >> (lanes::LANES - rows),
                };
                while left_over != 0 {
                    let lane = left_over.ilog2() as usize;
                    left_over ^= 1 << lane;
                    let (own, mut at) = (near[lane], out[first + lane] as usize);
                    while at < len && !beats(keys[at], own) {
                        at = out[at] as usize;
                    }
                    out[first + lane] = if at < len { at as i64 } else { -1 };
                }
            }
        },
    );
}

/// Corrects answers that were found as if each gap were the worst value.
fn leave_out_gaps(is_gap: impl Fn(usize) -> bool, inclusive: bool, out: &mut [i64]) -> Result<()> {
    // Only a tie lets a gap be an answer: that of the worst integer, just before it. The true answer
    // is then the next row that is not a gap.
    let mut next_value = -1;
    for row in (0..out.len()).rev() {
        host::poll_at(row)?;
        if is_gap(row) {
            out[row] = -1;
            continue;
        }
        if inclusive && out[row] == row as i64 + 1 {
            out[row] = next_value;
        }
        next_value = row as i64;
    }
    Ok(())
}
