//! One program loaded into an engine: solved from a warm start, restricted, and solved again.

use super::engine::{Basis, Status, largest};
use super::interior::{Interior, Problem, RowHint, Start};
use super::optimum::AT_BOUND;
use super::priorities::PRIORITY_WEIGHT;
use super::program::{Column, Row};
use super::restrictions::Restrictions;
use super::rows::Rows;
use super::solver::Method;
use super::{Algorithm, Expr, Halt, Interrupt, Lp, LpSolver, Optimum, RowStart, WarmStart};
use crate::range::Range;

pub struct Bookmark(Option<Basis>);

pub struct Session<'a> {
    pub(super) lp: &'a Lp,
    pub(super) solver: &'a mut LpSolver,
    pub(super) method: Method,
    warm_start: &'a mut WarmStart,
    pub(super) interrupt: &'a dyn Interrupt,
    /// The program's cost, times `cost_scale`, which makes the largest 1.
    pub(super) scaled_costs: Vec<f64>,
    pub cost_scale: f64,
    /// What a unit of a priority costs while it is minimised alone.
    pub(super) weight_alone: f64,
    /// What a unit of the last priority costs while they are weighed together.
    pub last_weight: f64,
    /// The rank of the priority that is being minimised alone.
    pub priority_alone: Option<usize>,
    pub(super) costs: Vec<f64>,
    pub(super) restrictions: Restrictions,
    /// Beyond the program's own.
    pub(super) added_rows: Rows,
    /// Lazy rows that the engine does not have yet.
    withheld: Vec<usize>,
    pub(super) optimum: Optimum,
    pub(super) has_solution: bool,
}

impl<'a> Session<'a> {
    pub fn open(
        solver: &'a mut LpSolver,
        lp: &'a Lp,
        warm_start: &'a mut WarmStart,
        interrupt: &'a dyn Interrupt,
    ) -> Result<Self, Halt> {
        if lp.is_contradictory {
            return Err(Halt::Infeasible);
        } else if interrupt.is_due() {
            return Err(Halt::Interrupted);
        }
        let ranges: Vec<Range> = lp.columns.iter().map(|column| column.range).collect();
        let mut scaled_costs = lp.dense(&lp.cost);
        let largest_cost = largest(&scaled_costs);
        let cost_scale = if largest_cost > 0.0 { 1.0 / largest_cost } else { 1.0 };
        for cost in &mut scaled_costs {
            *cost *= cost_scale;
        }
        let hint = |&row: &usize| {
            warm_start.hints.get(lp.rows[row].key).map(|it| RowHint { dual: it.dual * cost_scale, ..it })
        };
        // To the interior-point method a second solve would cost more than the rows do.
        let is_withheld = |&row: &usize| {
            let Row { key, start, .. } = lp.rows[row];
            start == RowStart::Lazy && lp.algorithm == Algorithm::Simplex && warm_start.rows.get(key).is_none()
        };
        let (withheld, loaded): (Vec<usize>, Vec<usize>) = (0..lp.rows.len()).partition(is_withheld);

        let rows = compressed(lp, &loaded);
        let method = if let Algorithm::InteriorPoint { tolerance, start } = lp.algorithm {
            let guess = |column: &Column| column.guess.or(warm_start.values.get(column.key)).unwrap_or(0.0);
            Method::Interior(Interior::new(Problem {
                columns: ranges.clone(),
                rows,
                costs: vec![0.0; ranges.len()],
                guesses: lp.columns.iter().map(guess).collect(),
                hints: loaded.iter().map(hint).collect(),
                start: if warm_start.is_interior() { start } else { Start::Cold },
                tolerance: tolerance * cost_scale,
                cost_to_bound: lp.cost_to_bound.map(|cost| (cost - lp.cost.constant) * cost_scale),
            }))
        } else {
            solver.simplex_for(&ranges, rows)?
        };
        let mut session = Self {
            lp,
            solver,
            weight_alone: if lp.algorithm == Algorithm::Simplex { 1.0 } else { PRIORITY_WEIGHT },
            method,
            last_weight: PRIORITY_WEIGHT,
            priority_alone: None,
            warm_start,
            interrupt,
            scaled_costs,
            cost_scale,
            costs: Vec::new(),
            restrictions: Restrictions::none(ranges),
            added_rows: Rows::default(),
            withheld,
            optimum: Optimum {
                loaded: loaded.into_iter().map(Some).collect(),
                stood_still: true,
                ..Optimum::default()
            },
            has_solution: false,
        };
        session.set_basis(true)?;
        Ok(session)
    }

    /// Leaves the warm start for the next program, and returns the solution if the session's work gave one.
    pub fn close(mut self, result: Result<(), Halt>) -> Result<Optimum, Halt> {
        // The way to a proof of infeasibility is also the way to the solution of a looser program.
        let basis = if matches!(result, Ok(()) | Err(Halt::Infeasible)) { self.bookmark().0 } else { None };
        let (lp, loaded) = (self.lp, &self.optimum.loaded);
        let keys = || loaded.iter().map(|row| row.map(|row| lp.rows[row].key));
        let mut row_statuses = Vec::new();
        if let Method::Interior(interior) = &self.method {
            let unscaled = |hint: RowHint| RowHint { dual: hint.dual / self.cost_scale, ..hint };
            if result.is_ok() {
                self.warm_start
                    .values
                    .replace(lp.columns.iter().map(|it| it.key).zip(self.optimum.values.iter().copied()));
                self.warm_start
                    .hints
                    .replace(keys().zip(interior.hints()).filter_map(|(key, hint)| Some((key?, unscaled((*hint)?)))));
            }
        } else if let Some(Basis { columns, rows }) = basis {
            self.warm_start.columns.replace(lp.columns.iter().map(|column| column.key).zip(columns));
            self.warm_start.rows.replace(keys().zip(&rows).filter_map(|(key, &status)| Some((key?, status))));
            row_statuses = rows;
        }
        result?;
        if !self.optimum.loaded.is_empty() {
            let probe = |quantity| self.sensitivities(quantity, &row_statuses);
            self.optimum.sensitivities = lp.probes.iter().map_while(probe).collect();
        }
        Ok(self.optimum)
    }

    fn sensitivities(&mut self, quantity: &Expr, row_statuses: &[Status]) -> Option<Vec<Option<f64>>> {
        let (coefficients, mut by_row) = (self.lp.dense(quantity), vec![None; self.lp.rows.len()]);
        for (place, dual) in self.engine().duals_under(&coefficients)?.into_iter().enumerate() {
            if let Some(row) = self.optimum.loaded[place].filter(|_| row_statuses.get(place) != Some(&Status::Basic)) {
                by_row[row] = Some(dual);
            }
        }
        Some(by_row)
    }

    /// The solver's, in this session and those before.
    pub fn work(&self) -> f64 {
        self.solver.work()
    }

    pub fn value(&self, expr: &Expr) -> f64 {
        self.optimum.value(expr)
    }

    pub fn optimum(&self) -> &Optimum {
        &self.optimum
    }

    /// The columns' values in the last solution.
    pub fn solution(&self) -> Vec<f64> {
        self.optimum.values.clone()
    }

    /// What a solution costs under the present costs.
    pub fn cost_of(&self, solution: &[f64]) -> f64 {
        self.costs.iter().zip(solution).map(|(cost, value)| cost * value).sum()
    }

    /// Goes back to an earlier solution, or to having none.
    pub fn restore(&mut self, solution: Option<&[f64]>) {
        self.has_solution = solution.is_some();
        self.optimum.values = solution.unwrap_or_default().to_vec();
    }

    /// The simplex's present basis, to come back to.
    pub fn bookmark(&mut self) -> Bookmark {
        Bookmark(if self.lp.columns.is_empty() { None } else { self.engine().basis() })
    }

    /// Starts the next solve from an earlier basis.
    pub fn rewind(&mut self, bookmark: &Bookmark) -> Result<(), Halt> {
        let Some(mut basis) = bookmark.0.clone() else { return Ok(()) };
        basis.rows.resize(self.optimum.loaded.len(), Status::Basic);
        self.engine().set_basis(&basis)
    }

    /// From the warm start, or else the program's own first basis.
    pub(super) fn set_basis(&mut self, is_warm: bool) -> Result<(), Halt> {
        if self.is_interior() || self.lp.columns.is_empty() {
            return Ok(());
        }
        let cold = WarmStart::default();
        let start = if is_warm { &*self.warm_start } else { &cold };
        let columns = self.lp.columns.iter().map(|column| start.columns.get(column.key).unwrap_or(column.start));
        let status = |row: &Row| {
            start.rows.get(row.key).unwrap_or(match row.start {
                RowStart::Tight if row.range.max.is_finite() => Status::Upper,
                RowStart::Tight => Status::Lower,
                RowStart::Loose | RowStart::Lazy => Status::Basic,
            })
        };
        let rows = self.optimum.loaded.iter().map(|row| row.map_or(Status::Basic, |row| status(&self.lp.rows[row])));
        let basis = Basis { columns: columns.collect(), rows: rows.collect() };
        self.engine().set_basis(&basis)
    }

    pub(super) fn aim_at(&mut self, costs: Vec<f64>) -> Result<(), Halt> {
        if !costs.is_empty() {
            self.engine().set_costs(&costs)?;
        }
        self.costs = costs;
        Ok(())
    }

    /// Solves under the present costs and restrictions, and returns the cost. One above `cutoff` counts as infeasible.
    pub fn minimise(&mut self, cutoff: f64) -> Result<f64, Halt> {
        while !self.lp.columns.is_empty() {
            let run = self.run(cutoff)?;
            let broken = self.broken_rows(&run.values);
            self.optimum.stood_still &= run.stood_still;
            if broken.is_empty() {
                self.optimum.duals = run.row_duals.iter().map(|dual| dual / self.cost_scale).collect();
                self.optimum.values = run.values;
                break;
            }
            let rows = compressed(self.lp, &broken);
            self.engine().add_rows(&rows)?;
            self.withheld.retain(|row| broken.binary_search(row).is_err());
            self.optimum.loaded.extend(broken.into_iter().map(Some));
        }
        self.has_solution = true;
        Some(self.cost_of(&self.optimum.values)).filter(|&cost| cost <= cutoff).ok_or(Halt::Infeasible)
    }

    fn broken_rows(&self, values: &[f64]) -> Vec<usize> {
        let is_broken = |&index: &usize| {
            let row = &self.lp.rows[index];
            let activity: f64 = self.lp.terms_of(row).iter().map(|&(column, factor)| factor * values[column]).sum();
            (row.range.clamp(activity) - activity).abs() > AT_BOUND
        };
        self.withheld.iter().copied().filter(is_broken).collect()
    }
}

pub(super) fn compressed(lp: &Lp, rows: &[usize]) -> Rows {
    let mut compressed = Rows::default();
    for &row in rows {
        compressed.push(lp.terms_of(&lp.rows[row]).iter().copied(), lp.rows[row].range);
    }
    compressed
}
