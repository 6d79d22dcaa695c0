//! Seeded chance, from which the property tests draw their requests.

use fastrand::Rng;

pub struct Dice(pub Rng);

impl Dice {
    pub fn with_seed(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.f64() < probability
    }

    pub fn between(&mut self, min: f64, max: f64) -> f64 {
        min + (max - min) * self.0.f64()
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    pub fn series(&mut self, steps: usize, min: f64, max: f64) -> Vec<f64> {
        (0..steps).map(|_| self.between(min, max)).collect()
    }
}
