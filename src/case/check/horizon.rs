//! The horizon and what is expected in it: the number of steps, and the forecasts.

use indexmap::IndexMap;
use jiff::tz::TimeZone;

use super::site::{FLOW_M3S, FRACTION, POWER_MW, Site};
use super::{Check, Kind};
use crate::case::wire::{Forecast, PlantSpec, RunningSeries, Series, WaterwaySpec};
use crate::case::{FaultCode, Range, Start, WarningCode, figure};

/// Wide enough for any currency.
pub const PRICE_PER_MWH: Range = Range::new(-1e9, 1e9);
const INFLOW_M3S: Range = Range::new(-FLOW_M3S.max, FLOW_M3S.max);

/// The steps that are planned.
pub struct Horizon {
    /// With the lookahead.
    pub steps: usize,
    pub lookahead_steps: usize,
    pub step_minutes: u32,
    pub start: Option<Start>,
    pub zone: Option<TimeZone>,
    /// If the number of steps is not known or past a limit, one step stands in for the other checks.
    pub is_known: bool,
}

impl Horizon {
    /// Past the end of a list, the value of 24 hours earlier, or else the last. None only for an empty list.
    pub fn value(&self, series: &Series, step: usize) -> Option<f64> {
        series.repeated_daily(step, self.step_minutes).or(series.values().last().copied())
    }

    /// One value a step; `default` for no series.
    pub fn in_full(&self, series: Option<&Series>, default: f64) -> Vec<f64> {
        let Some(series) = series else { return vec![default; self.steps] };
        (0..self.steps).map(|step| self.value(series, step).unwrap_or(default)).collect()
    }

    pub fn final_step(&self) -> usize {
        self.steps - self.lookahead_steps - 1
    }
}

impl Forecast {
    /// The series of the whole system that are given, each with its field and its range.
    fn system_series(&self) -> impl Iterator<Item = (&'static str, &Series, Range)> {
        [
            ("load_mw", &self.load_mw, POWER_MW),
            ("solar_mw", &self.solar_mw, POWER_MW),
            ("solar_capacity_factor", &self.solar_capacity_factor, FRACTION),
            ("price_per_mwh", &self.price_per_mwh, PRICE_PER_MWH),
            ("reserve_up_mw", &self.reserve_up_mw, POWER_MW),
            ("reserve_down_mw", &self.reserve_down_mw, POWER_MW),
        ]
        .into_iter()
        .filter_map(|(field, series, range)| Some((field, series.as_ref()?, range)))
    }
}

/// A series that is a list, and so has a say in the number of steps.
struct List<'a> {
    site: Site<'a>,
    /// Empty where the site is the series.
    field: &'static str,
    name: &'static str,
    length: usize,
}

impl<'a> Check<'a> {
    pub(super) fn horizon(&mut self) -> Horizon {
        let lookahead_steps = self.request.lookahead_steps.filter(|_| self.faults.is_sound("/lookahead_steps"));
        let zone = self.zone();
        let steps_of_days = self.steps_of_days(zone.as_ref());
        let has_fault_in_days = self.request.days.is_some() && steps_of_days.is_none();
        let steps = if has_fault_in_days { None } else { self.steps(steps_of_days, lookahead_steps.unwrap_or(0)) };
        Horizon {
            steps: steps.unwrap_or(1),
            lookahead_steps: steps.and(lookahead_steps).unwrap_or(0),
            step_minutes: self.request.step_minutes_or_default(),
            start: self.start(steps.unwrap_or(0)),
            zone,
            is_known: steps.is_some(),
        }
    }

    /// With the lookahead. None if it is not known, or past a limit.
    fn steps(&mut self, steps_of_days: Option<usize>, lookahead_steps: usize) -> Option<usize> {
        let lists = self.lists();
        let mut votes: IndexMap<usize, (usize, &List)> = IndexMap::new();
        for list in lists.iter().filter(|list| list.length > 0) {
            votes.entry(list.length).or_insert((0, list)).0 += 1;
        }
        let commonest = votes.values().rev().max_by_key(|(count, _)| count).map(|&(_, list)| list);
        let given = steps_of_days.or(self.request.steps.filter(|_| self.faults.is_sound("/steps")));
        let source = match (given, commonest) {
            (Some(steps), _) => Some((steps, if steps_of_days.is_some() { "/days" } else { "/steps" }.to_owned())),
            (None, Some(list)) => Some((list.length, list.site.pointer_to(list.field))),
            (None, None) => None,
        };
        let longer_by = if given.is_some() { lookahead_steps } else { 0 };
        for List { site, field, name, length } in &lists {
            match &source {
                _ if *length == 0 => {
                    site.fault(FaultCode::WrongLength, field, &format!("{name} is an empty list."), self.faults);
                }
                Some((steps, pointer)) if !(*steps..=steps + longer_by).contains(length) => {
                    let more = match (lookahead_steps, given) {
                        (0, _) => String::new(),
                        (_, Some(_)) => format!(" With the lookahead, a list may have up to {}.", steps + longer_by),
                        (_, None) => " Give steps if some lists go on into the lookahead.".to_owned(),
                    };
                    let detail = format!("{name} has {length} values, but {pointer} gives {steps} steps.{more}");
                    site.fault(FaultCode::WrongLength, field, &detail, self.faults);
                }
                _ => {}
            }
        }
        if source.is_none() && self.faults.is_sound("/forecast") && self.faults.is_sound("/limits") {
            self.faults.add(
                FaultCode::MissingField,
                "/steps",
                "No series is a list, so the number of steps is not known: give steps.",
            );
        }
        let (steps, pointer) = source?;
        let kept = self.size_excess(steps).map(|detail| (pointer, detail));
        let excess = kept.or_else(|| Some(("/lookahead_steps".to_owned(), self.size_excess(steps + lookahead_steps)?)));
        excess.map_or(Some(steps + lookahead_steps), |(pointer, detail)| {
            self.faults.add(FaultCode::OverLimit, pointer, detail);
            None
        })
    }

    fn lists(&self) -> Vec<List<'a>> {
        let (forecast, mut lists) = (&self.request.forecast, Vec::new());
        let mut add = |site: &dyn Fn() -> Site<'a>, field, name, series: &Series| {
            if let Series::List(values) = series {
                lists.push(List { site: site(), field, name, length: values.len() });
            }
        };
        for (field, series, _) in forecast.system_series() {
            add(&|| Site::at("/forecast"), field, field, series);
        }
        for (id, series) in forecast.inflow_m3s.iter().flatten() {
            add(&|| Site::entry("/forecast/inflow_m3s", id), "", "inflow_m3s", series);
        }
        for (id, limits) in self.request.limits.iter().flatten() {
            for (field, series, ..) in limits.given() {
                add(&|| Site::entry("/limits", id), field, field, series);
            }
        }
        for (id, limits) in self.request.limits.iter().flatten() {
            if let Some(RunningSeries::List(states)) = &limits.running {
                let site = Site::entry("/limits", id);
                lists.push(List { site, field: "running", name: "running", length: states.len() });
            }
        }
        lists
    }

    fn size_excess(&self, steps: usize) -> Option<String> {
        let (plants, size) = (self.roster.members().count(), self.size);
        // Water on its way takes as much room as steps do.
        let steps_per_hour = 60.0 / f64::from(self.request.step_minutes_or_default());
        let travel = self.roster.plants.iter().flat_map(PlantSpec::reaches);
        let travel = travel.chain(self.roster.waterways.iter().map(WaterwaySpec::reach)).flatten();
        let lags = travel.map(|reach| reach.travel_time_h.min(size.max_travel_time_h) * steps_per_hour).sum::<f64>();
        let (most_steps, limit) = (size.max_steps, size.max_plant_steps);
        if steps > most_steps {
            Some(format!("The request has {steps} steps: the limit max_steps is {most_steps}."))
        } else if plants.saturating_mul(steps) > limit {
            Some(format!("The request has {plants} plants × {steps} steps: the limit max_plant_steps is {limit}."))
        } else if lags > limit as f64 {
            Some(format!("The travel times add up to {lags:.0} steps: the limit max_plant_steps is {limit}."))
        } else {
            None
        }
    }

    pub(super) fn forecast(&mut self) {
        let (forecast, site) = (&self.request.forecast, Site::at("/forecast"));
        for (field, series, range) in forecast.system_series() {
            site.check_range(field, field, series, range, self.faults);
        }
        for (id, series) in forecast.inflow_m3s.iter().flatten() {
            self.roster.find_key("/forecast/inflow_m3s", id, Kind::PLANT, self.faults);
            Site::entry("/forecast/inflow_m3s", id).check_range("", "inflow_m3s", series, INFLOW_M3S, self.faults);
        }
        self.solar(&site);
    }

    fn solar(&mut self, site: &Site) {
        let (forecast, capacity_mw) = (&self.request.forecast, self.request.cascade.solar_capacity_mw);
        match (&forecast.solar_mw, &forecast.solar_capacity_factor, capacity_mw) {
            (Some(_), Some(_), _) => {
                site.fault(
                    FaultCode::Conflict,
                    "solar_capacity_factor",
                    "Give solar_mw or solar_capacity_factor, not both.",
                    self.faults,
                );
            }
            (None, Some(_), None) => self.faults.add(
                FaultCode::MissingField,
                "/cascade/solar_capacity_mw",
                "solar_capacity_mw is missing, and the forecast's solar_capacity_factor is a fraction of it.",
            ),
            (None, None, Some(capacity_mw)) if capacity_mw > 0.0 => {
                self.warnings.push(WarningCode::NoEffect.says(format!(
                    "The cascade has {} MW of solar, but the forecast gives none: solar is taken as zero.",
                    figure(capacity_mw)
                )));
            }
            (Some(solar_mw), None, Some(capacity_mw)) => {
                let peak_mw = solar_mw.values().iter().copied().fold(0.0, f64::max);
                if peak_mw > capacity_mw {
                    let (peak, capacity) = (figure(peak_mw), figure(capacity_mw));
                    self.warnings.push(
                        WarningCode::DataDisagree
                            .says(format!("solar_mw reaches {peak} MW, above solar_capacity_mw of {capacity}.")),
                    );
                }
            }
            _ => {}
        }
    }
}
