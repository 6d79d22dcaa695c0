//! An interval of real numbers.

/// Both ends included; an end that does not bind is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
}

impl Range {
    pub const ANY: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub const fn at_least(min: f64) -> Self {
        Self::new(min, f64::INFINITY)
    }

    pub const fn at_most(max: f64) -> Self {
        Self::new(f64::NEG_INFINITY, max)
    }

    pub fn around(centre: f64, radius: f64) -> Self {
        Self::new(centre - radius, centre + radius)
    }

    /// The least range that holds all the values.
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Self {
        let nothing = Self::new(f64::INFINITY, f64::NEG_INFINITY);
        values.into_iter().fold(nothing, |range, value| Self::new(range.min.min(value), range.max.max(value)))
    }

    /// The image under a function that never falls.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::new(function(self.min), function(self.max))
    }

    pub fn width(self) -> f64 {
        self.max - self.min
    }

    /// Unlike `f64::clamp`, never panics: in an empty range the maximum wins.
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.min).min(self.max)
    }

    /// Empty (minimum above maximum) if the two do not meet.
    pub fn intersect(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    /// Like `intersect`, but never empty: if the two do not meet, the point of this range nearest to the other.
    pub fn narrowed_to(self, other: Self) -> Self {
        Self::spanning([self.clamp(other.min), self.clamp(other.max)])
    }
}

/// The range of a sum of numbers, one from each range.
impl std::iter::Sum for Range {
    fn sum<I: Iterator<Item = Self>>(ranges: I) -> Self {
        ranges.fold(Self::point(0.0), |sum, range| Self::new(sum.min + range.min, sum.max + range.max))
    }
}
