//! The valid envelope holds every physical schedule, and not much more.

use serde_json::{Value, json};

use super::dice::Dice;
use super::draw::Draw;
use super::rich_draw::long_rich_draw;
use super::{HM3, ROUND_HEAD_M, assert_near, case_of, faults_in, market, merged, plant, request, round_plant, solve};
use crate::case::Case;
use crate::dispatch::Stop;
use crate::dispatch::model::{Choices, Goal, Model, PowerLaw, Priority, Spec};
use crate::dispatch::relax::Reach;
use crate::dispatch::steadiness::Steadiness;
use crate::lp::{LpSolver, WarmStart};
use crate::physics::{Schedule, Score, is_physical, replay};

/// Which of the two forms of the envelope shuts the schedule out, if any.
fn fault_of(case: &Case, schedule: &Schedule) -> Option<String> {
    assert!(is_physical(case, schedule));
    let (reach, stop) = (Reach::of_physical_schedules(case, f64::INFINITY), Stop::default());
    let forms = [
        (Goal::Bound(Score::of(case, schedule)), Choices::Open),
        (Goal::Least(crate::physics::Priority::Load), Choices::ToMake),
    ];
    forms.into_iter().find_map(|(goal, choices)| {
        let spec = Spec { reach: &reach, power: PowerLaw::ValidEnvelope, goal, choices, steadiness: Steadiness::NONE };
        let mut model = Model::build(case, spec, Priority::Physics, &stop).unwrap();
        model.pin_to(case, schedule);
        let mut solver = LpSolver::by_highs();
        let found = solver.solve(&model.lp, &mut WarmStart::default(), &stop);
        // Nor may it take a mix of modes to give the schedule.
        let halt = found.map_or_else(Some, |optimum| {
            let windows = optimum.windows(&model.lp, &model.modes, 1);
            windows.iter().find_map(|window| window.gain(&mut solver, f64::INFINITY, &stop).err())
        })?;
        Some(format!("{halt:?} for {goal:?}"))
    })
}

fn rich_fault_in(seed: u64) -> Option<String> {
    let Draw { request, known } = long_rich_draw(seed);
    fault_of(&case_of(&request), &known)
}

/// Two small lakes whose heads swing by a quarter, with every kind of loss, and penstocks that overlap.
fn swinging_fault_in(seed: u64) -> Option<String> {
    const STEPS: usize = 6;
    let mut dice = Dice::with_seed(seed);
    let mut lake = |id: &str, tailwater_level_m: f64| {
        let unit = |number: usize| {
            let mut unit = json!({
                "id": format!("{id}{number}"), "max_power_mw": 40, "max_discharge_m3s": 40, "efficiency": 0.9,
                "min_running_mw": dice.one_of(&[0.0, 0.5, 0.5]),
            });
            dice.add_efficiencies(&mut unit, 55.0);
            unit
        };
        let units: Vec<Value> = (0..3).map(unit).collect();
        let mut penstock = |numbers: [usize; 2]| json!({"units": numbers.map(|number| format!("{id}{number}")), "head_loss_s2_per_m5": dice.between(0.0, 4e-4)});
        let penstocks = [penstock([0, 1]), penstock([1, 2])];
        json!({
            "id": id, "units": units, "penstocks": penstocks, "head_loss_s2_per_m5": dice.between(0.0, 1e-4),
            "max_volume_hm3": 8, "spillway": "gated", "tailwater_level_m": tailwater_level_m,
            "head_curve": [
                {"volume_hm3": 0, "head_m": 48}, {"volume_hm3": 4, "head_m": dice.between(50.0, 60.0)},
                {"volume_hm3": 8, "head_m": 62},
            ],
            "tailwater_curve": [
                {"release_m3s": 0, "level_m": tailwater_level_m}, {"release_m3s": 50, "level_m": tailwater_level_m + 1.0},
                {"release_m3s": 200, "level_m": tailwater_level_m + dice.between(1.0, 6.0)},
            ],
        })
    };
    let (upper, lower) = (lake("upper", 100.0), lake("lower", 47.0));
    let pump = json!({"max_power_mw": 70, "efficiency": 0.9});
    let case = case_of(&json!({
        "cascade": {
            "plants": [merged(upper, json!({"downstream": "lower", "backwater": true, "pump": pump})), lower],
            "max_import_mw": 100,
        },
        "initial": {"upper": {"volume_hm3": 4}, "lower": {"volume_hm3": 4}},
        "forecast": {"price_per_mwh": vec![50; STEPS], "inflow_m3s": {"upper": 10}},
        "objective": {"kind": "revenue", "water_value_per_mwh": 40},
    }));
    let mut schedule = Schedule::idle(&case);
    for (plant, step) in case.plant_steps() {
        let row = &mut schedule.plants[plant];
        row.spill_m3s[step] = dice.one_of(&[0.0, 0.0, 20.0]);
        if plant == 0 && dice.chance(0.3) {
            row.pump_m3s[step] = dice.between(1.0, 40.0);
            continue;
        }
        for unit in &mut row.units {
            let some_m3s = dice.between(4.0, 40.0);
            unit.discharge_m3s[step] = dice.one_of(&[0.0, some_m3s, some_m3s, 40.0]);
        }
    }
    fault_of(&case, &replay(&case, schedule))
}

#[test]
fn the_envelope_holds_random_physical_schedules() {
    assert_eq!(faults_in(0..200, rich_fault_in), [""; 0]);
    assert_eq!(faults_in(0..60, swinging_fault_in), [""; 0]);
}

#[test]
#[ignore = "takes minutes: a survey, to be run after a change to the envelope"]
fn survey_of_the_envelope() {
    assert_eq!([rich_fault_in, swinging_fault_in].map(|fault_in| faults_in(1_000..3_000, fault_in)), [[""; 0]; 2]);
}

/// Each unit passes just 50 m³/s, and the two lose 8% of the head in their penstock, where one alone loses 2%. So one
/// makes 49 MW, and two make 92 MW. At 45 the second's 43 MW do not pay for its 50 m³/s at 40; at 60 they do.
#[test]
fn the_bound_counts_the_loss_that_units_share() {
    let unit = |id: &str| json!({"id": id, "max_power_mw": 50, "min_running_mw": 45.9, "max_discharge_m3s": 50, "efficiency": 1});
    let penstock = json!({"units": ["a", "b"], "head_loss_s2_per_m5": 0.08 * ROUND_HEAD_M / 1e4});
    let dam = round_plant("dam", json!({"efficiency": null, "units": [unit("a"), unit("b")], "penstocks": [penstock]}));
    let bound = solve(&market(&[dam], &[45.0, 60.0], json!({}))).bound.unwrap();
    let best = 40.0 * 50.0 / HM3 + (45.0 * 49.0 - 40.0 * 50.0) + (60.0 * 92.0 - 40.0 * 100.0);
    assert!((best - 1e-6..best + 3.0).contains(&bound), "{bound} against {best}");
}

/// A lake of four hours' flow falls from 60 m to 40 m, and has twelve hours at one price to empty in. Drawn down evenly, its
/// mean head is 50 m less half a step's fall; no schedule gets more than 50 m.
#[test]
fn the_bound_knows_that_the_head_falls_as_the_lake_empties() {
    let lake_hm3 = 4.0 * 100.0 * HM3;
    let head_curve = json!([{"volume_hm3": 0, "head_m": 40}, {"volume_hm3": lake_hm3, "head_m": 60}]);
    let fields =
        json!({"head_curve": head_curve, "max_volume_hm3": lake_hm3, "max_discharge_m3s": 100, "min_running_mw": 1});
    let day = json!({
        "initial": {"dam": {"volume_hm3": lake_hm3}}, "forecast": {"price_per_mwh": vec![1; 12]},
        "objective": {"kind": "revenue", "water_value_per_mwh": 0},
    });
    let bound = solve(&request(&[plant("dam", fields)], day)).bound.unwrap();
    let (mean_head_m, best_m) = (bound / (0.9 * 0.00981 * 400.0), 50.0 - 20.0 / 12.0 / 2.0);
    assert!(mean_head_m >= best_m - 1e-6);
    assert_near(&[mean_head_m], &[best_m], 0.2);
}

/// An hour's flow of 30 m³/s is all the water there is, and the machine cannot run on less than 50. Partly on, it would
/// sell 30 MWh at 60 and so gain 600.
#[test]
fn the_bound_does_not_run_a_machine_on_too_little_water() {
    let dam = round_plant("dam", json!({"min_running_mw": 50}));
    let day = market(&[dam], &[60.0], json!({"initial": {"dam": {"volume_hm3": 30.0 * HM3}}}));
    assert_near(&[solve(&day).bound.unwrap()], &[40.0 * 30.0], 1e-6);
}

/// The machine makes 40 MW of 40 m³/s and 100 MW of 100, but only 49 MW of the 70 that it has, and less of any
/// less. A mix of its two peaks would make 70 MW.
#[test]
fn the_bound_sees_a_dip_in_the_efficiency() {
    let point = |(m3s, efficiency)| json!({"discharge_m3s": m3s, "efficiency": efficiency});
    let dam = round_plant("dam", json!({"efficiency": ([(40, 1.0), (70, 0.7), (100, 1.0)].map(point))}));
    let day = json!({"initial": {"dam": {"volume_hm3": 70.0 * HM3}}, "objective": {"water_value_per_mwh": 0}});
    assert_near(&[solve(&market(&[dam], &[1.0], day)).bound.unwrap()], &[49.0], 0.1);
}
