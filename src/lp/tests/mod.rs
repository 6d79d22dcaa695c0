//! Tiny programs with known optima.

mod engines;

use std::cell::Cell;

use super::{Expr, Halt, Interrupt, Key, Lp, LpSolver, Optimum, RowStart, Session, WarmStart};
use crate::range::Range;

/// Due once it has been asked this many times.
struct After(Cell<usize>);

impl Interrupt for After {
    fn is_due(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

fn never() -> After {
    After(Cell::new(usize::MAX))
}

fn key(index: usize) -> Key {
    Key::default().in_step(index)
}

fn solve(lp: &Lp) -> Result<Optimum, Halt> {
    LpSolver::default().solve(lp, &mut WarmStart::default(), &never())
}

/// Maximise 3x + 2y with x + y ≤ 4, x + 3y ≤ 6.5 and both within 0 to 3: the optimum is (3, 1).
fn textbook(second_row: RowStart) -> (Lp, [Expr; 2]) {
    let mut lp = Lp::default();
    let [x, y] = [0, 1].map(|index| lp.column(key(index), Range::new(0.0, 3.0)));
    lp.require(key(0), RowStart::Loose, &(&x + &y * 3.0), Range::at_most(6.5));
    lp.require(key(1), second_row, &(&x + &y), Range::at_most(4.0));
    lp.cost = &x * -3.0 - &y * 2.0;
    (lp, [x, y])
}

#[test]
fn the_proven_cost_is_the_optimum_and_wrong_duals_only_weaken_it() {
    let (lp, _) = textbook(RowStart::Lazy);
    let mut optimum = solve(&lp).unwrap();
    assert!((optimum.proven_least_cost(&lp) + 11.0).abs() < 1e-9);
    for duals in [[0.0, 0.0], [-1.0, -0.5], [2.0, -7.0]] {
        optimum.duals = duals.into();
        assert!(optimum.proven_least_cost(&lp) < -11.0, "{duals:?}");
    }
}

#[test]
fn a_lazy_row_binds_like_any_other() {
    for start in [RowStart::Loose, RowStart::Tight, RowStart::Lazy] {
        let (lp, columns) = textbook(start);
        let optimum = solve(&lp).unwrap();
        assert_eq!(columns.map(|column| optimum.value(&column)), [3.0, 1.0]);
    }
}

#[test]
fn a_kept_basis_solves_the_same_program_without_a_pivot() {
    let (lp, mut basis) = (textbook(RowStart::Loose).0, WarmStart::default());
    let mut stands_still = || LpSolver::default().solve(&lp, &mut basis, &never()).unwrap().stood_still;
    assert_eq!([stands_still(), stands_still()], [false, true]);
}

#[test]
fn an_earlier_priority_wins_at_any_rate_of_exchange() {
    let mut lp = Lp::default();
    let first = lp.column(key(0), Range::new(1.0, 2.0));
    let second = lp.column(key(1), Range::new(0.0, 1e4));
    lp.require(key(0), RowStart::Loose, &(&first * 1e3 + &second), Range::at_least(3e3));
    lp.priorities = vec![first.clone(), second.clone()];
    let optimum = solve(&lp).unwrap();
    assert_eq!([optimum.value(&first), optimum.value(&second)].map(f64::round), [1.0, 2e3]);
}

#[test]
fn a_contradiction_is_infeasible_among_rows_and_among_constants() {
    let (mut lp, [x, y]) = textbook(RowStart::Loose);
    lp.require(key(2), RowStart::Loose, &(x + y), Range::at_least(5.0));
    assert_eq!(solve(&lp).err(), Some(Halt::Infeasible));
    let mut lp = Lp::default();
    lp.require(key(0), RowStart::Loose, &Expr::constant(1.0), Range::point(0.0));
    assert_eq!(solve(&lp).err(), Some(Halt::Infeasible));
}

#[test]
fn a_restriction_holds_until_the_next_replaces_it() {
    let (lp, [x, y]) = textbook(RowStart::Loose);
    let (mut solver, mut warm_start, interrupt) = (LpSolver::default(), WarmStart::default(), never());
    let mut session = Session::open(&mut solver, &lp, &mut warm_start, &interrupt).unwrap();
    // A bound, a row, two columns that must both be zero, and none.
    let restrictions =
        [(&x - 2.0, [2.0, 1.5]), (&x - &y, [1.625, 1.625]), (&x + &y, [0.0, 0.0]), (Expr::default(), [3.0, 1.0])];
    let check_each = |session: &mut Session| {
        for (number, (excess, optimum)) in restrictions.iter().enumerate() {
            session.restrict([((number, 0), excess)].into_iter())?;
            session.minimise(f64::INFINITY)?;
            assert_eq!([&x, &y].map(|column| session.value(column)), *optimum);
        }
        Ok(())
    };
    session.minimise_in_turn(0, check_each).unwrap();
}
