//! Every path that the size of a request selects, forced on small draws.

use super::draw::{Draw, draw};
use super::rich_draw::long_rich_draw;
use super::{case_of, faults_in};
use crate::dispatch::tuning::{Tuning, value_worth_having};
use crate::dispatch::{Extras, Solver, Stop};
use crate::physics::{Score, is_physical};

/// A schedule must be found, and its bound must hold for the known one.
fn fault_of(Draw { request, known }: Draw, tuning: Tuning) -> Option<String> {
    let case = case_of(&request);
    let solution = Solver::tuned(tuning).solve(&case, Extras::All, &Stop::default()).unwrap();
    let Some(found) = solution.schedule.filter(|found| is_physical(&case, found)) else {
        return Some(format!("{:?}: {:?}", solution.outcome, solution.violations.first()));
    };
    let [found, known] = [found, known].map(|schedule| Score::of(&case, &schedule));
    let mut priorities = known.earlier_priorities(case.objective).zip(found.earlier_priorities(case.objective));
    let is_bounded = priorities.all(|((_, known), (_, found))| known <= found);
    let is_refuted = |bound: &f64| is_bounded && known.value > bound + 0.1 * value_worth_having(&case);
    solution.bound.filter(is_refuted).map(|bound| format!("bound refuted: {bound} against {known:?}"))
}

fn in_windows() -> Tuning {
    Tuning { machine_steps_in_a_window: 8, ..Tuning::default() }
}

#[test]
fn windows_after_a_simplex_and_after_an_interior_point() {
    assert_eq!(faults_in(0..25, |seed| fault_of(long_rich_draw(seed), in_windows())), [""; 0]);
    let only_windows = |seed| fault_of(long_rich_draw(seed), Tuning { most_machine_steps_at_once: 0, ..in_windows() });
    assert_eq!(faults_in(0..25, only_windows), [""; 0]);
}

#[test]
fn neighbourhoods_without_the_whole_tree() {
    fn tuning() -> Tuning {
        Tuning { most_choices_in_a_tree: 0, most_choices_for_the_value: 0, ..Tuning::default() }
    }
    assert_eq!(faults_in(0..25, |seed| fault_of(long_rich_draw(seed), tuning())), [""; 0]);
    assert_eq!(faults_in(0..40, |seed| fault_of(draw(seed), tuning())), [""; 0]);
}

#[test]
fn the_interior_point_method_and_the_fast_cooling_of_a_large_request() {
    let long = |seed| fault_of(draw(seed), Tuning { large_plant_steps: 0, long_horizon_steps: 0, ..Tuning::default() });
    let wide = |seed| fault_of(draw(seed), Tuning { most_plant_steps_for_simplex: 0, ..Tuning::default() });
    let plain = |seed| fault_of(draw(seed), Tuning { plant_steps_to_prefer_interior: 0, ..Tuning::default() });
    assert_eq!([faults_in(0..40, long), faults_in(0..40, wide), faults_in(0..40, plain)], [[""; 0]; 3]);
}
