//! The statistics that studies share.

/// Pearson's correlation of the pairs in which neither is NaN, and their number. None of fewer than three pairs, or
/// if one side is constant.
pub fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> (Option<f64>, usize) {
    let mut pairs = pairs.filter(|(x, y)| !x.is_nan() && !y.is_nan()).peekable();
    // Sums about the first pair lose no digits to a large mean, and are exactly zero for a constant.
    let (x0, y0) = pairs.peek().copied().unwrap_or_default();
    let (mut count, mut sums) = (0, [0.0; 5]);
    for (x, y) in pairs.map(|(x, y)| (x - x0, y - y0)) {
        count += 1;
        sums = [sums[0] + x, sums[1] + y, sums[2] + x * x, sums[3] + y * y, sums[4] + x * y];
    }
    let [x, y, xx, yy, xy] = sums.map(|sum| sum / count as f64);
    let spread = ((xx - x * x) * (yy - y * y)).sqrt();
    ((count >= 3 && spread > 0.0).then(|| ((xy - x * y) / spread).clamp(-1.0, 1.0)), count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn correlates_what_is_there_and_nothing_with_a_constant() {
        let pairs = [(1.0, 1.0), (2.0, 3.0), (f64::NAN, 9.0), (3.0, 2.0)];
        let (value, count) = correlation(pairs.into_iter().map(|(x, y)| (x + 1e9, y)));
        assert!((value.unwrap() - 0.5).abs() < 1e-12);
        assert_eq!(count, 3);
        assert_eq!(correlation(pairs.into_iter().map(|(x, _)| (x, 0.1))).0, None);
    }
}
