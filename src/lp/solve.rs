//! Solving a program: its priorities in turn, its lazy rows as they are needed, from the last basis.

use super::basis::Status;
use super::highs::{Rows, Run};
use super::optimum::AT_BOUND;
use super::program::Row;
use super::{Basis, Expr, Halt, Highs, Interrupt, Lp, MipEffort, Optimum, RowId, RowStart};
use crate::range::Range;

/// What a unit of a priority costs, where the largest coefficient of the cost is 1. Only one priority at a time is
/// weighed against the cost, which keeps the range of coefficients within what HiGHS resolves.
const PRIORITY_WEIGHT: f64 = 1e5;

impl Highs {
    /// Solves a program without its integer requirements, from `basis`, and leaves its own basis there.
    pub fn solve(&mut self, lp: &Lp, basis: &mut Basis, interrupt: &dyn Interrupt) -> Result<Optimum, Halt> {
        let mut solve = Solve::load(self, lp, Some(basis), interrupt)?;
        if lp.columns.is_empty() {
            return Ok(solve.optimum);
        }
        let result = solve.start_from(basis).and_then(|()| solve.minimise_in_turn());
        let optimum = solve.optimum;
        // The way to a proof of infeasibility is also the way to the solution of a looser program.
        if matches!(result, Ok(()) | Err(Halt::Infeasible)) {
            let [columns, rows] = self.basis();
            basis.columns.replace(lp.columns.iter().map(|column| column.key).zip(columns));
            let rows = optimum.loaded.iter().zip(rows);
            basis.rows.replace(rows.filter_map(|(row, status)| Some((lp.rows[(*row)?].key, status))));
        }
        result.map(|()| optimum)
    }

    pub fn solve_integer(&mut self, lp: &Lp, effort: MipEffort, interrupt: &dyn Interrupt) -> Result<Optimum, Halt> {
        let mut solve = Solve::load(self, lp, None, interrupt)?;
        if !lp.columns.is_empty() {
            solve.highs.set_effort(MipEffort { gap: effort.gap * solve.cost_scale, ..effort });
            solve.minimise_in_turn()?;
        }
        Ok(solve.optimum)
    }

    /// How `quantity` changes with the bound of each row, while the basis of the solve just made holds. None for
    /// a row whose bound cannot move without a change of basis.
    pub fn sensitivities(
        &mut self,
        lp: &Lp,
        optimum: &Optimum,
        quantity: &Expr,
        rows: &[Option<RowId>],
    ) -> Option<Vec<Option<f64>>> {
        if optimum.loaded.is_empty() {
            return None;
        }
        let mut by_row = vec![None; lp.rows.len()];
        let [_, statuses] = self.basis();
        for ((row, status), dual) in optimum.loaded.iter().zip(statuses).zip(self.duals_under(&lp.dense(quantity))?) {
            if let (Some(row), Status::Lower | Status::Upper) = (*row, status) {
                by_row[row] = Some(dual);
            }
        }
        Some(rows.iter().map(|row| by_row[(*row)?.0]).collect())
    }
}

struct Solve<'a> {
    highs: &'a mut Highs,
    lp: &'a Lp,
    interrupt: &'a dyn Interrupt,
    /// Where the simplex starts. None for a branch-and-bound.
    basis: Option<&'a Basis>,
    /// The cost, times `cost_scale`.
    costs: Vec<f64>,
    cost_scale: f64,
    /// Lazy rows that HiGHS does not have yet.
    withheld: Vec<usize>,
    optimum: Optimum,
}

impl<'a> Solve<'a> {
    fn load(
        highs: &'a mut Highs,
        lp: &'a Lp,
        basis: Option<&'a Basis>,
        interrupt: &'a dyn Interrupt,
    ) -> Result<Self, Halt> {
        if lp.is_contradictory {
            return Err(Halt::Infeasible);
        }
        let is_withheld = |&row: &usize| {
            lp.rows[row].start == RowStart::Lazy
                && basis.is_some_and(|basis| basis.rows.get(lp.rows[row].key).is_none())
        };
        let (withheld, loaded): (Vec<usize>, Vec<usize>) = (0..lp.rows.len()).partition(is_withheld);
        let columns: Vec<Range> = lp.columns.iter().map(|column| column.range).collect();
        let integers: Option<Vec<bool>> =
            basis.is_none().then(|| lp.columns.iter().map(|column| column.is_integer).collect());
        highs.load(&columns, integers.as_deref(), &compressed(lp, &loaded))?;

        let mut costs = lp.dense(&lp.cost);
        let largest = costs.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
        let cost_scale = if largest > 0.0 { 1.0 / largest } else { 1.0 };
        for cost in &mut costs {
            *cost *= cost_scale;
        }
        let optimum = Optimum {
            values: Vec::new(),
            pressures: vec![0.0; lp.rows.len()],
            duals: Vec::new(),
            loaded: loaded.into_iter().map(Some).collect(),
            priorities_met: lp.priorities.len(),
            pivots: 0,
            was_cut_short: false,
        };
        Ok(Self { highs, lp, interrupt, basis, costs, cost_scale, withheld, optimum })
    }

    fn start_from(&mut self, basis: &Basis) -> Result<(), Halt> {
        let columns = self.lp.columns.iter().map(|column| basis.columns.get(column.key).unwrap_or(column.start));
        let status = |row: &Row| {
            basis.rows.get(row.key).unwrap_or(match row.start {
                RowStart::Tight if row.range.max.is_finite() => Status::Upper,
                RowStart::Tight => Status::Lower,
                RowStart::Loose | RowStart::Lazy => Status::Basic,
            })
        };
        let rows = self.optimum.loaded.iter().map(|row| row.map_or(Status::Basic, |row| status(&self.lp.rows[row])));
        self.highs.set_basis(&columns.collect::<Vec<_>>(), &rows.collect::<Vec<_>>())
    }

    /// One run, with each priority weighed well above the next, settles every priority that can be met in full, and the
    /// last one. An earlier one that falls short needs a run of its own, and is then capped at what it reached.
    fn minimise_in_turn(&mut self) -> Result<(), Halt> {
        let mut open: Vec<&Expr> = self.lp.priorities.iter().collect();
        loop {
            self.minimise(&self.weighed_with(&open))?;
            let met = open.iter().take_while(|priority| self.is_met(priority)).count();
            if met + 1 >= open.len() {
                break;
            }
            for priority in open.drain(..met) {
                self.hold(priority)?;
            }
            let short = open.remove(0);
            // A branch-and-bound's gap is in units of the cost.
            let weight = if self.basis.is_some() { 1.0 } else { PRIORITY_WEIGHT };
            self.minimise(&self.lp.dense(&(short * weight)))?;
            self.hold(short)?;
        }
        self.optimum.priorities_met = self.lp.priorities.iter().take_while(|priority| self.is_met(priority)).count();
        Ok(())
    }

    fn weighed_with(&self, priorities: &[&Expr]) -> Vec<f64> {
        let mut costs = self.costs.clone();
        for (rank, priority) in priorities.iter().filter(|priority| !priority.terms.is_empty()).rev().enumerate() {
            let weight = PRIORITY_WEIGHT * 10f64.powi(rank.min(3) as i32);
            priority.terms.iter().for_each(|&(column, coefficient)| costs[column] += weight * coefficient);
        }
        costs
    }

    fn is_met(&self, priority: &Expr) -> bool {
        self.optimum.value(priority) <= self.lp.range_of(priority).min + AT_BOUND
    }

    /// Keeps a priority from getting worse than it is.
    fn hold(&mut self, priority: &Expr) -> Result<(), Halt> {
        let values = &self.optimum.values;
        if priority.terms.is_empty() {
            return Ok(());
        }
        if self.is_met(priority) {
            return self.highs.fix_columns(priority.terms.iter().map(|&(column, _)| (column, values[column])));
        }
        let reached = priority.at(values) - priority.constant;
        let mut cap = Rows::default();
        cap.push(&priority.terms, Range::at_most(reached + AT_BOUND * (1.0 + 1e-3 * reached.abs())));
        self.optimum.loaded.push(None);
        self.highs.add_rows(&cap)
    }

    fn minimise(&mut self, costs: &[f64]) -> Result<(), Halt> {
        self.highs.set_costs(costs)?;
        let has_solution = !self.optimum.values.is_empty();
        if self.basis.is_none() && has_solution {
            self.highs.suggest(&self.optimum.values)?;
        }
        loop {
            match self.run() {
                Ok(run) => self.record(run),
                // The solution in hand obeys every row, so whatever HiGHS says now, it stands.
                Err(halt) if has_solution && self.broken_rows().is_empty() => {
                    self.optimum.was_cut_short |= halt == Halt::Interrupted;
                    return if self.basis.is_none() || halt != Halt::Interrupted { Ok(()) } else { Err(halt) };
                }
                Err(halt) => return Err(halt),
            }
            let broken = self.broken_rows();
            if broken.is_empty() {
                return Ok(());
            }
            self.highs.add_rows(&compressed(self.lp, &broken))?;
            self.withheld.retain(|row| broken.binary_search(row).is_err());
            self.optimum.loaded.extend(broken.into_iter().map(Some));
        }
    }

    /// A basis from another program can be too ill-conditioned to start from. Then it is tried without its weakest
    /// pivots; then the program's own first basis; and last, HiGHS's presolve.
    fn run(&mut self) -> Result<Run, Halt> {
        let mut result = self.highs.run(self.interrupt);
        for remedy in 0..3 {
            let (Some(basis), Err(Halt::Inconclusive(_))) = (self.basis, &result) else { break };
            self.highs.refuse_weak_pivots(remedy == 0);
            match remedy {
                0 => self.start_from(basis)?,
                1 => self.start_from(&Basis::default())?,
                _ => self.highs.start_afresh(),
            }
            result = self.highs.run(self.interrupt);
        }
        result
    }

    fn record(&mut self, run: Run) {
        for (row, dual) in self.optimum.loaded.iter().zip(&run.row_duals) {
            if let Some(row) = *row {
                self.optimum.pressures[row] = self.optimum.pressures[row].max(dual.abs());
            }
        }
        self.optimum.duals = run.row_duals.iter().map(|dual| dual / self.cost_scale).collect();
        self.optimum.values = run.values;
        self.optimum.pivots += run.pivots;
        self.optimum.was_cut_short |= run.was_cut_short;
    }

    fn broken_rows(&self) -> Vec<usize> {
        let is_broken = |&index: &usize| {
            let row = &self.lp.rows[index];
            let terms = self.lp.terms_of(row).iter();
            let activity: f64 = terms.map(|&(column, coefficient)| coefficient * self.optimum.values[column]).sum();
            (row.range.clamp(activity) - activity).abs() > AT_BOUND
        };
        self.withheld.iter().copied().filter(is_broken).collect()
    }
}

fn compressed(lp: &Lp, rows: &[usize]) -> Rows {
    let mut compressed = Rows::default();
    for &row in rows {
        compressed.push(lp.terms_of(&lp.rows[row]), lp.rows[row].range);
    }
    compressed
}
