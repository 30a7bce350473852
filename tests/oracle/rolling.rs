//! Rolling windows, and the next greater value, against a loop over the rows in question.

use concestor::__private::RollingAnswers;
use concestor::column::{Column, ValueColumn};
use concestor::range::{Direction, Dtype};
use concestor::{Align, Closed, NanPolicy, NextSearch, Rolling, Ties, Value};
use fastrand::Rng;

/// How a window lies around its row.
#[derive(Clone, Copy, Debug)]
struct Placement(Align, Option<Closed>);

impl Placement {
    /// Each alignment, with a random choice of ends.
    fn each(rng: &mut Rng) -> Vec<Self> {
        Align::ALL
            .iter()
            .map(|&align| Self(align, Closed::ALL.get(rng.usize(..6)).copied()))
            .collect()
    }

    fn of(self, rolling: Rolling) -> Rolling {
        self.1.map_or(rolling, |closed| rolling.closed(closed)).align(self.0)
    }

    /// Whether `place` lies between the ends `left` and `right`.
    fn holds(self, left: i64, place: i64, right: i64) -> bool {
        match self.1.unwrap_or(if self.0 == Align::Left { Closed::Left } else { Closed::Right }) {
            Closed::Right => left < place && place <= right,
            Closed::Left => left <= place && place < right,
            Closed::Both => left <= place && place <= right,
            _ => left < place && place < right,
        }
    }

    /// The window of `width` rows around `row`, among `len`.
    fn rows(self, row: usize, width: usize, len: usize) -> Vec<usize> {
        let right = row
            + match self.0 {
                Align::Right => 0,
                Align::Left => width,
                _ => (width - 1) / 2,
            };
        let near = right.saturating_sub(width)..len.min(right + 1);
        near.filter(|&at| self.holds(right as i64 - width as i64, at as i64, right as i64))
            .collect()
    }

    /// The rows of the group of `row` that are within `span` of it, along `times`.
    fn span(self, times: &[i64], groups: &[i64], row: usize, span: i64) -> Vec<usize> {
        let inside = |&other: &usize| {
            let ahead = (times[other] - times[row]).abs() * if other < row { -1 } else { 1 };
            groups[other] == groups[row]
                && match self.0 {
                    Align::Right => other <= row && self.holds(-span, ahead, 0),
                    Align::Left => other >= row && self.holds(0, ahead, span),
                    _ => self.holds(-span, 2 * ahead, span),
                }
        };
        (0..times.len()).filter(inside).collect()
    }
}

/// Integers with a null wherever some floats are NaN.
struct WithNulls<T>(Vec<T>, Vec<u8>);

impl<T> WithNulls<T> {
    fn new(values: &[f64], convert: impl Fn(f64) -> T) -> Self {
        let nulls = values.iter().map(|value| 7 * u8::from(value.is_nan())).collect();
        Self(values.iter().map(|&value| convert(value)).collect(), nulls)
    }
}

impl<T: Value> Column for WithNulls<T> {
    fn len(&self) -> usize {
        self.1.len()
    }
}

impl<T: Value> ValueColumn for WithNulls<T> {
    fn dtype(&self) -> concestor::Result<Dtype> {
        self.0.dtype()
    }

    fn read(&self, first: usize, out: &mut [u8]) {
        self.0.read(first, out);
    }

    fn nulls(&self) -> Option<&[u8]> {
        Some(&self.1)
    }
}

fn argmin(
    values: &[f64],
    mut rows: Vec<usize>,
    omit: bool,
    ties: Ties,
    least: usize,
) -> Option<usize> {
    if rows.iter().filter(|&&row| !values[row].is_nan()).count() < least {
        return None;
    }
    if ties == Ties::Last {
        rows.reverse();
    }
    let nan = rows.iter().copied().find(|&row| values[row].is_nan() && !omit);
    let numbers = rows.into_iter().filter(|&row| !values[row].is_nan());
    nan.or(numbers.min_by(|&a, &b| values[a].total_cmp(&values[b])))
}

/// Checks some rows with random options, as floats and as integers of every width. `window` gives
/// places in the whole array, which has `columns` items in a row of `rows`.
fn check(
    rolling: Rolling,
    values: &[f64],
    (width, rows, columns): (usize, usize, usize),
    window: impl Fn(usize) -> Vec<usize>,
    rng: &mut Rng,
) {
    let (omit, least) = (rng.u8(..3) > 0, [1, 1, 3, width.div_ceil(2), width][rng.usize(..5)]);
    let ties = Ties::ALL[rng.usize(..2)];
    let policy = if omit { NanPolicy::Omit } else { NanPolicy::Propagate };
    let rolling = rolling.nan_policy(policy).min_count(least).ties(ties);
    let negated: Vec<f32> = values.iter().map(|&value| -value as f32).collect();
    let (positions, minima) = (rolling.argmin(values).unwrap(), rolling.min(values).unwrap());
    let maxima = rolling.max(&negated).unwrap();
    assert_eq!(positions, rolling.argmax(&negated).unwrap());

    // Infinity becomes the worst integer, whose key a null shares.
    let mut found = vec![0; values.len()];
    rolling.positions(&WithNulls::new(values, |x| x as i64), Direction::Min, &mut found).unwrap();
    assert!(found.iter().map(|&at| usize::try_from(at).ok()).eq(positions.iter().copied()));
    let as_floats = |column: &dyn ValueColumn, direction| {
        let mut out = vec![0.0; values.len()];
        rolling.answer(column, direction, RollingAnswers::Floats(&mut out)).unwrap();
        out
    };
    let bytes = as_floats(&WithNulls::new(values, |x| x as u8), Direction::Min);
    let shorts = as_floats(&WithNulls::new(values, |x| -x as i16), Direction::Max);
    let words = as_floats(&WithNulls::new(values, |x| x as u32), Direction::Min);
    let longs = as_floats(&WithNulls::new(values, |x| i64::from(-x as i32)), Direction::Max);

    let step = 1 + values.len() / 200;
    for at in (rng.usize(..step)..values.len()).step_by(step).chain(values.len().checked_sub(1)) {
        let expected = argmin(values, window(at), omit, ties, least);
        assert_eq!(positions[at], expected.map(|at| at / columns % rows), "item {at}");
        let x = expected.map_or(f64::NAN, |at| values[at]);
        for (found, wanted) in [
            (minima[at], x),
            (maxima[at].into(), -x),
            (bytes[at], (x as u8).into()),
            (shorts[at], (-x as i16).into()),
            (words[at], (x as u32).into()),
            (longs[at], (-x as i32).into()),
        ] {
            assert!(if x.is_nan() { found.is_nan() } else { found == wanted }, "item {at}");
        }
    }
}

/// Whole numbers, as noise or as a walk, perhaps with ties, gaps and infinities.
fn values(len: usize, rng: &mut Rng) -> Vec<f64> {
    let (distinct, nans) = ([3, 1 << 12][rng.usize(..2)], [0.0, 0.0005, 0.03, 0.6][rng.usize(..4)]);
    let (infinite, memory) = ([0.0, 0.0, 0.0003, 0.7][rng.usize(..4)], f64::from(rng.u8(..2)));
    let mut level = 100.0;
    let mut value = || {
        level = memory * level + f64::from(rng.i32(-distinct..=distinct));
        match (rng.f64() < nans, rng.f64() < infinite) {
            (true, _) => f64::NAN,
            (_, true) if rng.u8(..20) == 0 => f64::NEG_INFINITY,
            (_, true) => f64::INFINITY,
            _ => level + 0.0,
        }
    };
    (0..len).map(|_| value()).collect()
}

#[test]
fn windows_of_rows() {
    let mut rng = Rng::with_seed(1);
    for len in [0, 1, 2, 5, 258, 1100, 9001, 70_001] {
        for width in [1, 2, 3, 4, 6, 7, 17, 20, 25, 64, 65, 129, 257, 513, 1030, 5000, 20_000] {
            for placement in Placement::each(&mut rng) {
                let (values, sizes) = (values(len, &mut rng), (width, len, 1));
                let window = |row| placement.rows(row, width, len);
                check(placement.of(Rolling::new(width)), &values, sizes, window, &mut rng);
                if len < 10_000 {
                    let widths: Vec<u32> = (0..len).map(|_| rng.u32(1..=width as u32)).collect();
                    let each = |row: usize| placement.rows(row, widths[row] as usize, len);
                    check(placement.of(Rolling::per_row(&widths)), &values, sizes, each, &mut rng);
                }
            }
        }
    }
}

#[test]
fn windows_along_an_axis() {
    let mut rng = Rng::with_seed(4);
    for shape in [[700, 4, 1], [90, 9, 3], [3, 200, 1], [1, 3000, 3], [2, 150, 24], [1, 90, 601]] {
        let [_, rows, columns] = shape;
        for width in [1, 3, 9, 70, 600] {
            for placement in Placement::each(&mut rng) {
                let values = values(shape.iter().product(), &mut rng);
                let window = |at: usize| {
                    let row = at / columns % rows;
                    let place = |other: usize| at + other * columns - row * columns;
                    placement.rows(row, width, rows).into_iter().map(place).collect()
                };
                let rolling = placement.of(Rolling::new(width)).along(&shape, 1);
                check(rolling, &values, (width, rows, columns), window, &mut rng);
            }
        }
    }
}

#[test]
fn spans_within_groups() {
    let mut rng = Rng::with_seed(2);
    for (len, count) in [(1, 1), (60, 1), (60, 30), (4500, 1), (4500, 3)] {
        for width in [1, 2, 7, 400] {
            for placement in Placement::each(&mut rng) {
                let values = values(len, &mut rng);
                let groups: Vec<i64> = (0..len).map(|_| rng.i64(0..count)).collect();
                let mut time = -50;
                let step = |&group: &i64| {
                    time += rng.i64(0..3);
                    if group == 1 { -time } else { time }
                };
                let times: Vec<i64> = groups.iter().map(step).collect();
                let window = |row| placement.span(&times, &groups, row, width);
                let reals: Vec<f64> = times.iter().map(|&time| time as f64 / 4.0).collect();
                let spans = vec![width; len];
                for rolling in [
                    Rolling::new(width).by(&times),
                    Rolling::new(width as f64 / 4.0).by(&reals),
                    Rolling::per_row(&spans).by(&times),
                ] {
                    let rolling = placement.of(rolling.groups(&groups));
                    check(rolling, &values, (width as usize, len, 1), window, &mut rng);
                }
            }
        }
    }
}

#[test]
fn rows_within_groups() {
    let mut rng = Rng::with_seed(3);
    for (len, keys) in [(0, 0..1), (90, 0..40), (90, -1..1), (9000, 5..8), (9000, -40..40)] {
        for (width, sorted) in [(1, true), (6, false), (6, true), (150, false), (150, true)] {
            for placement in Placement::each(&mut rng) {
                let values = values(len, &mut rng);
                let mut groups: Vec<i64> = (0..len).map(|_| rng.i64(keys.clone())).collect();
                if sorted {
                    groups.sort_by_key(|key| -key);
                }
                let window = |row: usize| {
                    let group: Vec<_> = (0..len).filter(|&at| groups[at] == groups[row]).collect();
                    let at = group.binary_search(&row).unwrap();
                    placement.rows(at, width, group.len()).into_iter().map(|at| group[at]).collect()
                };
                let rolling = placement.of(Rolling::new(width).groups(&groups));
                check(rolling, &values, (width, len, 1), window, &mut rng);
            }
        }
    }
}

#[test]
fn integers_have_no_nan_for_a_row_with_no_answer() {
    for rolling in [Rolling::new(2).min_count(2), Rolling::per_row(&[2, 2, 2]).min_count(2)] {
        assert_eq!(rolling.argmin(&[3, 1, 2]).unwrap(), [None, Some(1), Some(1)]);
        assert!(rolling.min(&[3, 1, 2]).unwrap_err().to_string().contains("argmin"));
    }
    assert_eq!(Rolling::new(3).align(Align::Center).min_count(2).min(&[3, 1, 2]).unwrap(), [1; 3]);
}

#[test]
fn the_next_smaller_value() {
    let mut rng = Rng::with_seed(5);
    for len in [0, 1, 2, 17, 63, 64, 65, 80, 81, 512, 530, 3000] {
        for round in 0..24 {
            let (inclusive, backward) = (round & 1 == 1, round & 2 == 2);
            let values = values(len, &mut rng);
            let expected = Vec::from_iter((0..len).map(|row| {
                let passes = |&at: &usize| {
                    values[at] < values[row] || inclusive && values[at] == values[row]
                };
                if backward { (0..row).rfind(passes) } else { (row + 1..len).find(passes) }
            }));
            let search = NextSearch::new().inclusive(inclusive).backward(backward);
            let negated: Vec<f32> = values.iter().map(|&value| -value as f32).collect();
            assert_eq!(search.smaller(&values).unwrap(), expected);
            assert_eq!(search.greater(&negated).unwrap(), expected);
            let (integers, mut found) = (WithNulls::new(&values, |x| x as i64), vec![0; len]);
            search.positions(&integers, Direction::Min, &mut found).unwrap();
            assert!(found.iter().map(|&at| usize::try_from(at).ok()).eq(expected));
        }
    }
}
