//! The one table of priorities: what a schedule gives up last, and how close two amounts must be to tie.

use std::ops::{Index, IndexMut};

use super::TOLERANCE;
use crate::case::{Case, Objective, Options};

/// What is minimised before the objective's value counts, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// A program's departures from its tangents and its choices. They keep it feasible while the search is far off.
    Physics,
    /// This and the next two are sums of broken limits, in MW, m³/s and the like.
    PhysicalLimits,
    OperatingRules,
    FinalState,
    /// Energy that the plants give beyond the load, because they cannot give less.
    Surplus,
    Load,
    Reserve,
    Curtailment,
    Spill,
    Pumping,
    /// No priority: the value itself.
    #[default]
    Value,
}

impl Priority {
    pub const ALL: [Self; 11] = [
        Self::Physics,
        Self::PhysicalLimits,
        Self::OperatingRules,
        Self::FinalState,
        Self::Surplus,
        Self::Load,
        Self::Reserve,
        Self::Curtailment,
        Self::Spill,
        Self::Pumping,
        Self::Value,
    ];

    /// Two schedules this close on it tie: in hm³ of spill, and in MWh from `Surplus` on.
    pub const fn tie(self) -> f64 {
        match self {
            Self::Physics | Self::PhysicalLimits | Self::OperatingRules | Self::FinalState => TOLERANCE,
            Self::Surplus | Self::Load | Self::Reserve | Self::Curtailment | Self::Pumping => 0.01,
            Self::Spill => 0.001,
            Self::Value => 0.0,
        }
    }

    /// What one MW or m³/s for one step adds to its amount.
    pub fn per_step(self, case: &Case) -> f64 {
        match self {
            Self::Spill => case.hm3_per_m3s(),
            _ if self < Self::Surplus => 1.0,
            _ => case.step_hours(),
        }
    }

    /// A loss, but no failure to do what was asked.
    pub fn is_waste(self) -> bool {
        matches!(self, Self::Curtailment | Self::Spill | Self::Pumping)
    }

    /// A limit, the load or a reserve: what the request asks for.
    pub fn is_duty(self) -> bool {
        self < Self::Curtailment
    }

    /// Money puts its own price on waste.
    pub fn counts_under(self, objective: Objective) -> bool {
        !self.is_waste() || !objective.counts_money()
    }

    /// All but the value.
    pub fn earlier() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().take(Self::Value as usize)
    }
}

impl Options {
    /// The first priority on which a schedule may fall short and still be physical.
    pub fn first_to_give(&self) -> Priority {
        if self.allow_shortfall { Priority::Load } else { Priority::Curtailment }
    }
}

/// By how much a schedule falls short on each priority before the value. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shortfalls([f64; Priority::Value as usize]);

impl Shortfalls {
    /// The first priority on which the two do not tie, and by how much less this falls short on it.
    pub fn lead_over(&self, other: &Self) -> Option<(Priority, f64)> {
        let mut leads = Priority::earlier().map(|priority| (priority, other[priority] - self[priority]));
        leads.find(|(priority, lead)| lead.abs() > priority.tie())
    }

    /// The first priority that is not met.
    pub fn first_short(&self) -> Priority {
        self.lead_over(&Self::default()).map_or(Priority::Value, |(priority, _)| priority)
    }
}

impl Index<Priority> for Shortfalls {
    type Output = f64;

    fn index(&self, priority: Priority) -> &f64 {
        &self.0[priority as usize]
    }
}

impl IndexMut<Priority> for Shortfalls {
    fn index_mut(&mut self, priority: Priority) -> &mut f64 {
        &mut self.0[priority as usize]
    }
}
