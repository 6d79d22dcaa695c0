//! Our own engines against HiGHS, and what they do when they cannot go on.

use std::cell::Cell;

use super::{After, key, never, solve};
use crate::lp::engine::{Basis, Engine, Status};
use crate::lp::highs::Highs;
use crate::lp::rows::Rows;
use crate::lp::{Algorithm, Expr, Halt, Lp, LpSolver, RowStart, Start, WarmStart};
use crate::range::Range;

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
fn the_interior_point_method_agrees_with_highs_without_its_help() {
    let mut infeasible = 0;
    for (seed, shift) in (0..100).zip([0.0, 0.0, 3.0].into_iter().cycle()) {
        let mut lp = random_program(seed, shift);
        let by_highs = least_cost_by_highs(&lp);
        let (mut solver, mut warm_start) = (LpSolver::default(), WarmStart::default());
        for start in [Start::Cold, Start::Warm] {
            lp.algorithm = Algorithm::InteriorPoint { tolerance: 1e-5, start };
            match (solver.solve(&lp, &mut warm_start, &never()), &by_highs) {
                (Ok(found), Ok(cost)) => {
                    let errors = [found.value(&lp.cost), found.proven_least_cost(&lp)].map(|it| (it - cost).abs());
                    assert!(errors[0] < 1e-3 && errors[1] < 1e-2, "seed {seed}: {errors:?}");
                }
                (found, expected) => assert_eq!(found.err(), expected.clone().err(), "seed {seed}"),
            }
        }
        assert!(solver.runs() <= 2, "seed {seed} fell back on HiGHS");
        infeasible += usize::from(by_highs.is_err());
    }
    assert!((1..34).contains(&infeasible), "{infeasible}");
}

fn least_cost_by_highs(lp: &Lp) -> Result<f64, Halt> {
    LpSolver::by_highs().solve(lp, &mut WarmStart::default(), &never()).map(|optimum| optimum.value(&lp.cost))
}

/// Whole numbers from −1 to 1 throughout, so that nearly every vertex is a tie.
fn degenerate_program(seed: u64) -> Lp {
    let (mut dice, mut lp) = (fastrand::Rng::with_seed(seed), Lp::default());
    let columns: Vec<Expr> = (0..30).map(|at| lp.column(key(at), Range::new(0.0, 1.0))).collect();
    for row in 0..40 {
        let sum: Expr = (0..5).map(|_| &columns[dice.usize(..30)] * f64::from(dice.i8(-1..=1))).sum();
        lp.require(key(row), RowStart::Loose, &sum, [Range::point(0.0), Range::at_most(1.0)][usize::from(row > 9)]);
    }
    lp.cost = columns.iter().map(|column| column * f64::from(dice.i8(-1..=1))).sum();
    lp
}

#[test]
fn the_dual_simplex_agrees_with_highs_without_its_help_from_any_start() {
    let mut infeasible = 0;
    for seed in 0..300 {
        let lp = if seed % 3 == 0 { degenerate_program(seed) } else { random_program(seed, (seed % 2 * 3) as f64) };
        let (by_highs, mut dice) = (least_cost_by_highs(&lp), fastrand::Rng::with_seed(seed));
        // As a rule these are too many or too few for a basis, and singular.
        let mut any_statuses = || {
            let status = |index| (key(index), [Status::Lower, Status::Basic, Status::Upper][dice.usize(..3)]);
            (0..40).map(status).collect()
        };
        let at_random = WarmStart { columns: any_statuses(), rows: any_statuses(), ..WarmStart::default() };
        for mut warm_start in [WarmStart::default(), at_random] {
            let mut solver = LpSolver::default();
            match (solver.solve(&lp, &mut warm_start, &never()), &by_highs) {
                (Ok(found), Ok(cost)) => {
                    let errors = [found.value(&lp.cost), found.proven_least_cost(&lp)].map(|it| (it - cost).abs());
                    assert!(errors.iter().all(|&error| error < 1e-6), "seed {seed}: {errors:?}");
                }
                (found, expected) => assert_eq!(found.err(), expected.clone().err(), "seed {seed}"),
            }
            assert!(solver.runs() <= 1, "seed {seed} fell back on HiGHS");
        }
        infeasible += usize::from(by_highs.is_err());
    }
    assert!((1..100).contains(&infeasible), "{infeasible}");
}

#[test]
fn highs_takes_over_where_every_pivot_is_too_small_for_the_dual_simplex() {
    let (mut lp, mut solver) = (Lp::default(), LpSolver::default());
    let [x, y] = [0, 1].map(|index| lp.column(key(index), Range::new(0.0, 1e8)));
    lp.require(key(0), RowStart::Loose, &((&x + &y) * 5e-10), Range::at_least(5e-3));
    lp.cost = &x + &y * 2.0;
    let optimum = solver.solve(&lp, &mut WarmStart::default(), &never()).unwrap();
    assert_eq!([&x, &y].map(|column| optimum.value(column).round()), [1e7, 0.0]);
    assert!(solver.runs() > 1);
}

/// x + y + z = total, where z is dear. The nearest point shares a change between x and y, and the optimum need not.
#[test]
fn a_projection_goes_to_the_nearest_point_and_leaves_a_dear_column_at_its_bound() {
    let mut warm_start = WarmStart::default();
    let mut solve_for = |total: f64, x_cost: f64, start: Start| {
        let mut lp = Lp::default();
        let [x, y, z] = [0, 1, 2].map(|index| lp.column(key(index), Range::new(0.0, 10.0)));
        lp.require(key(0), RowStart::Tight, &(&x + &y + &z), Range::point(total));
        (lp.cost, lp.algorithm) = (&x * x_cost + &z, Algorithm::InteriorPoint { tolerance: 1e-6, start });
        let optimum = LpSolver::default().solve(&lp, &mut warm_start, &never()).unwrap();
        [x, y, z].map(|column| (100.0 * optimum.value(&column)).round() / 100.0)
    };
    assert_eq!(solve_for(8.0, 0.0, Start::Cold), [4.0, 4.0, 0.0]);
    assert_eq!(solve_for(9.0, 0.1, Start::Projection), [4.5, 4.5, 0.0]);
    assert_eq!(solve_for(9.0, 0.1, Start::Warm), [0.0, 9.0, 0.0]);
}

#[test]
fn an_interrupt_stops_each_engine_in_the_middle_of_a_run() {
    let mut lp = Lp::default();
    let columns: Vec<Expr> = (0..200).map(|index| lp.column(key(index), Range::new(0.0, 1.0))).collect();
    for (index, pair) in columns.windows(2).enumerate() {
        lp.require(key(index), RowStart::Loose, &(&pair[0] + &pair[1]), Range::at_least(1.0));
    }
    lp.cost = columns.iter().sum();
    assert_eq!(solve(&lp).unwrap().value(&lp.cost), 100.0);
    let interior = Algorithm::InteriorPoint { tolerance: 1e-6, start: Start::Cold };
    for (mut solver, algorithm) in [
        (LpSolver::default(), Algorithm::Simplex),
        (LpSolver::by_highs(), Algorithm::Simplex),
        (LpSolver::default(), interior),
    ] {
        lp.algorithm = algorithm;
        assert_eq!(solver.solve(&lp, &mut WarmStart::default(), &After(Cell::new(5))).err(), Some(Halt::Interrupted));
        assert_eq!(solver.runs(), 1);
    }
}

/// The two rows are all but the same, so the second pivot of their one basis is a millionth.
#[test]
fn highs_refuses_weak_pivots_after_it_has_run_and_has_no_basis_before() {
    let mut rows = Rows::default();
    rows.push([(0, 1.0), (1, 1.0)], Range::point(2000.0));
    rows.push([(0, 1.0), (1, 1.0 + 1e-6)], Range::point(2000.001));
    let mut highs = Highs::new(&[Range::new(0.0, 1e4); 2], &rows).unwrap();
    assert!(highs.basis().is_none());
    highs.set_costs(&[1.0, 2.0]).unwrap();
    let weak = Basis { columns: vec![Status::Basic; 2], rows: vec![Status::Lower; 2] };
    let keeps_the_basis = |highs: &mut Highs| {
        highs.set_basis(&weak).unwrap();
        highs.basis().unwrap().columns == weak.columns
            && highs.run(f64::INFINITY, &never()).0.is_ok_and(|it| it.stood_still)
    };
    assert!(keeps_the_basis(&mut highs));
    highs.refuse_weak_pivots(true).unwrap();
    assert!(!keeps_the_basis(&mut highs));
}
