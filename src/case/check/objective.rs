//! The objective, what it needs of the forecast, and the options.

use indexmap::IndexMap;

use super::Check;
use super::site::Site;
use crate::case::wire::{DispatchRequest, Series};
use crate::case::{Objective, Range, figure};

const HEAD_WEIGHT: Range = Range::new(0.0, 1e6);
const WATER_VALUE_PER_HM3: Range = Range::new(-1e12, 1e12);

impl DispatchRequest {
    pub(super) fn objective_kind(&self) -> Objective {
        self.objective.as_ref().map_or(Objective::MaxHead, |objective| objective.kind)
    }
}

impl Check<'_> {
    pub(super) fn objective_and_options(&mut self) {
        let request = self.request;
        let weights = request.objective.as_ref().and_then(|objective| objective.weights.as_ref());
        let water_values = request.objective.as_ref().and_then(|objective| objective.water_value_per_hm3.as_ref());
        self.by_plant("weights", weights, HEAD_WEIGHT);
        self.by_plant("water_value_per_hm3", water_values, WATER_VALUE_PER_HM3);
        if self.faults.is_sound("/objective/kind") {
            let given = |values: Option<&IndexMap<String, f64>>| values.is_some_and(|values| !values.is_empty());
            match request.objective_kind() {
                Objective::Revenue => self.revenue(given(weights), given(water_values)),
                Objective::MaxHead | Objective::Proportional => self.load_following(given(water_values)),
            }
        }
        let limit_s = self.size.max_solve_time_s;
        if let Some(seconds) = request.options.and_then(|options| options.time_limit_s).filter(|&s| s > limit_s) {
            let detail =
                format!("time_limit_s is {}: the limit max_solve_time_s is {}.", figure(seconds), figure(limit_s));
            self.faults.add("/options/time_limit_s", detail);
        }
    }

    fn by_plant(&mut self, field: &str, values: Option<&IndexMap<String, f64>>, allowed: Range) {
        let parent = format!("/objective/{field}");
        for (id, &value) in values.into_iter().flatten() {
            self.roster.plant_at_key(&parent, id, self.faults);
            Site::entry(&parent, id).check_range("", field, &Series::Constant(value), allowed, self.faults);
        }
    }

    fn revenue(&mut self, has_weights: bool, has_water_values: bool) {
        let request = self.request;
        if request.forecast.price_per_mwh.is_none() {
            self.faults.add("/forecast/price_per_mwh", "price_per_mwh is missing, and the revenue objective needs it.");
        }
        if has_weights {
            self.faults.add("/objective/weights", "weights do not count under revenue: give water_value_per_hm3.");
        }
        if !has_water_values && request.final_targets.is_none() && request.forecast.load_mw.is_none() {
            self.warnings.push(
                "Without water_value_per_hm3 or final volumes, stored water is worth nothing: the schedule sells as \
                 much as it can."
                    .to_owned(),
            );
        }
    }

    fn load_following(&mut self, has_water_values: bool) {
        if self.request.forecast.load_mw.is_none() {
            self.faults
                .add("/forecast/load_mw", "load_mw is missing. Only the revenue objective can go without a load.");
        }
        if has_water_values {
            self.faults.add("/objective/water_value_per_hm3", "water_value_per_hm3 only counts under revenue.");
        }
    }
}
