//! The `start` and `stop` of a batch, read and checked a chunk at a time.

use concestor::__private::{CHUNK, Span, check_range, vectorised};

use crate::array::Array;
use crate::failure::{Failure, Result};
use crate::layout::Layout;

/// The ranges of a batch, already broadcast.
pub struct Spans {
    pub starts: Array,
    pub stops: Array,
    pub batch: Layout,
    /// Of the values.
    pub len: usize,
}

/// The error for an empty range with no default. `place` says where, for one among many.
#[cold]
pub fn empty_range(start: impl std::fmt::Display, place: &str) -> Failure {
    Failure::value(format!(
        "the range is empty: start and stop are both {start}{place}; pass default= to allow that"
    ))
}

impl Spans {
    /// Fills `out` with the ranges from `first`. Returns whether any is empty.
    #[inline(always)]
    pub fn read(&self, first: usize, out: &mut [Span], allow_empty: bool) -> Result<bool> {
        let mut scratch = [[0; CHUNK]; 2];
        let [starts, stops] = scratch.each_mut().map(|chunk| &mut chunk[..out.len()]);
        self.starts.read_ints(first, starts, i64::MAX);
        self.stops.read_ints(first, stops, i64::MAX);
        let all_plain = vectorised(
            #[inline(always)]
            || {
                // With both ends not negative, neither difference can overflow.
                let mut signs = 0;
                for ((&start, &stop), span) in starts.iter().zip(&*stops).zip(out) {
                    *span = Span { start: start as u32, stop: stop as u32 };
                    signs |= start
                        | stop
                        | stop.wrapping_sub(start).wrapping_sub(1)
                        | (self.len as i64).wrapping_sub(stop);
                }
                signs >= 0
            },
        );
        if !all_plain {
            self.check(first, starts, stops, allow_empty)?;
        }
        Ok(!all_plain)
    }

    fn check(&self, first: usize, starts: &[i64], stops: &[i64], allow_empty: bool) -> Result<()> {
        for ((&start, &stop), index) in starts.iter().zip(stops).zip(first..) {
            if check_range(start.into(), stop.into(), self.len).is_err() {
                let (start, stop) =
                    (self.starts.exact_int(index, start), self.stops.exact_int(index, stop));
                check_range(start, stop, self.len)
                    .map_err(|error| Failure::at(self.batch.position(index), error))?;
            } else if start == stop && !allow_empty {
                return Err(empty_range(
                    start,
                    &format!(" (at position {})", self.batch.position(index)),
                ));
            }
        }
        Ok(())
    }

    /// Answers the ranges from `first` with `kernel`, which sees no empty one. Those get `default`.
    #[inline(always)]
    pub fn answer<T: Copy>(
        &self,
        first: usize,
        out: &mut [T],
        default: Option<T>,
        kernel: impl Fn(&[Span], &mut [T]),
    ) -> Result<()> {
        let spans = &mut [Span::default(); CHUNK][..out.len()];
        let any_empty = self.read(first, spans, default.is_some())?;
        let Some(default) = default.filter(|_| any_empty) else {
            kernel(spans, out);
            return Ok(());
        };
        let mut is_empty = [false; CHUNK];
        for (span, is_empty) in
            spans.iter_mut().zip(&mut is_empty).filter(|(span, _)| span.start == span.stop)
        {
            (*span, *is_empty) = (Span { start: 0, stop: 1 }, true);
        }
        if self.len > 0 {
            kernel(spans, out);
        }
        out.iter_mut()
            .zip(is_empty)
            .filter(|&(_, is_empty)| is_empty)
            .for_each(|(out, _)| *out = default);
        Ok(())
    }
}
