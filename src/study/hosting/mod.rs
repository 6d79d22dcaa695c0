//! Hosting capacity: the largest load that is served in full, and the most solar that is not curtailed too much.
//! Each is a bisection over whole simulations.

mod load;
mod result;
mod search;
mod solar;
#[cfg(test)]
mod tests;

use std::time::Instant;

use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::Control;
use super::simulate::{Period, SimulateRequest};
use super::solar::{SOLAR_SHAPE, solar_shape};
use crate::case::{FaultCode, Faults, SizeLimits, Warning, WarningCode, read_checked};
use crate::dispatch::SolveError;
use crate::report::{SolverInfo, round};
pub use result::HostingResult;
use search::Search;

/// The paper's rule of thumb for transformers: solar of at most this many times the hydro rating.
const RULE_OF_THUMB: f64 = 1.2;

/// A simulation whose load and solar are scaled, one at a time, to the most that the cascade can host.
#[derive(Clone, Debug, Deserialize, ToSchema)]
pub struct HostingRequest {
    #[serde(flatten)]
    base: SimulateRequest,
    /// The most that may be curtailed, as a fraction of the solar energy on offer. Default 0.05.
    #[schema(example = 0.05, minimum = 0, exclusive_maximum = 1)]
    max_curtailed_share: Option<f64>,
    /// How closely the answers are found, in MW. Default 1.
    #[schema(example = 1, minimum = 0.001, maximum = 10_000_000)]
    tolerance_mw: Option<f64>,
}

/// A checked [`HostingRequest`].
pub struct Hosting {
    pub period: Period,
    /// The load as a fraction of its peak, and that peak in MW.
    load: Option<(Vec<f64>, f64)>,
    /// The solar power of each MW installed.
    solar_shape: Option<Vec<f64>>,
    max_curtailed_share: f64,
    tolerance_mw: f64,
}

impl Hosting {
    pub fn read(body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        read_checked(body, |request: HostingRequest, faults| {
            let mut period = request.base.check_into(size, faults)?;
            let case = &mut period.case;
            // A load that is too large then shows as unserved, and costs no diagnosis.
            case.options.allow_shortfall = true;
            if std::mem::take(&mut case.options.best_effort) {
                case.warnings.push(
                    WarningCode::NoEffect
                        .says("best_effort is not used: a size is hosted only if it keeps every limit."),
                );
            }
            let load = case.load_mw.as_ref().and_then(|load_mw| {
                let peak_mw = load_mw.iter().copied().fold(0.0, f64::max);
                (peak_mw > 0.0).then(|| (load_mw.iter().map(|mw| mw / peak_mw).collect(), peak_mw))
            });
            let solar_shape = solar_shape(&request.base.dispatch)
                .and_then(|(series, capacity_mw)| {
                    (0..case.steps).map(|step| Some(series.at(step)? / capacity_mw)).collect()
                })
                .filter(|shape: &Vec<f64>| shape.iter().any(|&factor| factor > 0.0));
            if load.is_none() && (solar_shape.is_none() || case.max_export_mw.is_infinite()) {
                let detail = "There is nothing to host. Give a load_mw above zero, or solar and a max_export_mw.";
                faults.add(FaultCode::MissingField, "/forecast/load_mw", detail);
            } else if solar_shape.is_none() {
                case.warnings.push(
                    WarningCode::NoEffect
                        .says(format!("The forecast has no solar to scale, so only the load is. {SOLAR_SHAPE}")),
                );
            }
            Some(Self {
                period,
                load,
                solar_shape,
                max_curtailed_share: request.max_curtailed_share.unwrap_or(0.05),
                tolerance_mw: request.tolerance_mw.unwrap_or(1.0),
            })
        })
    }

    pub fn run(&self, control: &Control) -> Result<HostingResult, SolveError> {
        let (started, case) = (Instant::now(), &self.period.case);
        let questions = usize::from(self.load.is_some()) + usize::from(self.solar_shape.is_some());
        let mut search = Search::new(&self.period, control, self.tolerance_mw, questions);
        let hydro_rating_mw: f64 = case.plants.iter().map(|plant| plant.rating.max_power_mw).sum();
        let load =
            self.load.as_ref().map(|(shape, peak_mw)| load::largest(&mut search, shape, *peak_mw)).transpose()?;
        let solar = self.solar_shape.as_ref();
        let solar = solar.map(|shape| solar::most(&mut search, shape, self.max_curtailed_share, hydro_rating_mw));
        let solar = solar.transpose()?;
        let of_load = load.iter().map(load::sentence);
        let of_solar =
            solar.iter().flat_map(|solar| solar::sentences(solar, self.max_curtailed_share, hydro_rating_mw));
        let warnings: Vec<Warning> = case.warnings.iter().cloned().chain(search.warnings).collect();
        Ok(HostingResult {
            outcome: search.outcome,
            summary: of_load.chain(of_solar).collect(),
            hydro_rating_mw: round(hydro_rating_mw),
            rule_of_thumb_mw: round(RULE_OF_THUMB * hydro_rating_mw),
            load,
            solar,
            warnings: Warning::sentences(&warnings),
            coded_warnings: warnings,
            solver: SolverInfo::new(search.termination, search.lp_count, started.elapsed()),
        })
    }
}
