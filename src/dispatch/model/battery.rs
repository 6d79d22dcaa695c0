//! E[t] = E[t−1] + Δt·(√η·charge − discharge/√η), within the battery's capacity and power.
//!
//! A battery never discharges in a step in which it charges or solar is curtailed.

use super::Priority;
use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use crate::case::{Battery, Range};
use crate::lp::{Expr, RowStart, Slot};

pub(super) struct BatteryStep {
    pub charge_mw: Expr,
    pub discharge_mw: Expr,
    pub energy_mwh: Expr,
}

pub(super) fn add_columns(builder: &mut Builder) -> Vec<Vec<BatteryStep>> {
    let case = builder.case;
    let mut add_step = |number: usize, battery: &Battery, step: usize| {
        let slot = Slot::of(number, step);
        // While it discharges, all the solar is used, and the rest of the system must take both.
        let room_mw = case.most_taken_mw(step) - battery.max_power_mw - case.solar_mw[step];
        let power_mw = Range::new(0.0, battery.max_power_mw);
        BatteryStep {
            charge_mw: builder.lp.column(Name::Charge.at(slot), power_mw),
            discharge_mw: builder
                .lp
                .column(Name::BatteryDischarge.at(slot), power_mw.narrowed_to(Range::at_most(room_mw))),
            energy_mwh: builder.lp.basic_column(Name::Energy.at(slot), Range::new(0.0, battery.capacity_mwh)),
        }
    };
    let batteries = case.batteries.iter().enumerate();
    batteries.map(|(number, battery)| (0..case.steps).map(|step| add_step(number, battery, step)).collect()).collect()
}

pub(super) fn add_batteries(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    for (number, (battery, steps)) in case.batteries.iter().zip(&vars.batteries).enumerate() {
        let mut before_mwh = &Expr::constant(battery.initial_energy_mwh);
        for (step, now) in steps.iter().enumerate() {
            let slot = Slot::of(number, step);
            let storing_mw =
                &now.charge_mw * battery.storing_mw(1.0, 0.0) + &now.discharge_mw * battery.storing_mw(0.0, 1.0);
            let unaccounted_mwh = storing_mw * case.step_hours() + before_mwh - &now.energy_mwh;
            builder.lp.require(Name::Energy.at(slot), RowStart::Tight, &unaccounted_mwh, Range::point(0.0));
            // All of the one-way rule that a linear program can hold.
            let both_ways_mw = &now.charge_mw + &now.discharge_mw;
            builder.lp.require(
                Name::BatteryPower.at(slot),
                RowStart::Loose,
                &both_ways_mw,
                Range::at_most(battery.max_power_mw),
            );
            add_one_way_rule(builder, vars, number, step);
            let least_mwh = Range::at_least(battery.min_energy_mwh[step]);
            builder.limit(Priority::OperatingRules, (Name::MinEnergy, 0, slot), &now.energy_mwh, least_mwh);
            before_mwh = &now.energy_mwh;
        }
        let (final_mwh, least_mwh) =
            (&steps[case.final_step()].energy_mwh, Range::at_least(battery.min_final_energy_mwh));
        builder.limit(Priority::FinalState, (Name::FinalEnergy, 0, Slot::at_the_end(number)), final_mwh, least_mwh);
    }
}

fn add_one_way_rule(builder: &mut Builder, vars: &Variables, battery: usize, step: usize) {
    let (now, at) = (&vars.batteries[battery][step], builder.spec.point().map(|point| &point.batteries[battery]));
    let discharges = at.is_some_and(|row| row.discharge_mw[step] > row.charge_mw[step]);
    let alternatives = vec![now.discharge_mw.clone(), &now.charge_mw + &vars.curtailed_mw[step]];
    builder.either(Name::OneWay, Slot::of(battery, step), alternatives, usize::from(discharges));
}
