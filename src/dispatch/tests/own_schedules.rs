//! What the solver has sold at the prices, it can give again as a load. Such a day leaves no water to spare.

use serde_json::{Value, json};

use super::dice::Dice;
use super::{case_of, faults_in, merged, request, round_plant, schedule, sloping, solve};
use crate::physics::is_physical;

/// Two small ponds that must end as full as they begin, behind machines with a dip or a rough zone.
fn market_day(seed: u64) -> Value {
    let mut dice = Dice::with_seed(seed);
    let dipping = [(10, 0.5), (35, 0.92), (55, dice.between(0.72, 0.85)), (75, 0.91), (100, 0.84)];
    let efficiency: Value =
        dipping.map(|(m3s, efficiency)| json!({"discharge_m3s": m3s, "efficiency": efficiency})).into_iter().collect();
    let upper = json!({"downstream": "b", "max_volume_hm3": 1, "efficiency": efficiency});
    let lower = json!({"head_curve": sloping(), "min_running_mw": 12, "forbidden_mw": [[20, 28]], "min_up_h": 2});
    let fields = json!({
        "objective": {"kind": "revenue"}, "initial": {"a": {"volume_hm3": 0.5}},
        "final": {"a": {"min_volume_hm3": 0.5}, "b": {"min_volume_hm3": 50}},
        "forecast": {"price_per_mwh": dice.series(16, 20.0, 120.0), "inflow_m3s": {"a": dice.between(25.0, 60.0)}},
    });
    request(&[round_plant("a", upper), round_plant("b", lower)], fields)
}

fn fault_in(seed: u64) -> Option<String> {
    let sold = schedule(&market_day(seed));
    let load_mw: Vec<f64> = (0..sold.unserved_mw.len()).map(|step| (1e6 * sold.hydro_mw(step)).round() / 1e6).collect();
    let day = merged(market_day(seed), json!({"forecast": {"load_mw": load_mw}}));
    let solution = solve(&day);
    let is_served = solution.schedule.is_some_and(|found| is_physical(&case_of(&day), &found));
    (!is_served).then(|| format!("{:?}: {:?}", solution.outcome, solution.violations))
}

#[test]
fn its_own_schedule_is_served_as_a_load() {
    assert_eq!(faults_in(0..8, fault_in), [""; 0]);
}
