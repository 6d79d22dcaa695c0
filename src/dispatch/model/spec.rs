//! What sets one program apart from another for the same case.

use super::Decisions;
use crate::case::Case;
use crate::dispatch::refine::TrustRegion;
use crate::dispatch::relax::Reach;
use crate::dispatch::steadiness::Steadiness;
use crate::physics::{Priority, Schedule, Score};

#[derive(Clone, Copy)]
pub struct Spec<'a> {
    pub reach: &'a Reach,
    pub power: PowerLaw<'a>,
    pub goal: Goal,
    pub choices: Choices<'a>,
    /// What the objective's value gives up for less movement, fewer starts and keeping to the plan.
    pub steadiness: Steadiness,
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
    /// The best schedule by the priorities, with the load and the reserves giving where they must.
    Best,
    /// The same, with every limit giving where it must.
    LeastViolation,
    /// The best of the schedules that the request's options allow.
    BestAllowed,
    /// The highest value among those, if they do as well as this on the earlier priorities.
    Bound(Score),
    /// Any of those, within the tolerances.
    AnyAllowed,
    /// The least shortfall on one priority while those before it are met, whatever else happens.
    Least(Priority),
}

#[derive(Clone, Copy)]
pub enum Choices<'a> {
    /// Left open, which relaxes the program.
    Open,
    /// Left open too, and stated in full for a search that is to make them.
    ToMake,
    Made(&'a Decisions),
}

impl Choices<'_> {
    pub fn made(self) -> Option<Decisions> {
        if let Self::Made(decisions) = self { Some(decisions.clone()) } else { None }
    }
}

impl Goal {
    pub fn lets_limits_give(self) -> bool {
        self == Self::LeastViolation
    }
}

impl<'a> Spec<'a> {
    /// The schedule at which the program is true. None for an envelope.
    pub fn point(&self) -> Option<&'a Schedule> {
        if let PowerLaw::Near(point, _) = self.power { Some(point) } else { None }
    }

    /// A search's start has only to show the heads to expect, and takes each plant as a whole, as the paper does.
    pub fn sees_machines(&self) -> bool {
        !matches!((self.power, self.goal, self.choices), (PowerLaw::PaperEnvelope, Goal::Best, Choices::Open))
    }

    /// Whether the program is to give a schedule that someone will run, so that ties and steadiness matter.
    pub(super) fn is_for_operators(&self) -> bool {
        self.point().is_some()
    }

    /// Mere ties of movement can wait until the choices are made.
    pub(super) fn weighs_movement(&self) -> bool {
        self.is_for_operators()
            && (self.steadiness.movement_cost_per_mw > 0.0 || !matches!(self.choices, Choices::ToMake))
    }

    /// Whether the goal minimises this priority at all.
    pub fn ranks(&self, case: &Case, priority: Priority) -> bool {
        match self.goal {
            Goal::Bound(_) | Goal::AnyAllowed => false,
            Goal::Least(only) => priority == only,
            Goal::Best | Goal::BestAllowed | Goal::LeastViolation => priority.counts_under(case.objective),
        }
    }

    /// Whether this priority may fall short at all.
    pub fn allows(&self, case: &Case, priority: Priority) -> bool {
        let first = match self.goal {
            _ if priority == Priority::Physics => return self.point().is_some(),
            Goal::LeastViolation => Priority::PhysicalLimits,
            Goal::Best => Priority::Surplus,
            Goal::Least(first) => first,
            Goal::BestAllowed | Goal::Bound(_) | Goal::AnyAllowed => case.options.first_to_give(),
        };
        priority >= first
    }
}
