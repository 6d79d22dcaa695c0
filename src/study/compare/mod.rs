//! Named variants of one simulation, side by side.

mod parallel;
mod result;
#[cfg(test)]
mod tests;
mod variant;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::Control;
use super::simulate::{Period, Rolling, SimulateRequest, steps_a_day};
use super::statistics::correlation;
use crate::case::{FaultCode, Faults, Series, SizeLimits, Warning, quoted, read_checked};
use crate::dispatch::{Outcome, SolveError, Stop, Termination};
use crate::report::{SolverInfo, round, step_time};
pub use result::{CompareResult, VariantResult};
use variant::Variant;

/// A simulation, and the variants of it to compare. A period of one window compares single dispatches.
#[derive(Clone, Debug, Deserialize, ToSchema)]
pub struct CompareRequest {
    #[serde(flatten)]
    base: SimulateRequest,
    /// Each is the request with some fields replaced. Changes are measured against the first.
    #[schema(min_items = 1, example = json!([{"name": "today"}, {"name": "100 MW of solar", "solar_capacity_mw": 100}]))]
    variants: Vec<Variant>,
}

/// A checked [`CompareRequest`]. A variant's case exists only while it runs, so memory grows with the workers.
pub struct Comparison {
    request: CompareRequest,
    size: SizeLimits,
    pub base: Period,
}

impl Comparison {
    pub fn read(body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        read_checked(body, |request: CompareRequest, faults| {
            let of_the_shape = faults.clone();
            let base = request.base.check_into(size, faults);
            request.check_variants(&of_the_shape, size, faults);
            Some(Self { base: base?, request, size: size.clone() })
        })
    }

    pub fn run(&self, control: &Control) -> Result<CompareResult, SolveError> {
        let (started, case) = (Instant::now(), &self.base.case);
        let stop = control.stop.within(case.options.time_limit);
        let steps_done = AtomicUsize::new(0);
        let on_progress = |steps: usize| {
            let done = steps + steps_done.fetch_add(steps, Ordering::Relaxed);
            (control.progress)(done as f64 / (case.steps * self.request.variants.len()) as f64);
        };
        let begun = AtomicUsize::new(0);
        let runs = parallel::map(&self.request.variants, control, |variant| {
            let before = begun.fetch_add(1, Ordering::Relaxed);
            let share = stop.for_one_of(self.request.variants.len() - before, before, started.elapsed());
            self.run_one(variant, &share, on_progress)
        });
        let (mut variants, efforts): (Vec<_>, Vec<_>) = runs.into_iter().collect::<Result<_, _>>()?;
        let termination = efforts.iter().map(|effort| effort.0).max().unwrap_or(Termination::Converged);
        VariantResult::set_changes(&mut variants);
        let trace_steps: Vec<usize> = self.trace_stretches().iter().map(|steps| steps.start).collect();
        Ok(CompareResult {
            outcome: variants.iter().map(|variant| variant.outcome).max().unwrap_or(Outcome::Undetermined),
            variants,
            trace_time: trace_steps.iter().map(|&step| step_time(case, step)).collect(),
            trace_steps,
            inflow_solar_correlation: self.inflow_solar_correlation().map(round),
            warnings: Warning::sentences(&case.warnings),
            coded_warnings: case.warnings.clone(),
            solver: SolverInfo::new(termination, efforts.iter().map(|effort| effort.1).sum(), started.elapsed()),
        })
    }

    /// The variant's row, how its searches ended, and the LPs that they took.
    fn run_one(
        &self,
        variant: &Variant,
        stop: &Stop,
        on_progress: impl Fn(usize),
    ) -> Result<(VariantResult, (Termination, usize)), SolveError> {
        let (request, mut faults) = (variant.applied_to(&self.request.base), Faults::default());
        let period =
            request.check_into(&self.size, &mut faults).ok_or_else(|| SolveError::Failed(faults.to_string()))?;
        let (mut rolling, mut reported) = (Rolling::new(&period).sharing_time(), 0);
        while let Some(steps) = rolling.advance(stop)? {
            on_progress(steps.end - std::mem::replace(&mut reported, steps.end));
        }
        on_progress(period.case.steps - reported);
        let mut row = VariantResult::of(variant, &request, &rolling, &self.trace_stretches());
        row.coded_warnings.retain(|warning| !self.base.case.warnings.contains(warning));
        row.warnings = Warning::sentences(&row.coded_warnings);
        Ok((row, (rolling.termination, rolling.lp_count())))
    }

    /// A point a window, or a point a step if there is only one window.
    fn trace_stretches(&self) -> Vec<Range<usize>> {
        let windows: Vec<_> = self.base.windows().collect();
        if windows.len() > 1 { windows } else { (0..self.base.case.steps).map(|step| step..step + 1).collect() }
    }

    /// Of whole days, since within a day the sun follows the clock and not the weather.
    fn inflow_solar_correlation(&self) -> Option<f64> {
        let (case, forecast) = (&self.base.case, &self.request.base.dispatch.forecast);
        let Series::List(solar) = forecast.solar_capacity_factor.as_ref().or(forecast.solar_mw.as_ref())? else {
            return None;
        };
        let inflow_m3s: Vec<f64> =
            (0..case.steps).map(|step| case.plants.iter().map(|plant| plant.inflow_m3s[step]).sum()).collect();
        let daily = |series: &[f64]| -> Vec<f64> {
            series.chunks_exact(steps_a_day(case)).map(|day| day.iter().sum()).collect()
        };
        correlation(daily(&inflow_m3s).into_iter().zip(daily(solar))).0
    }
}

impl CompareRequest {
    fn check_variants(&self, of_the_shape: &Faults, size: &SizeLimits, faults: &mut Faults) {
        let (count, limit) = (self.variants.len(), size.max_variants);
        if count > limit {
            return faults.add(
                FaultCode::OverLimit,
                "/variants",
                format!("There are {count} variants: the limit max_variants is {limit}."),
            );
        }
        let of_the_base = faults.clone();
        for (index, variant) in self.variants.iter().enumerate() {
            let pointer = format!("/variants/{index}");
            if let Some(first) = self.variants[..index].iter().position(|other| other.name == variant.name) {
                let detail = format!("The name {} is that of variant {first} too.", quoted(&variant.name));
                faults.add(FaultCode::InvalidId, format!("{pointer}/name"), detail);
            }
            let mut found = of_the_shape.clone();
            variant.check_into(&self.base, size, &mut found);
            // A fault of the base is listed once, and may show in other words under a scaled load or solar.
            for fault in found.iter().filter(|fault| of_the_base.is_sound(&fault.pointer)) {
                let detail = format!("Variant {}: {}", quoted(&variant.name), fault.detail);
                faults.add(fault.code, format!("{pointer}{}", Variant::cause_of(&fault.pointer)), detail);
            }
        }
    }
}
