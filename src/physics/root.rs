//! Two searches along one number.

use crate::case::Range;

const MOST_ROUNDS: usize = 200;

/// Where a rising function comes within `tolerance` of zero. Without such a place: the nearer end of `range`, or the
/// lower side of the jump across zero.
///
/// False position by the Illinois rule: a nearly linear function, as power is of discharge, takes a few calls.
/// Where that is slow to close in, as on a level stretch, every fourth round is a bisection.
pub fn root(range: Range, tolerance: f64, mut rising: impl FnMut(f64) -> f64) -> f64 {
    let mut low = (range.min, rising(range.min));
    if low.1 >= -tolerance {
        return low.0;
    }
    let mut high = (range.max, rising(range.max));
    if high.1 <= tolerance {
        return high.0;
    }
    let (mut last_value, mut earlier_width) = (0.0, range.width());
    for round in 1..=MOST_ROUNDS {
        let width = high.0 - low.0;
        let is_slow = round % 4 == 0 && width > std::mem::replace(&mut earlier_width, width) / 4.0;
        let x = low.0 + width * if is_slow { 0.5 } else { low.1 / (low.1 - high.1) };
        let value = rising(x);
        if value.abs() <= tolerance {
            return x;
        }
        let (moved, kept) = if value < 0.0 { (&mut low, &mut high) } else { (&mut high, &mut low) };
        *moved = (x, value);
        if value * last_value > 0.0 {
            kept.1 /= 2.0;
        }
        last_value = value;
    }
    low.0
}

/// The last number in `range` for which something holds that holds up to a point and never after.
pub fn last_where(range: Range, mut holds: impl FnMut(f64) -> bool) -> f64 {
    if holds(range.max) {
        return range.max;
    }
    let (mut low, mut high) = (range.min, range.max);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = low.midpoint(high);
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    const RANGE: Range = Range::new(0.0, 10.0);

    #[test]
    fn finds_a_cube_root_and_a_root_after_a_level_stretch() {
        assert!((root(RANGE, 1e-12, |x| x.powi(3) - 8.0) - 2.0).abs() < 1e-12);
        assert!((root(RANGE, 1e-12, |x| (x - 9.0).max(0.0) - 1e-6) - 9.000_001).abs() < 1e-11);
    }

    #[test]
    fn without_a_root_takes_the_nearer_end_or_the_lower_side_of_the_jump() {
        assert_eq!([root(RANGE, 0.0, |x| x + 1.0), root(RANGE, 0.0, |x| x - 11.0)], [0.0, 10.0]);
        let below_jump = root(RANGE, 1e-9, |x| if x < 3.0 { -1.0 } else { 1.0 });
        assert!((2.999_999..3.0).contains(&below_jump), "{below_jump}");
    }

    #[test]
    fn finds_where_a_condition_ends() {
        assert!((last_where(RANGE, |x| x * x <= 2.0) - 2.0_f64.sqrt()).abs() < 1e-14);
        assert_eq!([last_where(RANGE, |_| true), last_where(RANGE, |_| false)], [10.0, 0.0]);
    }
}
