//! The checks of the plan that was already issued, and of the options that say how firmly it holds.

use super::horizon::Horizon;
use super::{Check, Kind, Site};
use crate::case::wire::RunningSeries;
use crate::case::{FaultCode, Method, Objective, WarningCode};

impl Check<'_> {
    pub(super) fn planned_running(&mut self, horizon: &Horizon) {
        const FIELD: &str = "planned_running";
        for (id, states) in self.request.planned_running.iter().flatten() {
            let site = Site::entry("/planned_running", id);
            let member = self.roster.find_key("/planned_running", id, Kind::MACHINE, self.faults);
            if let Some(detail) = member.and_then(|member| self.why_it_has_no_state(member, FIELD)) {
                site.fault(FaultCode::NotApplicable, "", &detail, self.faults);
            } else if let RunningSeries::List(states) = states
                && horizon.is_known
                && states.len() > horizon.steps
            {
                let (length, steps) = (states.len(), horizon.steps);
                let detail = format!(
                    "{FIELD} has {length} values, but only {steps} steps are planned. It begins with this request's first step."
                );
                site.fault(FaultCode::WrongLength, "", &detail, self.faults);
            }
        }
        self.warn_of_what_has_no_effect();
    }

    fn warn_of_what_has_no_effect(&mut self) {
        let (options, objective) = (self.request.options.unwrap_or_default(), self.request.objective_kind());
        let has_plan = self.request.planned_running.as_ref().is_some_and(|plan| !plan.is_empty());
        let mut warn = |applies: bool, sentence: &str| {
            self.warnings.extend(applies.then(|| WarningCode::NoEffect.says(sentence)));
        };
        warn(
            !has_plan && options.frozen_steps.is_some_and(|steps| steps > 0),
            "frozen_steps holds the machines to planned_running, and has no effect without one.",
        );
        warn(
            options.steadiness_percent.is_some() && matches!(objective, Objective::MaxHead | Objective::Proportional),
            "steadiness_percent only counts under max_energy, min_cost and revenue, and has no effect here.",
        );
        if objective == Objective::Proportional {
            warn(has_plan, "The proportional rule keeps to planned_running only in the frozen_steps.");
        } else if options.method == Some(Method::Relaxed) {
            warn(has_plan, "The relaxed method keeps to planned_running only in the frozen_steps.");
        }
    }
}
