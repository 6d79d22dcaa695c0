//! Tiny programs with known optima.

use std::cell::Cell;

use super::{Algorithm, Expr, Halt, Highs, Interrupt, Key, Lp, Optimum, RowStart, Session, Start, WarmStart};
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
    Key { family: 0, index }
}

fn solve(lp: &Lp) -> Result<Optimum, Halt> {
    Highs::default().solve(lp, &mut WarmStart::default(), &never())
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
    let mut stands_still = || Highs::default().solve(&lp, &mut basis, &never()).unwrap().stood_still;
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
    let (mut highs, mut warm_start, interrupt) = (Highs::default(), WarmStart::default(), never());
    let mut session = Session::open(&mut highs, &lp, &mut warm_start, &interrupt).unwrap();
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
    session.minimise_in_turn(check_each).unwrap();
}

/// Boxed columns under random rows that a random point satisfies, unless `shift` moves them off it.
fn random_program(seed: u64, shift: f64) -> Lp {
    let (mut dice, mut lp) = (fastrand::Rng::with_seed(seed), Lp::default());
    let point: Vec<f64> = (0..30).map(|_| dice.f64() * 10f64.powi(dice.i32(0..4))).collect();
    let columns: Vec<Expr> = (0..30).map(|at| lp.column(key(at), Range::new(-dice.f64(), 2.0 * point[at]))).collect();
    for row in 0..20 {
        let terms: Vec<(usize, f64)> = (0..4).map(|_| (dice.usize(..30), 2.0 * dice.f64() - 1.0)).collect();
        let at = terms.iter().map(|&(column, factor)| factor * point[column]).sum::<f64>() + shift * dice.f64();
        let range = [Range::point(at), Range::at_most(at), Range::around(at, 1.0)][row % 3];
        lp.require(
            key(row),
            RowStart::Loose,
            &terms.iter().map(|&(column, factor)| &columns[column] * factor).sum(),
            range,
        );
    }
    lp.cost = columns.iter().map(|column| column * (2.0 * dice.f64() - 1.0)).sum();
    lp
}

#[test]
fn the_interior_point_method_agrees_with_the_simplex_without_its_help() {
    let mut infeasible = 0;
    for (seed, shift) in (0..100).zip([0.0, 0.0, 3.0].into_iter().cycle()) {
        let mut lp = random_program(seed, shift);
        let by_simplex = solve(&lp).map(|optimum| optimum.value(&lp.cost));
        let (mut highs, mut warm_start) = (Highs::default(), WarmStart::default());
        for start in [Start::Cold, Start::Warm] {
            lp.algorithm = Algorithm::InteriorPoint { tolerance: 1e-5, start };
            match (highs.solve(&lp, &mut warm_start, &never()), &by_simplex) {
                (Ok(found), Ok(cost)) => {
                    let errors = [found.value(&lp.cost), found.proven_least_cost(&lp)].map(|it| (it - cost).abs());
                    assert!(errors[0] < 1e-3 && errors[1] < 1e-2, "seed {seed}: {errors:?}");
                }
                (found, expected) => assert_eq!(found.err(), expected.clone().err(), "seed {seed}"),
            }
        }
        assert!(highs.runs() <= 2, "seed {seed} fell back on the simplex");
        infeasible += usize::from(by_simplex.is_err());
    }
    assert!((1..34).contains(&infeasible), "{infeasible}");
}

#[test]
fn an_interrupt_stops_highs_in_the_middle_of_a_run() {
    let mut lp = Lp::default();
    let columns: Vec<Expr> = (0..200).map(|index| lp.column(key(index), Range::new(0.0, 1.0))).collect();
    for (index, pair) in columns.windows(2).enumerate() {
        lp.require(key(index), RowStart::Loose, &(&pair[0] + &pair[1]), Range::at_least(1.0));
    }
    lp.cost = columns.iter().sum();
    let mut highs = Highs::default();
    assert_eq!(highs.solve(&lp, &mut WarmStart::default(), &After(Cell::new(5))).err(), Some(Halt::Interrupted));
    assert_eq!(highs.runs(), 1);
    assert_eq!(highs.solve(&lp, &mut WarmStart::default(), &never()).unwrap().value(&lp.cost), 100.0);
}
