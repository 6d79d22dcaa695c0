//! A discrete choice: several alternatives, of which a physical schedule keeps at least one.
//!
//! A family states a choice in one of two ways. `either` is for a rule among quantities that are there anyway, such as
//! "no spill, or full", and adds nothing to the program while it is open. `choose_one` gives each alternative a
//! column from 0 to 1, for the family to write its rows with.

use smallvec::SmallVec;

use super::builder::Builder;
use super::keys::Name;
use super::{Choices, Model, PowerLaw, Priority};
use crate::case::Range;
use crate::lp::{ByKey, Disjunction, Expr, Key, RowStart, Slot};

/// An alternative this close to zero holds.
const HOLDS: f64 = 1e-5;

/// The label of the alternative that each choice has been given.
pub type Decisions = ByKey<u16>;

pub struct Choice {
    pub key: Key,
    pub step: usize,
    pub alternatives: Vec<Alternative>,
    /// The alternative that suits the program's point.
    pub guess: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Stated by `either`.
    Rule,
    /// Stated by `choose_one`.
    Indicators,
    /// Every solution that keeps the other choices keeps this one too. It is there because it is better to branch on.
    Implied,
}

pub struct Alternative {
    /// The alternative holds where this is not above zero.
    pub excess: Expr,
    /// The most that the excess can be.
    greatest: f64,
    /// What the family calls it in every program. Several alternatives may share one.
    pub label: u16,
}

impl Alternative {
    /// How far an excess is from holding: from 0, where it does, to 1.
    pub fn misfit(&self, excess: f64) -> f64 {
        if excess <= HOLDS { 0.0 } else { excess / self.greatest }
    }
}

impl Choice {
    /// The same choice in a program that begins at a later step, and has other columns.
    pub fn restated(&self, first_step: usize, restate: impl Fn(&Expr) -> Expr) -> Self {
        let alternatives = self.alternatives.iter().map(|it| Alternative { excess: restate(&it.excess), ..*it });
        Self { step: self.step - first_step, alternatives: alternatives.collect(), ..*self }
    }

    pub fn is_implied(&self) -> bool {
        self.kind == Kind::Implied
    }

    /// All that are not implied, as a complete search takes them.
    pub fn disjunctions(choices: &[Self]) -> Vec<Disjunction<'_>> {
        let stated = choices.iter().filter(|choice| !choice.is_implied());
        let each = stated.map(|choice| Disjunction {
            excesses: choice.alternatives.iter().map(|alternative| &alternative.excess).collect(),
            is_by_indicators: choice.kind == Kind::Indicators,
        });
        each.collect()
    }

    pub fn is_kept(&self, value: impl Fn(&Expr) -> f64) -> bool {
        self.alternatives.iter().any(|alternative| value(&alternative.excess) <= HOLDS)
    }
}

/// Decisions that the physics did not bear out in some steps.
pub struct DeadEnd {
    pub decisions: Decisions,
    pub steps: Vec<usize>,
}

impl Model {
    /// The choices that `either` stated, each with its number of alternatives.
    pub fn rules(&self) -> Vec<(Key, usize)> {
        self.choices.iter().filter(|it| it.kind == Kind::Rule).map(|it| (it.key, it.alternatives.len())).collect()
    }

    /// In the steps of each dead end, at least one machine does something else.
    pub fn rule_out(&mut self, dead_ends: &[DeadEnd]) {
        for (number, DeadEnd { decisions, steps }) in dead_ends.iter().enumerate() {
            let mut departures = Expr::default();
            for choice in self.choices.iter().filter(|it| it.kind == Kind::Indicators && steps.contains(&it.step)) {
                let others = choice.alternatives.iter().filter(|it| Some(it.label) != decisions.get(choice.key));
                departures += &others.map(|other| &other.excess * -1.0 + 1.0).sum();
            }
            if departures.as_constant().is_none() {
                let key = Name::DeadEnd.at(Slot::at_the_end(number));
                self.lp.require(key, RowStart::Loose, &departures, Range::at_least(1.0));
            }
        }
    }
}

impl Builder<'_> {
    pub fn decision(&self, key: Key) -> Option<u16> {
        if let Choices::Made(decisions) = self.spec.choices { decisions.get(key) } else { None }
    }

    /// Whether `either` has any effect. The paper's LP has no such rules, and a bound does without them.
    pub fn states_rules(&self) -> bool {
        match self.spec.power {
            PowerLaw::PaperEnvelope => false,
            PowerLaw::ValidEnvelope => matches!(self.spec.choices, Choices::ToMake),
            PowerLaw::Near(..) => true,
        }
    }

    /// At least one of these is not above zero.
    pub fn either(&mut self, name: Name, slot: Slot, excesses: Vec<Expr>, guess: usize) {
        if !self.states_rules() || excesses.iter().any(|excess| self.lp.range_of(excess).max <= HOLDS) {
            return;
        }
        match self.decision(name.at(slot)).map(usize::from).filter(|&chosen| chosen < excesses.len()) {
            Some(chosen) => {
                self.limit(Priority::Physics, (name, chosen, slot), &excesses[chosen], Range::at_most(0.0));
            }
            None => self.state(Kind::Rule, name.at(slot), excesses.into_iter().zip(0..), guess),
        }
    }

    /// For each label, an expression that is 1 if its alternative is chosen and otherwise 0.
    pub fn choose_one(&mut self, name: Name, slot: Slot, labels: &[u16], guess: usize) -> SmallVec<[Expr; 3]> {
        let mut indicators: SmallVec<[Expr; 3]> = SmallVec::from_elem(Expr::constant(1.0), 1);
        for part in 1..labels.len() {
            let indicator = self.lp.column(name.part(part, slot), Range::new(0.0, 1.0));
            indicators[0].add_scaled(&indicator, -1.0);
            indicators.push(indicator);
        }
        self.require(name.at(slot), &indicators[0], Range::at_least(0.0));
        if matches!(self.spec.choices, Choices::ToMake) {
            let excesses = indicators.iter().map(|indicator| indicator * -1.0 + 1.0);
            self.state(Kind::Indicators, name.at(slot), excesses.zip(labels.iter().copied()), guess);
        }
        indicators
    }

    /// A sum of indicators is a whole number. A search that fixes one of several like machines only moves a fraction to
    /// the next, where one that fixes how many run gets further.
    pub fn count(&mut self, name: Name, slot: Slot, sum: &Expr, most: usize) {
        for count in (0..most).filter(|_| matches!(self.spec.choices, Choices::ToMake)) {
            let excesses = [sum - count as f64, sum * -1.0 + (count + 1) as f64];
            let alternatives = excesses.map(|excess| Alternative { excess, greatest: 1.0, label: 0 }).into();
            let (key, step) = (name.part(count, slot), slot.step.unwrap_or(self.case.steps - 1));
            self.choices.push(Choice { key, step, alternatives, guess: 0, kind: Kind::Implied });
        }
    }

    fn state(&mut self, kind: Kind, key: Key, alternatives: impl Iterator<Item = (Expr, u16)>, guess: usize) {
        let alternative = |(excess, label)| Alternative { greatest: self.lp.range_of(&excess).max, excess, label };
        let alternatives = alternatives.map(alternative).collect();
        self.choices.push(Choice {
            key,
            step: key.slot.step.unwrap_or(self.case.steps - 1),
            alternatives,
            guess,
            kind,
        });
    }
}
