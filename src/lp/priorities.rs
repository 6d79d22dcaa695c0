//! Solving a program: its priorities in turn, its lazy rows as they are needed, from the last basis.

use super::basis::Status;
use super::highs::{Rows, Run};
use super::{Basis, Expr, Halt, Highs, Interrupt, Lp, MipEffort, RowId, RowStart};
use crate::range::Range;

/// What a unit of a priority costs, where the largest coefficient of the cost is 1. Only one priority at a time is
/// weighed against the cost, which keeps the range of coefficients within what HiGHS resolves.
const PRIORITY_WEIGHT: f64 = 1e5;
/// A priority or a row is this close to its bound when it counts as being at it.
const AT_BOUND: f64 = 1e-6;

pub struct Optimum {
    values: Vec<f64>,
    /// For each row, its largest dual value over the priorities, relative to the cost's largest coefficient.
    pressures: Vec<f64>,
    /// The program's rows in the order in which HiGHS has them. None for a cap on a priority.
    loaded: Vec<Option<usize>>,
    /// How many of the first priorities have every column at its lower bound.
    pub priorities_met: usize,
    pub pivots: usize,
    pub was_cut_short: bool,
}

impl Optimum {
    pub fn value(&self, expr: &Expr) -> f64 {
        expr.at(&self.values)
    }

    /// Whether the solution would improve without this row.
    pub fn binds(&self, row: RowId) -> bool {
        self.pressures[row.0] > AT_BOUND
    }

    /// Whether each column of a sum leaves its lower bound only once those before it are at their upper bounds.
    pub fn fills_in_order(&self, lp: &Lp, sum: &Expr) -> bool {
        let mut columns = sum.terms.iter().map(|&(column, _)| (self.values[column], lp.columns[column].range));
        columns.find(|(value, range)| *value < range.max - AT_BOUND);
        columns.all(|(value, range)| value <= range.min + AT_BOUND)
    }
}

impl Highs {
    /// Solves a program without its integer requirements, from `basis`, and leaves its own basis there.
    pub fn solve(&mut self, lp: &Lp, basis: &mut Basis, interrupt: &dyn Interrupt) -> Result<Optimum, Halt> {
        let is_needed =
            |index: &usize| lp.rows[*index].start != RowStart::Lazy || basis.rows.get(lp.rows[*index].key).is_some();
        let mut solve = Solve::load(self, lp, (0..lp.rows.len()).filter(is_needed), false, interrupt)?;
        if !lp.columns.is_empty() {
            solve.start_from(basis)?;
            solve.minimise_in_turn()?;
            solve.keep_basis(basis);
        }
        Ok(solve.optimum)
    }

    pub fn solve_integer(&mut self, lp: &Lp, effort: MipEffort, interrupt: &dyn Interrupt) -> Result<Optimum, Halt> {
        let mut solve = Solve::load(self, lp, 0..lp.rows.len(), true, interrupt)?;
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
    is_integer: bool,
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
        rows: impl Iterator<Item = usize>,
        is_integer: bool,
        interrupt: &'a dyn Interrupt,
    ) -> Result<Self, Halt> {
        if lp.is_contradictory {
            return Err(Halt::Infeasible);
        }
        let loaded: Vec<Option<usize>> = rows.map(Some).collect();
        let withheld = (0..lp.rows.len())
            .filter(|&row| lp.rows[row].start == RowStart::Lazy && loaded.binary_search(&Some(row)).is_err())
            .collect();
        let columns: Vec<Range> = lp.columns.iter().map(|column| column.range).collect();
        let integers: Option<Vec<bool>> =
            is_integer.then(|| lp.columns.iter().map(|column| column.is_integer).collect());
        highs.load(&columns, integers.as_deref(), &compressed(lp, loaded.iter().flatten()))?;

        let mut costs = lp.dense(&lp.cost);
        let largest = costs.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
        let cost_scale = if largest > 0.0 { 1.0 / largest } else { 1.0 };
        costs.iter_mut().for_each(|cost| *cost *= cost_scale);
        let optimum = Optimum {
            values: Vec::new(),
            pressures: vec![0.0; lp.rows.len()],
            loaded,
            priorities_met: lp.priorities.len(),
            pivots: 0,
            was_cut_short: false,
        };
        Ok(Self { highs, lp, interrupt, is_integer, costs, cost_scale, withheld, optimum })
    }

    fn start_from(&mut self, basis: &Basis) -> Result<(), Halt> {
        let columns = self.lp.columns.iter().map(|column| basis.columns.get(column.key).unwrap_or(column.start));
        let rows = self.optimum.loaded.iter().flatten().map(|&row| {
            let row = &self.lp.rows[row];
            basis.rows.get(row.key).unwrap_or(match row.start {
                RowStart::Tight if row.range.max.is_finite() => Status::Upper,
                RowStart::Tight => Status::Lower,
                RowStart::Loose | RowStart::Lazy => Status::Basic,
            })
        });
        self.highs.set_basis(&columns.collect::<Vec<_>>(), &rows.collect::<Vec<_>>())
    }

    fn keep_basis(&mut self, basis: &mut Basis) {
        let [columns, rows] = self.highs.basis();
        basis.columns.replace(self.lp.columns.iter().map(|column| column.key).zip(columns));
        let rows = self.optimum.loaded.iter().zip(rows);
        basis.rows.replace(rows.filter_map(|(row, status)| Some((self.lp.rows[(*row)?].key, status))));
    }

    /// One run settles every priority that can be met in full, and the last one. Only a priority that falls short and
    /// has others after it needs a run of its own, and is then capped at what it reached.
    fn minimise_in_turn(&mut self) -> Result<(), Halt> {
        let mut open: Vec<&Expr> = self.lp.priorities.iter().filter(|priority| !priority.terms.is_empty()).collect();
        loop {
            self.minimise(&open)?;
            let met = open.iter().take_while(|priority| self.is_met(priority)).count();
            if met + 1 >= open.len() {
                break;
            }
            for priority in open.drain(..met) {
                self.hold(priority)?;
            }
            let short = open.remove(0);
            self.minimise(&[short])?;
            self.hold(short)?;
        }
        self.optimum.priorities_met = self.lp.priorities.iter().take_while(|priority| self.is_met(priority)).count();
        Ok(())
    }

    fn is_met(&self, priority: &Expr) -> bool {
        self.optimum.value(priority) <= self.lp.range_of(priority).min + AT_BOUND
    }

    /// Keeps a priority from getting worse than it is.
    fn hold(&mut self, priority: &Expr) -> Result<(), Halt> {
        let values = &self.optimum.values;
        if self.is_met(priority) {
            return self.highs.fix_columns(priority.terms.iter().map(|&(column, _)| (column, values[column])));
        }
        let reached = priority.at(values) - priority.constant;
        let mut cap = Rows::default();
        cap.push(&priority.terms, Range::at_most(reached + AT_BOUND * (1.0 + 1e-3 * reached.abs())));
        self.optimum.loaded.push(None);
        self.highs.add_rows(&cap)
    }

    /// Minimises the cost under the priorities, each weighed well above the next.
    fn minimise(&mut self, priorities: &[&Expr]) -> Result<(), Halt> {
        let mut costs = self.costs.clone();
        for (rank, priority) in priorities.iter().rev().enumerate() {
            let weight = PRIORITY_WEIGHT * 10f64.powi(rank.min(3) as i32);
            priority.terms.iter().for_each(|&(column, coefficient)| costs[column] += weight * coefficient);
        }
        self.highs.set_costs(&costs)?;
        let has_solution = !self.optimum.values.is_empty();
        if self.is_integer && has_solution {
            self.highs.suggest(&self.optimum.values)?;
        }
        loop {
            match self.highs.run(self.interrupt) {
                Ok(run) => self.record(run),
                // The solution in hand obeys every row, so whatever HiGHS says now, it stands.
                Err(halt) if has_solution && self.broken_rows().is_empty() => {
                    self.optimum.was_cut_short |= halt == Halt::Interrupted;
                    return if self.is_integer || halt != Halt::Interrupted { Ok(()) } else { Err(halt) };
                }
                Err(halt) => return Err(halt),
            }
            let broken = self.broken_rows();
            if broken.is_empty() {
                return Ok(());
            }
            self.highs.add_rows(&compressed(self.lp, broken.iter()))?;
            self.withheld.retain(|row| broken.binary_search(row).is_err());
            self.optimum.loaded.extend(broken.into_iter().map(Some));
        }
    }

    fn record(&mut self, run: Run) {
        for (row, dual) in self.optimum.loaded.iter().zip(&run.row_duals) {
            if let Some(row) = *row {
                self.optimum.pressures[row] = self.optimum.pressures[row].max(dual.abs());
            }
        }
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

fn compressed<'a>(lp: &Lp, rows: impl Iterator<Item = &'a usize>) -> Rows {
    let mut compressed = Rows::default();
    rows.for_each(|&row| compressed.push(lp.terms_of(&lp.rows[row]), lp.rows[row].range));
    compressed
}
