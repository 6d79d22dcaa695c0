//! As `draw`, with units, pumps, reserves, levels, waterways, the river's rules and every way to value water.
//!
//! The equipment is drawn first, then a schedule that it can run, and last the rules, which are fitted to that schedule.

mod control_room;
mod demand;
mod equipment;
mod operation;
mod rules;

use super::dice::Dice;
use super::draw::Draw;
use super::{assert_each_is_given, case_of, merged};
use crate::physics::replay;

pub const QUICK_SEEDS: std::ops::Range<u64> = 0..120;

/// Over a few steps, which the solver's search gets through quickly.
pub fn rich_draw(seed: u64) -> Draw {
    draw_up_to(4, seed)
}

pub fn long_rich_draw(seed: u64) -> Draw {
    draw_up_to(10, seed)
}

fn draw_up_to(most_steps: usize, seed: u64) -> Draw {
    let mut dice = Dice::with_seed(seed);
    let mut request = dice.river(most_steps, 3);
    dice.equip(&mut request);
    let case = case_of(&request);
    let mut known = dice.run_river(&case);
    dice.run_site(&case, &mut known);
    let known = replay(&case, known);
    for plant in 0..case.plants.len() {
        dice.fit_plant(&case, plant, &known, &mut request);
    }
    dice.fit_waterways(&case, &known, &mut request);
    dice.fit_batteries(&case, &known, &mut request);
    dice.fit_ramps(&known, &mut request);
    let demand = dice.rich_demand(&case, &known);
    let mut request = merged(request, demand);
    dice.fit_reserves(&known, &mut request);
    // Last, so that the seeds that other tests name keep their rivers.
    dice.fit_control_room(&known, &mut request);
    Draw { request, known }
}

fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

#[test]
fn the_quick_draws_give_every_field() {
    let fields = "units generator_efficiency discharge_m3s forbidden_mw min_up_h min_down_h hours_in_state penstocks \
        pump pump_mw max_pump_mw reserve_up_mw reserve_down_mw reserve_duration_h outages in_outage level_curve \
        min_level_m max_level_m backwater waterways min_flow_m3s max_flow_m3s past_flow_m3s max_discharge_curve \
        max_spill_curve min_spill_m3s release_ramp_m3s_per_h max_drawdown_m_per_h value_per_hm3 water_value_per_mwh \
        cuts max_energy steadiness_mm min_energy_mwh wear_cost_per_mwh battery_value_per_mwh min_cost stop_cost \
        running pump_hours_in_state planned_running frozen_steps steadiness_percent";
    assert_each_is_given(fields, QUICK_SEEDS.map(|seed| rich_draw(seed).request));
}
