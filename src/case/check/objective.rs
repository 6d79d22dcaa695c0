//! The objective, what it needs of the forecast, and the options.

use indexmap::IndexMap;

use super::curves::{NamedCurve, Trend};
use super::horizon::PRICE_PER_MWH;
use super::site::Site;
use super::{Check, Kind};
use crate::case::wire::{DispatchRequest, ObjectiveSpec, Series, WaterValueSpec};
use crate::case::{FaultCode, Objective, Range, WarningCode, figure};

const HEAD_WEIGHT: Range = Range::new(0.0, 1e6);
const WATER_VALUE_PER_HM3: Range = Range::new(-1e12, 1e12);

impl DispatchRequest {
    pub(super) fn objective_kind(&self) -> Objective {
        self.objective.as_ref().map_or(Objective::MaxHead, |objective| objective.kind)
    }
}

impl ObjectiveSpec {
    /// The three ways to value water, each with whether it is given.
    fn water_values(&self) -> [(&'static str, bool); 3] {
        [
            ("water_value_per_hm3", has_entries(self.water_value_per_hm3.as_ref())),
            ("water_value_per_mwh", self.water_value_per_mwh.is_some()),
            ("cuts", self.cuts.is_some()),
        ]
    }
}

fn has_entries<T>(by_id: Option<&IndexMap<String, T>>) -> bool {
    by_id.is_some_and(|by_id| !by_id.is_empty())
}

impl Check<'_> {
    pub(super) fn objective_and_options(&mut self) {
        let request = self.request;
        if let Some(objective) = &request.objective {
            self.by_id("/objective", "weights", objective.weights.as_ref(), Kind::PLANT, HEAD_WEIGHT);
            let battery_values = objective.battery_value_per_mwh.as_ref();
            self.by_id("/objective", "battery_value_per_mwh", battery_values, Kind::BATTERY, PRICE_PER_MWH);
            self.water_values(objective);
        }
        if self.faults.is_sound("/objective/kind") {
            self.load_or_prices();
            match &request.objective {
                Some(objective) if objective.kind.counts_money() => self.money(objective),
                objective => self.no_money(objective.as_ref()),
            }
        }
        let (options, limit_s) = (request.options.unwrap_or_default(), self.size.max_solve_time_s);
        if let Some(seconds) = options.time_limit_s.filter(|&s| s > limit_s) {
            let detail =
                format!("time_limit_s is {}: the limit max_solve_time_s is {}.", figure(seconds), figure(limit_s));
            self.faults.add(FaultCode::OverLimit, "/options/time_limit_s", detail);
        }
        if options.steadiness_mm.is_some() && request.objective_kind() != Objective::MaxHead {
            self.warnings
                .push(WarningCode::NoEffect.says("steadiness_mm only counts under max_head, and has no effect here."));
        }
    }

    fn by_id(
        &mut self,
        object: &str,
        field: &str,
        values: Option<&IndexMap<String, f64>>,
        kinds: &[Kind],
        allowed: Range,
    ) {
        let parent = format!("{object}/{field}");
        for (id, &value) in values.into_iter().flatten() {
            self.roster.find_key(&parent, id, kinds, self.faults);
            Site::entry(&parent, id).check_range("", field, &Series::Constant(value), allowed, self.faults);
        }
    }

    fn water_values(&mut self, objective: &ObjectiveSpec) {
        const PARENT: &str = "/objective/water_value_per_hm3";
        for (id, value) in objective.water_value_per_hm3.iter().flatten() {
            self.roster.find_key(PARENT, id, Kind::PLANT, self.faults);
            let site = Site::entry(PARENT, id);
            match value {
                WaterValueSpec::Constant(value) => {
                    site.check_range(
                        "",
                        "water_value_per_hm3",
                        &Series::Constant(*value),
                        WATER_VALUE_PER_HM3,
                        self.faults,
                    );
                }
                WaterValueSpec::Table(rows) => {
                    let points = rows.iter().map(|row| (row.volume_hm3, row.value_per_hm3)).collect();
                    let table =
                        NamedCurve { names: ["", "volume_hm3", "value_per_hm3"], points, trend: Trend::NeverRises };
                    table.check(&site, self.size, self.faults);
                }
            }
        }
        let (cuts, limit) = (objective.cuts.as_deref().unwrap_or_default(), self.size.max_curve_points);
        if cuts.len() > limit {
            let detail = format!("There are {} cuts: the limit max_curve_points is {limit}.", cuts.len());
            return self.faults.add(FaultCode::OverLimit, "/objective/cuts", detail);
        }
        for (index, cut) in cuts.iter().enumerate() {
            self.by_id(
                &format!("/objective/cuts/{index}"),
                "per_hm3",
                Some(&cut.per_hm3),
                Kind::PLANT,
                WATER_VALUE_PER_HM3,
            );
        }
    }

    fn load_or_prices(&mut self) {
        let (forecast, sells) = (&self.request.forecast, self.request.objective_kind() == Objective::Revenue);
        if sells && forecast.price_per_mwh.is_none() {
            let detail = "price_per_mwh is missing, and the revenue objective needs it. Without prices, use min_cost.";
            self.faults.add(FaultCode::MissingField, "/forecast/price_per_mwh", detail);
        } else if !sells && forecast.load_mw.is_none() {
            let detail = "load_mw is missing. Only the revenue objective can go without a load.";
            self.faults.add(FaultCode::MissingField, "/forecast/load_mw", detail);
        }
    }

    fn money(&mut self, objective: &ObjectiveSpec) {
        let (request, water_values) = (self.request, objective.water_values());
        let sells = objective.kind == Objective::Revenue;
        if has_entries(objective.weights.as_ref()) {
            let kind = if sells { "revenue" } else { "min_cost" };
            let detail = format!("weights do not count under {kind}: give water_value_per_hm3.");
            self.faults.add(FaultCode::NotApplicable, "/objective/weights", detail);
        }
        Site::at("/objective").check_at_most_one(&water_values, self.faults);
        self.reservoirs_without_a_value(objective);
        if water_values.iter().any(|(_, given)| *given) || request.final_targets.is_some() {
            return;
        }
        if !sells {
            self.warnings.push(WarningCode::WaterWorthless.says(
                "Without water_value_per_mwh or final volumes, stored water is worth nothing: min_cost does not try to \
                 save any.",
            ));
        } else if request.forecast.load_mw.is_none() {
            self.warnings.push(WarningCode::WaterWorthless.says(
                "Without water_value_per_hm3 or final volumes, stored water is worth nothing: the schedule sells as \
                 much as it can.",
            ));
        }
    }

    fn reservoirs_without_a_value(&mut self, objective: &ObjectiveSpec) {
        let Some(values) = objective.water_value_per_hm3.as_ref().filter(|values| !values.is_empty()) else { return };
        let has_target = |id: &str| self.request.final_targets.as_ref().is_some_and(|targets| targets.contains_key(id));
        let stores_water = self.roster.plants.iter().filter(|plant| plant.volume_limits().width() > 0.0);
        let left_out: Vec<_> =
            stores_water.map(|plant| &plant.id).filter(|id| !values.contains_key(*id) && !has_target(id)).collect();
        if let [first, others @ ..] = &left_out[..] {
            let others = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            self.warnings.push(WarningCode::WaterWorthless.says(format!(
                "water_value_per_hm3 leaves out {}{others}, so the water stored there is worth nothing, and none is \
                 saved. Give a value, or 0 if that is meant.",
                first.escape_debug()
            )));
        }
    }

    /// A cost is no fault, since one cascade serves under every objective.
    fn costs_that_do_not_count(&mut self) {
        let is_cost = |cost: Option<f64>| cost.is_some_and(|cost| cost > 0.0);
        let switched = self.roster.plants.iter().flat_map(|plant| {
            let units = plant.listed_units().iter().map(|unit| (unit.start_cost, unit.stop_cost));
            let pump = plant.pump.as_ref().map(|pump| (pump.start_cost, pump.stop_cost));
            units.chain(pump).chain([(plant.start_cost, plant.stop_cost)])
        });
        let costs = [
            ("start_cost", switched.clone().any(|(start, _)| is_cost(start))),
            ("stop_cost", switched.clone().any(|(_, stop)| is_cost(stop))),
            ("wear_cost_per_mwh", self.roster.batteries.iter().any(|battery| is_cost(battery.wear_cost_per_mwh))),
        ];
        let given: Vec<&str> = costs.into_iter().filter_map(|(field, is_given)| is_given.then_some(field)).collect();
        if !given.is_empty() {
            self.warnings.push(WarningCode::NoEffect.says(format!(
                "This objective does not count {}. To weigh costs against water, use min_cost.",
                given.join(" or ")
            )));
        }
    }

    fn no_money(&mut self, objective: Option<&ObjectiveSpec>) {
        self.costs_that_do_not_count();
        let Some(objective) = objective else { return };
        let battery_values = ("battery_value_per_mwh", has_entries(objective.battery_value_per_mwh.as_ref()));
        for (field, _) in objective.water_values().into_iter().chain([battery_values]).filter(|(_, given)| *given) {
            self.faults.add(
                FaultCode::NotApplicable,
                format!("/objective/{field}"),
                format!("{field} only counts under revenue and min_cost."),
            );
        }
        if objective.kind == Objective::MaxEnergy && has_entries(objective.weights.as_ref()) {
            self.faults.add(
                FaultCode::NotApplicable,
                "/objective/weights",
                "weights do not count under max_energy, which weighs water by its worth.",
            );
        }
    }
}
