//! A solved program whose columns come in stages, solved again as small programs of a few stages each.
//!
//! In such a part the earlier columns are held at what earlier parts made of them, and the later ones at the whole
//! program's solution. A row that reaches into the later stages may give, at its dual value and a little more, so
//! that the part knows what it leaves for them. Every row holds in the part that has its last column.
//!
//! The later columns may instead be held at a solution that is to be improved on. Then only equations give.

use std::collections::BTreeSet;
use std::ops::Range as Span;

use super::rows::Rows;
use super::{Expr, Halt, Key, Lp, Optimum, RowStart, Session, Slot, WarmStart};
use crate::range::Range;

/// What a departure from the whole program's solution costs beyond its dual value: a share of that value, and some
/// of the largest cost. Without it a part would be indifferent to how much it leaves; with much more, it
/// would rather run a machine badly than depart.
const DEPARTURE_SHARE: f64 = 3e-4;
const LEAST_DEPARTURE_COST: f64 = 1e-4;

pub struct Stages<'a> {
    lp: &'a Lp,
    columns: Vec<StagedColumn>,
    /// The program's rows, and then those that the session added.
    rows: Vec<StagedRow>,
    added_rows: Rows,
    is_improving: bool,
    /// For the keys of what only a part has.
    spare_name: usize,
    warm_start: WarmStart,
}

struct StagedColumn {
    stage: usize,
    range: Range,
    cost: f64,
    /// In the whole program's solution.
    relaxed: f64,
    /// In the last part that had it.
    value: f64,
}

struct StagedRow {
    stages: Span<usize>,
    dual: f64,
}

pub struct Part {
    lp: Lp,
    stages: Span<usize>,
    /// For each of the whole program's columns, its place here.
    places: Vec<Option<usize>>,
}

impl<'a> Session<'a> {
    /// At a solution under the present costs, and without any restriction. Each step is a stage.
    pub fn in_stages(&self, optimum: &Optimum, to_improve: Option<&[f64]>, steps: usize) -> Stages<'a> {
        let (lp, added_rows) = (self.lp, self.added_rows.clone());
        let column = |number: usize| {
            let (stage, relaxed) =
                (lp.columns[number].key.slot.step.unwrap_or(steps - 1), to_improve.unwrap_or(&optimum.values)[number]);
            let (range, cost) = (self.restrictions.ranges[number], self.costs[number]);
            StagedColumn { stage, range, cost, relaxed, value: relaxed }
        };
        let keys = lp.columns.iter().map(|column| column.key).chain(lp.rows.iter().map(|row| row.key));
        let mut stages = Stages {
            lp,
            columns: (0..lp.columns.len()).map(column).collect(),
            rows: Vec::new(),
            added_rows,
            is_improving: to_improve.is_some(),
            spare_name: keys.fold(0, |spare, key| spare.max(key.name + 1)),
            warm_start: WarmStart::default(),
        };
        let unpriced = |row: usize| {
            let of_terms = stages.row(row).0.terms.into_iter().map(|(column, _)| stages.columns[column].stage);
            let (first, end) = of_terms.fold((usize::MAX, 0), |(first, end), at| (first.min(at), end.max(at + 1)));
            StagedRow { stages: first..end, dual: 0.0 }
        };
        stages.rows = (0..lp.rows.len() + self.added_rows.len()).map(unpriced).collect();
        let mut added = lp.rows.len()..;
        for (row, dual) in optimum.loaded.iter().zip(&optimum.duals) {
            if let Some(row) = row.or_else(|| added.next()) {
                stages.rows[row].dual = dual * self.cost_scale;
            }
        }
        stages
    }

    /// Keeps the solution that `minimise` leaves. Its costs are in the units of this session's.
    pub fn solve_part(
        &mut self,
        (stages, part): (&mut Stages, &Part),
        minimise: impl FnOnce(&mut Session) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut session = Session::open(self.solver, &part.lp, &mut stages.warm_start, self.interrupt)?;
        (session.cost_scale, session.last_weight) = (1.0, self.last_weight);
        session.aim_at(part.lp.dense(&part.lp.cost))?;
        let result = minimise(&mut session);
        let optimum = session.close(result)?;
        for (column, place) in stages.columns.iter_mut().zip(&part.places) {
            column.value = place.map_or(column.value, |place| optimum.values[place]);
        }
        Ok(())
    }
}

impl Part {
    /// Keys count from the part's first stage, so that each part starts from the basis of the one before.
    fn shifted(&self, key: Key) -> Key {
        key.slot.step.map_or(key, |step| key.in_step(step.saturating_sub(self.stages.start)))
    }
}

impl Stages<'_> {
    fn row(&self, row: usize) -> (Expr, Range) {
        let (terms, range) = match row.checked_sub(self.lp.rows.len()) {
            None => (self.lp.terms_of(&self.lp.rows[row]).into(), self.lp.rows[row].range),
            Some(added) => (self.added_rows.terms(added).collect(), self.added_rows.ranges[added]),
        };
        (Expr { terms, constant: 0.0 }, range)
    }

    pub fn part(&self, stages: Span<usize>) -> Part {
        let mut part = Part { lp: Lp::default(), stages: stages.clone(), places: vec![None; self.columns.len()] };
        for (number, column) in self.columns.iter().enumerate().filter(|(_, it)| stages.contains(&it.stage)) {
            let stated = &self.lp.columns[number];
            let own = part.lp.add_column(part.shifted(stated.key), column.range, stated.start);
            part.places[number] = own.terms.first().map(|term| term.0);
            part.lp.cost.add_scaled(&own, column.cost);
        }
        let mut spare_indices = 0..;
        let mut spare_key =
            || Key { name: self.spare_name, part: 0, slot: Slot::shared(spare_indices.next().unwrap_or_default()) };
        let overlaps = |row: &StagedRow| row.stages.start < stages.end && stages.start < row.stages.end;
        for (number, row) in self.rows.iter().enumerate().filter(|(_, row)| overlaps(row)) {
            let (expr, range) = self.row(number);
            let mut expr = self.within(&part, &expr);
            if row.stages.end > stages.end && (!self.is_improving || range.width() == 0.0) {
                part.lp.cost.add_scaled(&expr, -row.dual);
                let possible = part.lp.range_of(&expr);
                for (sign, most) in [(1.0, range.min - possible.min), (-1.0, possible.max - range.max)] {
                    let departure = part.lp.column(spare_key(), Range::new(0.0, 2.0 * most.max(0.0)));
                    part.lp.cost.add_scaled(&departure, DEPARTURE_SHARE * row.dual.abs() + LEAST_DEPARTURE_COST);
                    expr.add_scaled(&departure, sign);
                }
            }
            match self.lp.rows.get(number) {
                Some(stated) => part.lp.require(part.shifted(stated.key), stated.start, &expr, range),
                None => part.lp.require(spare_key(), RowStart::Loose, &expr, range),
            }
        }
        part
    }

    /// Holds an expression of the whole program at or below zero in a part.
    pub fn hold(&self, part: &mut Part, key: Key, excess: &Expr) {
        let (excess, key) = (self.within(part, excess), part.shifted(key));
        let key = Key { name: self.spare_name + 1 + key.name, ..key };
        part.lp.require(key, RowStart::Loose, &excess, Range::at_most(0.0));
    }

    /// An expression of the whole program, in the columns of a part.
    pub fn within(&self, part: &Part, expr: &Expr) -> Expr {
        let mut within = Expr::constant(expr.constant);
        for &(number, coefficient) in &expr.terms {
            let column = &self.columns[number];
            match part.places[number] {
                Some(place) => within.terms.push((place, coefficient)),
                None if column.stage < part.stages.start => within.constant += coefficient * column.value,
                None => within.constant += coefficient * column.relaxed,
            }
        }
        within
    }

    /// How much more of a sum the parts have made than the whole program did, before a stage.
    pub fn rise_before(&self, sum: &Expr, end_stage: usize) -> f64 {
        let columns = sum.terms.iter().map(|&(column, coefficient)| (&self.columns[column], coefficient));
        columns.filter(|(it, _)| it.stage < end_stage).map(|(it, factor)| factor * (it.value - it.relaxed)).sum()
    }

    /// The stages in which a sum is above what it is in another solution.
    pub fn above(&self, sum: &Expr, other: &Optimum, tolerance: f64) -> Vec<usize> {
        let is_above = |&column: &usize| self.columns[column].value > other.values[column] + tolerance;
        let columns = sum.terms.iter().map(|term| term.0).filter(is_above);
        columns.map(|column| self.columns[column].stage).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// What the parts have made of each column.
    pub fn solution(&self) -> Vec<f64> {
        self.columns.iter().map(|column| column.value).collect()
    }

    pub fn restore(&mut self, solution: &[f64]) {
        self.columns.iter_mut().zip(solution).for_each(|(column, &value)| column.value = value);
    }
}
