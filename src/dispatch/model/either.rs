//! Either-or rules: of several expressions, called branches, at least one is not above zero.

use super::keys::Name;
use super::variables::Builder;
use super::{Decided, Priority};
use crate::case::{Case, Range};
use crate::lp::{Expr, Optimum, RowId, RowStart};

/// A branch this close to zero holds.
const HOLDS: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Branches: closed, full, and, with a minimum release, topping it up.
    Overflow { plant: usize },
    /// Branches: not discharging, discharging.
    OneWay { battery: usize },
}

impl Rule {
    pub const CLOSED: usize = 0;
    pub const FULL: usize = 1;
    pub const TOPPING_UP: usize = 2;

    /// Its place among the plants and then the batteries.
    pub fn unit(self, case: &Case) -> usize {
        match self {
            Self::Overflow { plant } => plant,
            Self::OneWay { battery } => case.plants.len() + battery,
        }
    }
}

/// The discrete part of a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choices {
    /// By plant, then by step.
    pub on: Vec<Vec<bool>>,
    /// By `Rule::unit`, then by step. Empty for a unit whose rule is left open, since it has held by itself.
    pub branches: Vec<Vec<usize>>,
}

impl Choices {
    pub fn none(case: &Case) -> Self {
        Self {
            on: vec![Vec::new(); case.plants.len()],
            branches: vec![Vec::new(); case.plants.len() + case.batteries.len()],
        }
    }
}

pub struct Either {
    pub rule: Rule,
    pub step: usize,
    branches: Vec<Expr>,
    /// The row that holds the chosen branch.
    row: Option<RowId>,
}

impl Either {
    pub(super) fn add(builder: &mut Builder, rule: Rule, step: usize, branches: Vec<Expr>) -> Self {
        let always_holds = branches.iter().any(|branch| builder.lp.range_of(branch).max <= HOLDS);
        let unit = rule.unit(builder.case);
        let index = builder.index(unit, step);
        let row = match builder.spec.branches {
            _ if always_holds => None,
            Decided::Not => None,
            Decided::BySolver => {
                add_integer_choice(builder, index, &branches);
                None
            }
            Decided::Already(choices) => choices.branches[unit].get(step).and_then(|&chosen| {
                let (branch, not_above_zero) = (&branches[chosen], Range::at_most(0.0));
                let eased = builder.leeway(Priority::Physics, Name::Either, index, branch, not_above_zero) + branch;
                builder.lp.require_priced(Name::Either.part(chosen, index), RowStart::Loose, &eased, not_above_zero)
            }),
        };
        Self { rule, step, branches, row }
    }

    pub fn holds(&self, optimum: &Optimum, branch: usize) -> bool {
        optimum.value(&self.branches[branch]) <= HOLDS
    }

    /// The branch nearest to holding, other than `except`, and whether it holds.
    pub fn nearest_branch(&self, optimum: &Optimum, except: Option<usize>) -> (usize, bool) {
        let excesses = self.branches.iter().map(|branch| optimum.value(branch).max(HOLDS)).enumerate();
        let nearest = excesses.filter(|&(branch, _)| Some(branch) != except).min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map_or((0, false), |(branch, excess)| (branch, excess <= HOLDS))
    }

    /// Whether the chosen branch keeps the program from a better solution.
    pub fn binds(&self, optimum: &Optimum) -> bool {
        self.row.is_some_and(|row| optimum.binds(row))
    }
}

/// branchₖ ≤ its greatest value·(1 − zₖ), and Σ zₖ = 1
fn add_integer_choice(builder: &mut Builder, index: usize, branches: &[Expr]) {
    let mut none_chosen = Expr::constant(1.0);
    for (number, branch) in branches.iter().enumerate() {
        let key = Name::Branch.part(number, index);
        let chosen = if number + 1 < branches.len() { builder.lp.binary(key) } else { none_chosen.clone() };
        none_chosen = none_chosen - &chosen;
        let greatest = builder.lp.range_of(branch).max;
        builder.lp.require(key, RowStart::Loose, &(branch + &chosen * greatest), Range::at_most(greatest));
        builder.lp.require(Name::Either.part(number, index), RowStart::Loose, &chosen, Range::at_least(0.0));
    }
}
