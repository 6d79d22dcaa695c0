//! A solved program whose columns come in stages, solved again as small programs of a few stages each.
//!
//! In such a part the earlier columns are held at what earlier parts made of them, and the later ones at the whole
//! program's solution. A row that reaches into the later stages may give, at its dual value and a little more, so
//! that the part knows what it leaves for them. Every row holds in the part that has its last column.

use std::ops::Range as Span;

use super::rows::Rows;
use super::{Expr, Halt, Interrupt, Key, Lp, LpSolver, RowStart, Session, Slot, WarmStart};
use crate::range::Range;

/// What a departure from the whole program's solution costs beyond its dual value: a share of that value, and some
/// of the largest cost. Without it a part would be indifferent to how much it leaves.
const DEPARTURE_SHARE: f64 = 0.01;
const LEAST_DEPARTURE_COST: f64 = 1e-4;

pub struct Stages<'a> {
    lp: &'a Lp,
    interrupt: &'a dyn Interrupt,
    columns: Vec<StagedColumn>,
    /// The program's rows, and then those that the session added.
    rows: Vec<StagedRow>,
    added_rows: Rows,
    /// For the keys of what only a part has.
    spare_name: usize,
    solver: LpSolver,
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
    /// At the last solution, under the present costs, and without any restriction.
    pub fn in_stages(&self, steps: usize) -> Stages<'a> {
        let (lp, added_rows) = (self.lp, self.added_rows.clone());
        let column = |number: usize| {
            let (stage, relaxed) = (lp.columns[number].key.slot.step.unwrap_or(steps - 1), self.optimum.values[number]);
            let (range, cost) = (self.restrictions.ranges[number], self.costs[number]);
            StagedColumn { stage, range, cost, relaxed, value: relaxed }
        };
        let keys = lp.columns.iter().map(|column| column.key).chain(lp.rows.iter().map(|row| row.key));
        let mut stages = Stages {
            lp,
            interrupt: self.interrupt,
            columns: (0..lp.columns.len()).map(column).collect(),
            rows: Vec::new(),
            added_rows,
            spare_name: keys.fold(0, |spare, key| spare.max(key.name + 1)),
            solver: LpSolver::default(),
            warm_start: WarmStart::default(),
        };
        let unpriced = |row: usize| {
            let of_terms = stages.row(row).0.terms.into_iter().map(|(column, _)| stages.columns[column].stage);
            let (first, end) = of_terms.fold((usize::MAX, 0), |(first, end), at| (first.min(at), end.max(at + 1)));
            StagedRow { stages: first..end, dual: 0.0 }
        };
        stages.rows = (0..lp.rows.len() + self.added_rows.len()).map(unpriced).collect();
        let mut added = lp.rows.len()..;
        for (row, dual) in self.optimum.loaded.iter().zip(&self.optimum.duals) {
            if let Some(row) = row.or_else(|| added.next()) {
                stages.rows[row].dual = dual * self.cost_scale;
            }
        }
        stages
    }

    /// What the parts have made of each column. Their runs count as the session's.
    pub fn solution_of(&mut self, stages: &Stages) -> Vec<f64> {
        self.solver.runs += stages.solver.runs;
        stages.columns.iter().map(|column| column.value).collect()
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
        // Keys count from the part's first stage, so that each part starts from the basis of the one before.
        let shifted = |key: Key| key.slot.step.map_or(key, |step| key.in_step(step.saturating_sub(stages.start)));
        for (number, column) in self.columns.iter().enumerate().filter(|(_, it)| stages.contains(&it.stage)) {
            let stated = &self.lp.columns[number];
            let own = part.lp.add_column(shifted(stated.key), column.range, stated.start);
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
            if row.stages.end > stages.end {
                part.lp.cost.add_scaled(&expr, -row.dual);
                let possible = part.lp.range_of(&expr);
                for (sign, most) in [(1.0, range.min - possible.min), (-1.0, possible.max - range.max)] {
                    let departure = part.lp.column(spare_key(), Range::new(0.0, 2.0 * most.max(0.0)));
                    part.lp.cost.add_scaled(&departure, DEPARTURE_SHARE * row.dual.abs() + LEAST_DEPARTURE_COST);
                    expr.add_scaled(&departure, sign);
                }
            }
            match self.lp.rows.get(number) {
                Some(stated) => part.lp.require(shifted(stated.key), stated.start, &expr, range),
                None => part.lp.require(spare_key(), RowStart::Loose, &expr, range),
            }
        }
        part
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

    /// How much more of the first priorities the parts have given up than the whole program did, before a stage.
    pub fn ground_lost(&self, priorities: usize, end_stage: usize) -> f64 {
        let terms = self.lp.priorities.iter().take(priorities).flat_map(|priority| &priority.terms);
        let columns = terms.map(|&(column, coefficient)| (&self.columns[column], coefficient));
        columns.filter(|(it, _)| it.stage < end_stage).map(|(it, factor)| factor * (it.value - it.relaxed)).sum()
    }

    /// Keeps the solution that `minimise` leaves. Its costs are in the units of the whole program's session.
    pub fn solve(&mut self, part: &Part, minimise: impl FnOnce(&mut Session) -> Result<(), Halt>) -> Result<(), Halt> {
        let mut session = Session::open(&mut self.solver, &part.lp, &mut self.warm_start, self.interrupt)?;
        session.cost_scale = 1.0;
        session.aim_at(part.lp.dense(&part.lp.cost))?;
        let result = minimise(&mut session);
        let optimum = session.close(result)?;
        for (column, place) in self.columns.iter_mut().zip(&part.places) {
            column.value = place.map_or(column.value, |place| optimum.values[place]);
        }
        Ok(())
    }
}
