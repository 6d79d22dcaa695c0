//! What the water that is left is worth: a reservoir's final volume, with the water on its way there.

use std::sync::Arc;

/// A concave, piecewise linear function of one reservoir's water, through zero.
#[derive(Clone, Debug, PartialEq)]
pub struct WaterValue {
    slopes: Arc<[(f64, f64)]>,
}

/// All the water left is worth at most constant + Σ slope·water.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub constant: f64,
    /// (plant index, slope)
    pub per_hm3: Vec<(usize, f64)>,
}

impl WaterValue {
    pub fn flat(per_hm3: f64) -> Self {
        Self { slopes: Arc::new([(0.0, per_hm3)]) }
    }

    /// From (volume in hm³, value per hm³ from there up), with rising volumes. The first value holds from zero.
    pub fn table(mut slopes: Vec<(f64, f64)>) -> Self {
        slopes[0].0 = 0.0;
        Self { slopes: slopes.into() }
    }

    /// (volume in hm³, value per hm³ from there up to the next). The first starts at zero, and holds below it too.
    pub fn slopes(&self) -> &[(f64, f64)] {
        &self.slopes
    }

    pub fn of(&self, water_hm3: f64) -> f64 {
        let kinks = self.slopes.windows(2).map(|pair| (pair[1].1 - pair[0].1) * (water_hm3 - pair[1].0).max(0.0));
        self.slopes[0].1 * water_hm3 + kinks.sum::<f64>()
    }
}
