//! P = η·ρ·g·net·q for each machine, in the linear form that the program asks for.

mod curves;
mod envelope;
mod losses;
mod machine_hull;
mod plant_hull;
mod running_units;
mod shared_loss;
mod tangent;

pub(super) use curves::{Samples, add_curve};
pub(super) use envelope::backwater_range_m;
pub(super) use tangent::{Kink, backwater_change_m, level_change_m};

use super::builder::Builder;
use super::keys::Name;
use super::variables::{MachineStep, PlantStep, Variables};
use super::zones::{self, Zones};
use super::{Choices, Goal, PowerLaw};
use crate::case::{Machine, Plant, Range};
use crate::lp::{Expr, Halt, RowStart, Slot};

/// The curves and hulls of a large cascade take seconds, so `go_on` is asked in every step.
pub(super) fn add_power_law(
    builder: &mut Builder,
    vars: &mut Variables,
    go_on: impl Fn() -> Result<(), Halt>,
) -> Result<(), Halt> {
    let (case, holds_closely) = (builder.case, builder.holds_closely());
    for (plant, data) in case.plants.iter().enumerate() {
        let is_plain = zones::is_plain(case, data) || !builder.spec.sees_machines();
        let may_stop: Vec<bool> = data.machines.iter().map(|machine| zones::starts_and_stops(case, machine)).collect();
        let tells_flows_apart = tells_flows_apart(builder, data);
        for step in 0..case.steps {
            go_on()?;
            let of_machine = |(machine, &may_stop)| Zones::of_machine(builder, (plant, machine, step), may_stop);
            let zones: Vec<Zones> = may_stop.iter().enumerate().filter(|_| !is_plain).map(of_machine).collect();
            let machines = match (builder.spec.point(), builder.spec.choices) {
                (Some(point), Choices::ToMake) if !is_plain => {
                    curves::add_curves(builder, vars, point, (plant, step), &zones)
                }
                (point, _) => {
                    let now = &vars.plants[plant][step];
                    let machines = add_machines(builder, now, (plant, step), &zones, tells_flows_apart);
                    if let Some(point) = point {
                        tangent::add_tangents(builder, vars, point, (plant, step), &machines);
                    } else {
                        let each_suffices = (is_plain || tells_flows_apart) && has_one_net_head(builder, data, now);
                        let has_hull = holds_closely && !each_suffices;
                        envelope::add_envelope(builder, vars, (plant, step), !has_hull);
                        if tells_flows_apart {
                            machine_hull::add_hulls(builder, vars, (plant, step), &machines);
                        }
                        if has_hull {
                            plant_hull::add_plant_hull(builder, vars, (plant, step), &machines);
                        }
                    }
                    machines
                }
            };
            if !is_plain {
                vars.plants[plant][step].powerhouse.get_or_insert_default().machines = machines;
            }
        }
    }
    Ok(())
}

/// A bound needs no discharge but the plant's where its machines are alike, and is half as large without the others.
fn tells_flows_apart(builder: &Builder, plant: &Plant) -> bool {
    let are_alike = |a: &Machine, b: &Machine| {
        (&a.efficiency, &a.generator_efficiency, a.rated_power_mw, a.rated_discharge_m3s)
            == (&b.efficiency, &b.generator_efficiency, b.rated_power_mw, b.rated_discharge_m3s)
    };
    !matches!((builder.spec.goal, builder.spec.choices), (Goal::Bound(_), Choices::Open))
        || plant.machines.windows(2).any(|pair| !are_alike(&pair[0], &pair[1]))
}

fn has_one_net_head(builder: &Builder, plant: &Plant, now: &PlantStep) -> bool {
    let has_losses = plant.has_losses() || !plant.penstocks.is_empty() || plant.backwater.is_some();
    !has_losses && builder.lp.range_of(&now.head_m).width() == 0.0
}

/// Each machine's flow and power as columns. A plant that is one machine has them already.
fn add_machines(
    builder: &mut Builder,
    now: &PlantStep,
    (plant, step): (usize, usize),
    zones: &[Zones],
    with_flows: bool,
) -> Vec<MachineStep> {
    let data = &builder.case.plants[plant];
    if !data.lists_units || zones.is_empty() {
        return zones
            .iter()
            .map(|zones| zones.hold(builder, now.discharge_m3s.clone(), now.power_mw.clone()))
            .collect();
    }
    let add_unit = |(number, zones): (usize, &Zones)| {
        let limits = &data.machines[number].limits[step];
        let (mut flow_m3s, mut power_mw) =
            (Range::new(0.0, limits.max_discharge_m3s), Range::new(0.0, limits.max_power_mw));
        if let PowerLaw::Near(point, region) = builder.spec.power {
            flow_m3s = flow_m3s.narrowed_to(region.machine_m3s(point, plant, number, step));
            if zones.decided(builder).is_none() {
                (flow_m3s, power_mw) = (Range::point(0.0), Range::point(0.0));
            }
        }
        let flow_m3s =
            if with_flows { builder.lp.column(Name::UnitDischarge.at(zones.slot), flow_m3s) } else { Expr::default() };
        let power_mw = builder.lp.basic_column(Name::UnitPower.at(zones.slot), power_mw);
        zones.hold(builder, flow_m3s, power_mw)
    };
    let units: Vec<MachineStep> = zones.iter().enumerate().map(add_unit).collect();
    let slot = Slot::of(plant, step);
    let total_m3s: Expr = units.iter().map(|unit| &unit.flow_m3s).sum();
    let total_mw: Expr = units.iter().map(|unit| &unit.power_mw).sum();
    if with_flows {
        builder.equate_near((Name::UnitSum, 0, slot), &(total_m3s - &now.discharge_m3s));
    }
    builder.lp.require(Name::UnitSum.part(1, slot), RowStart::Tight, &(total_mw - &now.power_mw), Range::point(0.0));
    units
}
