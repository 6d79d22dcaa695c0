//! The meaning of a request: first every check, which allocates little, and then the [`Case`] is built.

mod build;
mod cascade;
mod curves;
mod efficiency;
mod horizon;
mod levels;
mod limit_rules;
mod limits;
mod objective;
mod outages;
mod past;
mod planned_running;
mod plausibility;
mod powerhouse;
mod river;
mod roster;
mod site;
mod state;
mod targets;
mod times;

use serde_json::{Value, json};

use super::wire::{Cascade, DispatchRequest};
use super::{Case, FaultCode, Faults, SizeLimits, Warning, read_checked};
use horizon::Horizon;
use outages::Outages;
use roster::{Kind, Member, Roster};
pub use site::{HEAD_M, POWER_MW, Site, VOLUME_HM3};

pub const DEFAULT_STEP_MINUTES: u32 = 60;

impl DispatchRequest {
    /// Reads and checks a body, with the faults of its shape and of its meaning in one list.
    pub fn read_case(body: &Value, size: &SizeLimits) -> Result<Case, Faults> {
        read_checked(body, |request: Self, faults| request.check_into(size, faults))
    }

    /// Adds the request's faults to those known. There is a case only if there are none of either.
    pub fn check_into(&self, size: &SizeLimits, faults: &mut Faults) -> Option<Case> {
        if !cascade::fits(&self.cascade, "/cascade", size, faults) {
            return None;
        }
        let roster = Roster::new(&self.cascade, "/cascade");
        let upstream_first = cascade::check(&roster, size, faults);
        let mut check = Check { request: self, roster: &roster, size, faults, warnings: Vec::new() };
        let horizon = check.horizon();
        let outages = check.outages(&horizon);
        let inputs = Inputs { request: self, roster: &roster, horizon, outages };
        check.forecast();
        check.objective_and_options();
        check.has_a_state();
        check.initial_states();
        check.limit_series(&inputs);
        check.planned_running(&inputs.horizon);
        check.final_targets(&inputs);
        if !check.faults.is_empty() || !inputs.horizon.is_known {
            return None;
        }
        let mut case = build::case(&inputs, size, upstream_first, check.warnings);
        case.warnings.extend(plausibility::warnings(&case));
        Some(case)
    }

    fn step_minutes_or_default(&self) -> u32 {
        self.step_minutes.unwrap_or(DEFAULT_STEP_MINUTES)
    }
}

impl Cascade {
    /// Reads and checks a cascade by itself, as it is stored.
    pub fn read(body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        read_checked(body, |cascade: Self, faults| {
            if cascade::fits(&cascade, "", size, faults) {
                cascade::check(&Roster::new(&cascade, ""), size, faults);
            }
            Some(cascade)
        })
    }

    /// Checks a cascade by itself, and returns the warnings that every request with it would get.
    pub fn warnings(body: &Value, size: &SizeLimits) -> Result<Vec<Warning>, Faults> {
        let cascade = Self::read(body, size)?;
        // The warnings are made of a case, and none of them depends on its state or its forecast.
        let batteries = cascade.batteries.iter().flatten().map(|battery| (&battery.id, json!({"energy_mwh": 0})));
        let plants = cascade.plants.iter().map(|plant| (&plant.id, json!({"volume_hm3": plant.max_volume_hm3})));
        let initial: Value = plants.chain(batteries).collect();
        let body = json!({"cascade": body, "initial": initial, "steps": 1, "forecast": {"load_mw": 0}});
        read_checked(&body, |request: DispatchRequest, faults| {
            let roster = Roster::new(&request.cascade, "");
            let upstream_first = river::check(&roster, size, faults);
            let horizon = Check { request: &request, roster: &roster, size, faults, warnings: Vec::new() }.horizon();
            let inputs = Inputs { request: &request, roster: &roster, horizon, outages: Outages::default() };
            Some(plausibility::warnings(&build::case(&inputs, size, upstream_first, Vec::new())))
        })
    }
}

/// A request with its ids and its times worked out: all that its limits and its case are made from.
struct Inputs<'a> {
    request: &'a DispatchRequest,
    roster: &'a Roster<'a>,
    horizon: Horizon,
    outages: Outages<'a>,
}

/// The checks of one request, and what they have found so far.
struct Check<'a> {
    request: &'a DispatchRequest,
    roster: &'a Roster<'a>,
    size: &'a SizeLimits,
    faults: &'a mut Faults,
    warnings: Vec<Warning>,
}

impl Check<'_> {
    /// The service puts the state in the place of `after` before the request is read.
    fn has_a_state(&mut self) {
        if self.request.after.is_some() {
            self.faults.add(
                FaultCode::NotApplicable,
                "/after",
                "after names a job, so only the service takes it. Here, give --after RESULT.",
            );
        } else if self.request.initial.is_empty() {
            self.faults.add(
                FaultCode::MissingField,
                "/initial",
                "initial is missing. Give the state at the start, or go on after an earlier job.",
            );
        } else {
            return;
        }
        self.faults.note_stand_in("/initial".to_owned());
    }

    /// Lists each given field that belongs to another kind of member: (field, whether it is given, the kinds it is for).
    fn misplaced<'f>(
        &mut self,
        site: &Site,
        kind: Kind,
        fields: impl IntoIterator<Item = (&'f str, bool, &'f [Kind])>,
    ) {
        for (field, _, kinds) in fields.into_iter().filter(|(_, given, kinds)| *given && !kinds.contains(&kind)) {
            site.fault(
                FaultCode::NotApplicable,
                field,
                &format!("{field} is only for a {}.", Kind::in_words(kinds)),
                self.faults,
            );
        }
    }
}
