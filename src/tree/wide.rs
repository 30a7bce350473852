//! Sums with twice the precision of `f64`, so that the difference of two long sums is accurate.

/// The number `high + low`, where `low` is too small to change `high`.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub struct Wide {
    pub high: f64,
    pub low: f64,
}

/// A rounded sum, and exactly what the rounding lost (Knuth's two-sum).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

impl Wide {
    /// The sum with `term`, and whether it is exact.
    #[inline]
    pub fn plus(self, term: f64) -> (Self, bool) {
        let (high, carry) = two_sum(self.high, term);
        let (low, lost) = two_sum(self.low, carry);
        let (high, low) = two_sum(high, low);
        (Self { high, low }, lost == 0.0)
    }

    /// The difference, rounded to an `f64`.
    #[inline(always)]
    pub fn minus(self, other: Self) -> f64 {
        (self.high - other.high) + (self.low - other.low)
    }
}
