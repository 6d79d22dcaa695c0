//! The largest load of the request's shape that is served in full, beside the request's solar.

use std::ops::Range;

use super::result::LoadCapacity;
use super::search::{Question, Search};
use crate::case::{Case, figure};
use crate::dispatch::SolveError;
use crate::physics::{Schedule, TOLERANCE, when};
use crate::report::round;
use crate::study::simulate::installed_mw;

/// The load as a fraction of its peak.
struct Load<'a>(&'a [f64]);

impl Question for Load<'_> {
    fn ceiling(&self, case: &Case) -> (f64, &'static str) {
        let peak_that_fits = |(step, fraction): (usize, &f64)| {
            (installed_mw(case, step) - case.required_reserve(step).up_mw).max(0.0) / fraction
        };
        let loaded = self.0.iter().enumerate().filter(|&(_, &fraction)| fraction > 0.0);
        match loaded.map(peak_that_fits).fold(f64::INFINITY, f64::min) {
            peak_mw if peak_mw > case.max_export_mw => (case.max_export_mw, "A larger load would pass max_export_mw."),
            peak_mw if case.reserve_up_mw.is_some() => {
                (peak_mw, "A larger load and the upward reserve would pass the power that is installed.")
            }
            peak_mw => (peak_mw, "A larger load would pass the power that is installed."),
        }
    }

    fn resize(&self, case: &mut Case, mw: f64) {
        case.load_mw = Some(self.0.iter().map(|fraction| fraction * mw).collect());
    }

    fn failure(&mut self, case: &Case, schedule: &Schedule, mut new: Range<usize>) -> Option<String> {
        if let Some(step) = new.clone().find(|&step| schedule.unserved_mw[step] > TOLERANCE) {
            return Some(format!("load first goes unserved {}", when(case, step)));
        }
        let step = new.find(|&step| case.has_reserves() && schedule.reserve_shortfall(case, step).up_mw > TOLERANCE)?;
        Some(format!("the upward reserve first falls short {}", when(case, step)))
    }
}

pub fn largest(search: &mut Search, shape: &[f64], own_peak_mw: f64) -> Result<LoadCapacity, SolveError> {
    let found = search.largest(&mut Load(shape), TOLERANCE)?;
    let peak_mw = found.best.map(|trial| trial.mw);
    let hours_at_peak = search.period.case.step_hours() * shape.iter().sum::<f64>();
    Ok(LoadCapacity {
        peak_mw,
        scale: peak_mw.map(|peak_mw| round(peak_mw / own_peak_mw)),
        energy_mwh: peak_mw.map(|peak_mw| round(peak_mw * hours_at_peak)),
        limited_by: found.limited_by,
        trials: found.trials,
    })
}

pub fn sentence(load: &LoadCapacity) -> String {
    let answer = match load.peak_mw.zip(load.scale) {
        Some((peak_mw, scale)) => {
            format!("The cascade serves a load with a peak of {} MW, {scale:.3} times the request's.", figure(peak_mw))
        }
        None => "No load was found that the cascade serves in full.".to_owned(),
    };
    format!("{answer} {}", load.limited_by)
}
