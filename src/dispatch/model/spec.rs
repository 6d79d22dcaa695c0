//! What sets one program apart from another for the same case.

use super::Choices;
use crate::case::{Case, Objective};
use crate::dispatch::reach::Reach;
use crate::dispatch::trust::TrustRegion;
use crate::physics::{Schedule, Score};

#[derive(Clone, Copy)]
pub struct Spec<'a> {
    pub reach: &'a Reach,
    pub power: PowerLaw<'a>,
    pub goal: Goal,
    /// Whether plants are on or off.
    pub commitment: Decided<'a>,
    /// Which side of each either-or rule holds.
    pub branches: Decided<'a>,
}

/// How power is tied to flow and head.
#[derive(Clone, Copy)]
pub enum PowerLaw<'a> {
    /// The paper's envelope, with each efficiency taken at the initial head.
    PaperEnvelope,
    /// An envelope that holds every physical point.
    ValidEnvelope,
    /// The tangent at a schedule, trusted within a region around it.
    Tangent(&'a Schedule, &'a TrustRegion),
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
    /// Any schedule at all.
    Any,
}

#[derive(Clone, Copy)]
pub enum Decided<'a> {
    /// Left open, which relaxes the program.
    Not,
    /// By integer columns.
    BySolver,
    Already(&'a Choices),
}

/// What is minimised before the objective's value counts, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Departures from the tangents and the chosen branches. They keep a program feasible while the search is far off.
    Physics,
    PhysicalLimits,
    OperatingRules,
    FinalState,
    Load,
    Curtailment,
    Spill,
    /// No priority: the value itself.
    #[default]
    Value,
}

impl Priority {
    pub const ALL: [Self; 8] = [
        Self::Physics,
        Self::PhysicalLimits,
        Self::OperatingRules,
        Self::FinalState,
        Self::Load,
        Self::Curtailment,
        Self::Spill,
        Self::Value,
    ];
}

impl Goal {
    pub fn lets_limits_give(self) -> bool {
        matches!(self, Self::LeastViolation | Self::BestOfLeastViolation)
    }
}

impl Spec<'_> {
    /// Whether the goal minimises this priority at all.
    pub(super) fn ranks(&self, case: &Case, priority: Priority) -> bool {
        match (priority, self.goal) {
            (_, Goal::Bound(_) | Goal::Any) | (Priority::Curtailment | Priority::Spill, Goal::LeastViolation) => false,
            (Priority::Curtailment | Priority::Spill, _) => case.objective != Objective::Revenue,
            _ => true,
        }
    }

    /// Whether this priority may fall short at all.
    pub(super) fn allows(&self, case: &Case, priority: Priority) -> bool {
        match priority {
            Priority::Physics => matches!(self.power, PowerLaw::Tangent(..)),
            Priority::PhysicalLimits | Priority::OperatingRules | Priority::FinalState => self.goal.lets_limits_give(),
            Priority::Load => self.goal.lets_limits_give() || case.options.allow_shortfall,
            Priority::Curtailment | Priority::Spill | Priority::Value => true,
        }
    }
}
