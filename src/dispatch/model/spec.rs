//! What sets one program apart from another for the same case.

use super::Decisions;
use crate::case::Case;
use crate::dispatch::refine::TrustRegion;
use crate::dispatch::relax::Reach;
use crate::physics::{Priority, Schedule, Score};

#[derive(Clone, Copy)]
pub struct Spec<'a> {
    pub reach: &'a Reach,
    pub power: PowerLaw<'a>,
    pub goal: Goal,
    pub choices: Choices<'a>,
    /// What the objective's value gives up for each MW less of movement between steps.
    pub movement_cost: f64,
}

/// How power is tied to flow and head.
#[derive(Clone, Copy)]
pub enum PowerLaw<'a> {
    /// The paper's envelope, with each efficiency taken at the initial head.
    PaperEnvelope,
    /// An envelope that holds every physical point.
    ValidEnvelope,
    /// True at a schedule, and trusted within a region around it: the tangent there, or the whole flow-power curve
    /// of a machine that has a choice to make.
    Near(&'a Schedule, &'a TrustRegion),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The best schedule by the request's priorities.
    Best,
    /// The schedule that breaks its limits least.
    LeastViolation,
    /// As `LeastViolation`, and then as `Best`.
    BestOfLeastViolation,
    /// The highest value among schedules that do as well as this on the earlier priorities.
    Bound(Score),
    /// The least unserved load, in MWh, whatever else happens.
    LeastUnserved,
}

#[derive(Clone, Copy)]
pub enum Choices<'a> {
    /// Left open, which relaxes the program.
    Open,
    /// Left open too, and stated in full for a search that is to make them.
    ToMake,
    Made(&'a Decisions),
}

impl Goal {
    pub fn lets_limits_give(self) -> bool {
        matches!(self, Self::LeastViolation | Self::BestOfLeastViolation)
    }
}

impl<'a> Spec<'a> {
    /// The schedule at which the program is true. None for an envelope.
    pub fn point(&self) -> Option<&'a Schedule> {
        if let PowerLaw::Near(point, _) = self.power { Some(point) } else { None }
    }

    /// Whether the program is to give a schedule that someone will run, so that ties and steadiness matter.
    pub(super) fn is_for_operators(&self) -> bool {
        self.point().is_some() && self.goal != Goal::LeastViolation
    }

    /// Mere ties of movement can wait until the choices are made.
    pub(super) fn weighs_movement(&self) -> bool {
        self.is_for_operators() && (self.movement_cost > 0.0 || !matches!(self.choices, Choices::ToMake))
    }

    /// Whether the goal minimises this priority at all.
    pub fn ranks(&self, case: &Case, priority: Priority) -> bool {
        match self.goal {
            Goal::Bound(_) | Goal::LeastUnserved => false,
            Goal::LeastViolation => !priority.is_waste(),
            Goal::Best | Goal::BestOfLeastViolation => priority.counts_under(case.objective),
        }
    }

    /// Whether this priority may fall short at all.
    pub(super) fn allows(&self, case: &Case, priority: Priority) -> bool {
        match priority {
            Priority::Physics => self.point().is_some(),
            Priority::PhysicalLimits | Priority::OperatingRules | Priority::FinalState | Priority::Surplus => {
                self.goal.lets_limits_give()
            }
            Priority::Load | Priority::Reserve => self.goal.lets_limits_give() || case.options.allow_shortfall,
            Priority::Curtailment | Priority::Spill | Priority::Pumping | Priority::Value => true,
        }
    }
}
