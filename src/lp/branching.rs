//! A higher proven cost for a program in which, of each set of alternatives, only one may be above zero.
//!
//! One tree over the whole horizon would have to branch in every step to gain in every step. So the horizon is cut into
//! windows, the rows between them are priced at their dual values, and each window gets a small tree of its own. Any
//! prices give a proof (Lagrange's), and the windows' gains add up.

use std::ops::Range as Span;

use super::engine::simplex_work;
use super::optimum::AT_BOUND;
use super::program::scaled;
use super::{Expr, Halt, Interrupt, Key, Lp, LpSolver, Optimum, Session, Slot, WarmStart};
use crate::range::Range;

/// Sums of columns from zero up, all in one step, with like alternatives next to each other.
pub type Alternatives = Vec<Expr>;

#[derive(Default)]
pub struct Window {
    lp: Lp,
    sets: Vec<Alternatives>,
    /// Its part of the whole program's proven cost.
    least_cost: f64,
}

impl Optimum {
    /// Of this many steps each. What belongs to the horizon's end is in the first.
    pub fn windows(&self, lp: &Lp, sets: &[Alternatives], steps: usize) -> Vec<Window> {
        let homes: Vec<usize> = lp.columns.iter().map(|column| column.key.slot.step.unwrap_or(0) / steps).collect();
        let home_of = |terms: &[(usize, f64)]| {
            let home = homes[terms.first()?.0];
            terms.iter().all(|term| homes[term.0] == home).then_some(home)
        };
        let mut windows: Vec<Window> = Vec::new();
        windows.resize_with(homes.iter().max().map_or(0, |last| last + 1), Window::default);
        let (mut costs, mut reduced_costs) = (lp.dense(&lp.cost), lp.dense(&lp.cost));
        for (row, dual, bound) in self.priced_rows(lp) {
            let home = home_of(lp.terms_of(row));
            for &(column, coefficient) in lp.terms_of(row) {
                reduced_costs[column] -= dual * coefficient;
                costs[column] -= if home.is_none() { dual * coefficient } else { 0.0 };
            }
            if let Some(home) = home {
                windows[home].least_cost += dual * bound;
            }
        }
        let numbered = |number: usize| Key { name: 0, part: 0, slot: Slot::shared(number) };
        let mut own_columns = Vec::new();
        for (number, column) in lp.columns.iter().enumerate() {
            let window = &mut windows[homes[number]];
            let own = window.lp.add_column(numbered(window.lp.columns.len()), column.range, column.start);
            window.lp.cost.add_scaled(&own, costs[number]);
            window.least_cost += scaled(column.range, reduced_costs[number]).min;
            own_columns.push(own);
        }
        let restated = |terms: &[(usize, f64)]| terms.iter().map(|term| &own_columns[term.0] * term.1).sum::<Expr>();
        for row in &lp.rows {
            let Some(home) = home_of(lp.terms_of(row)) else { continue };
            let own = &mut windows[home].lp;
            own.require_priced(numbered(own.rows.len()), row.start, &restated(lp.terms_of(row)), row.range);
        }
        for set in sets {
            let Some(home) = home_of(&set.iter().sum::<Expr>().terms) else { continue };
            windows[home].sets.push(set.iter().map(|sum| restated(&sum.terms)).collect());
        }
        windows
    }
}

struct Node {
    /// Of each set, the alternatives that are left.
    allowed: Vec<Span<usize>>,
    least_cost: f64,
    /// The set to split next, and before which alternative. None where its solution keeps every set.
    split: Option<(usize, usize)>,
}

impl Window {
    /// How far the proven cost rises, after about this much work on the node with the least cost.
    pub fn gain(&self, solver: &mut LpSolver, work: f64, interrupt: &dyn Interrupt) -> Result<f64, Halt> {
        // Its first solve takes about a pivot for each row.
        let rows = self.lp.rows.len();
        if self.sets.is_empty() || simplex_work(rows, rows + self.lp.columns.len()) > work {
            return Ok(0.0);
        }
        let mut cold = WarmStart::default();
        let mut session = Session::open(solver, &self.lp, &mut cold, interrupt)?;
        let most_work = session.work() + work;
        session.aim_at(session.scaled_costs.clone())?;
        let every = self.sets.iter().map(|set| 0..set.len()).collect();
        let mut leaves = vec![self.solve(&mut session, every, self.least_cost)?];
        loop {
            leaves.sort_by(|a, b| b.least_cost.total_cmp(&a.least_cost));
            let node = leaves.pop().ok_or(Halt::Infeasible)?;
            let Some((set, before)) = node.split.filter(|_| session.work() < most_work) else {
                return Ok(node.least_cost - self.least_cost);
            };
            for side in [node.allowed[set].start..before, before..node.allowed[set].end] {
                let mut allowed = node.allowed.clone();
                allowed[set] = side;
                match self.solve(&mut session, allowed, node.least_cost) {
                    Err(Halt::Infeasible) => (),
                    child => leaves.push(child?),
                }
            }
        }
    }

    fn solve(&self, session: &mut Session, allowed: Vec<Span<usize>>, known_cost: f64) -> Result<Node, Halt> {
        let mut ranges: Vec<Range> = self.lp.columns.iter().map(|column| column.range).collect();
        for (set, allowed) in self.sets.iter().zip(&allowed) {
            for &(column, _) in set[..allowed.start].iter().chain(&set[allowed.end..]).flat_map(|sum| &sum.terms) {
                ranges[column] = Range::point(ranges[column].min);
            }
        }
        if !ranges.is_empty() {
            session.engine().set_column_ranges(&ranges.iter().copied().enumerate().collect::<Vec<_>>())?;
        }
        session.minimise(f64::INFINITY)?;
        let splits = self.sets.iter().zip(&allowed).enumerate().flat_map(|(number, (set, allowed))| {
            let weights: Vec<f64> = set.iter().map(|sum| session.value(sum)).collect();
            (allowed.start + 1..allowed.end).map(move |before| {
                let [below, above] = [&weights[..before], &weights[before..]].map(|side| side.iter().sum::<f64>());
                (below.min(above), (number, before))
            })
        });
        let split = splits.filter(|split| split.0 > AT_BOUND).max_by(|a, b| a.0.total_cmp(&b.0)).map(|split| split.1);
        let least_cost = session.optimum.least_cost_within(&self.lp, ranges.into_iter()).max(known_cost);
        Ok(Node { allowed, least_cost, split })
    }
}
