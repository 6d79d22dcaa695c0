//! A piecewise linear function that is level beyond its ends.

use std::sync::Arc;

/// At least one point, with strictly rising x. Copies share the points.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    points: Arc<[(f64, f64)]>,
}

impl Curve {
    pub fn new(points: Vec<(f64, f64)>) -> Self {
        debug_assert!(!points.is_empty() && points.is_sorted_by(|a, b| a.0 < b.0));
        Self { points: points.into() }
    }

    pub fn constant(y: f64) -> Self {
        Self { points: Arc::new([(0.0, y)]) }
    }

    pub fn highest(&self) -> f64 {
        self.points.iter().map(|point| point.1).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    pub fn is_constant(&self) -> bool {
        self.points.iter().all(|point| point.1 == self.points[0].1)
    }

    pub fn at(&self, x: f64) -> f64 {
        let above = self.points_up_to(x);
        let (x0, y0) = self.points[above.saturating_sub(1)];
        y0 + self.slope_below_point(above) * (x - x0)
    }

    /// The slope just above `x`.
    pub fn slope_at(&self, x: f64) -> f64 {
        self.slope_below_point(self.points_up_to(x))
    }

    fn slope_below_point(&self, above: usize) -> f64 {
        if above == 0 || above == self.points.len() {
            return 0.0;
        }
        let ((x0, y0), (x1, y1)) = (self.points[above - 1], self.points[above]);
        (y1 - y0) / (x1 - x0)
    }

    /// The corners of the curve from `from` to `to`, both ends included.
    pub fn between(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let inner = self.points.iter().copied().filter(move |&(x, _)| from < x && x < to);
        let last = (to > from).then(|| (to, self.at(to)));
        std::iter::once((from, self.at(from))).chain(inner).chain(last)
    }

    /// For a curve that never falls: the least x at which it reaches `y`. Infinite beyond its ends.
    pub fn first_reaching(&self, y: f64) -> f64 {
        self.crossing(self.points.partition_point(|point| point.1 < y), y)
    }

    /// For a curve that never falls: the greatest x at which it is at most `y`. Infinite beyond its ends.
    pub fn last_within(&self, y: f64) -> f64 {
        self.crossing(self.points.partition_point(|point| point.1 <= y), y)
    }

    fn crossing(&self, above: usize, y: f64) -> f64 {
        if above == 0 {
            return f64::NEG_INFINITY;
        }
        let Some(&(x1, y1)) = self.points.get(above) else { return f64::INFINITY };
        let (x0, y0) = self.points[above - 1];
        x0 + (x1 - x0) * (y - y0) / (y1 - y0)
    }

    fn points_up_to(&self, x: f64) -> usize {
        self.points.partition_point(|point| point.0 <= x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_a_level_stretch() -> Curve {
        Curve::new(vec![(0.0, 10.0), (2.0, 14.0), (4.0, 14.0), (8.0, 16.0)])
    }

    #[test]
    fn interpolates_and_is_level_beyond_its_ends() {
        assert_eq!([-5.0, 1.0, 3.0, 6.0, 99.0].map(|x| with_a_level_stretch().at(x)), [10.0, 12.0, 14.0, 15.0, 16.0]);
    }

    #[test]
    fn inverts_to_either_end_of_a_level_stretch() {
        let curve = with_a_level_stretch();
        assert_eq!((curve.first_reaching(14.0), curve.last_within(14.0)), (2.0, 4.0));
        assert_eq!((curve.first_reaching(10.0), curve.last_within(16.0)), (f64::NEG_INFINITY, f64::INFINITY));
    }
}
