//! The highest point of a correlogram, and whether to believe it.

use crate::case::figure;

pub const NO_CORRELATION: &str = "the histories have too many gaps, or one of them is the same every day";

/// Standard errors by which a correlation must pass zero, or another correlation. Chance does that once in 100,000.
const SIGNIFICANT: f64 = 4.3;
/// Another peak above this share of the highest leaves the matter open.
const RIVAL_SHARE: f64 = 0.7;

pub struct Peak {
    pub lag: usize,
    pub correlation: f64,
    pub threshold: f64,
    /// The lag, moved towards a neighbour that takes part of the water.
    pub delay_steps: f64,
    /// The highest other peak that is more than an echo of this one: its lag and its correlation.
    rival: Option<(usize, f64)>,
    is_at_the_end: bool,
}

impl Peak {
    /// `before_zero` is the correlation at a lag of −1. `echoes` is that of the release with itself, by lag.
    pub fn find(
        before_zero: Option<f64>,
        correlations: &[Option<f64>],
        pairs: &[usize],
        echoes: &[f64],
    ) -> Option<Self> {
        let known = || correlations.iter().enumerate().filter_map(|(lag, value)| Some((lag, (*value)?)));
        let highest = |a: (usize, f64), b: (usize, f64)| if b.1 > a.1 { b } else { a };
        let (lag, correlation) = known().reduce(highest)?;
        let earlier = |lag: usize| lag.checked_sub(1).map_or(before_zero, |lag| correlations[lag]);
        let later = |lag: usize| correlations.get(lag + 1).copied().flatten();
        let is_a_peak = |&(lag, value): &(usize, f64)| earlier(lag) <= Some(value) && later(lag) <= Some(value);
        let threshold = SIGNIFICANT / (pairs[lag] as f64).sqrt();
        // A release with a rhythm repeats its peak at other lags. So each of two peaks counts for what the other
        // does not explain of it.
        let is_a_rival = |&(other_lag, other): &(usize, f64)| {
            let echo = echoes[other_lag.abs_diff(lag)].max(0.0);
            let (own_part, other_part) = (correlation - echo * other, other - echo * correlation);
            let is_in_doubt = other_part > RIVAL_SHARE * own_part || own_part <= threshold * (1.0 - echo * echo).sqrt();
            other_lag.abs_diff(lag) > 1 && other > RIVAL_SHARE * correlation && is_in_doubt
        };
        // A delay of n + f steps raises lags n and n + 1 by 1 − f and f above the lag on their other side.
        let shift = earlier(lag).zip(later(lag)).map_or(0.0, |(earlier, later)| {
            let (lean, floor) = (later - earlier, earlier.min(later));
            if lean.abs() > threshold { lean / (correlation - floor + lean.abs()) } else { 0.0 }
        });
        Some(Self {
            lag,
            correlation,
            threshold,
            delay_steps: (((lag as f64 + shift) * 10.0).round() / 10.0).max(0.0),
            rival: known().filter(is_a_peak).filter(is_a_rival).reduce(highest),
            is_at_the_end: lag + 1 == correlations.len(),
        })
    }

    /// Why the peak is not clear, if it is not.
    pub fn doubt(&self, step_hours: f64) -> Option<String> {
        let hours = |lag: usize| figure(lag as f64 * step_hours);
        let (own, correlation) = (hours(self.lag), self.correlation);
        if correlation < self.threshold {
            Some(format!("the highest correlation, {correlation:.2} at {own} h, could be chance"))
        } else if let Some((lag, rival)) = self.rival {
            Some(format!("{own} h has a correlation of {correlation:.2}, but {} h has {rival:.2}", hours(lag)))
        } else {
            self.is_at_the_end
                .then(|| format!("the correlation still rises at {own} h, the longest lag that was tried"))
        }
    }
}
