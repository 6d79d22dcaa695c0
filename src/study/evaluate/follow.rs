//! From a plan to the schedule that it makes: step by step, and in each step from the source down.

use indexmap::IndexMap;

use super::plan::Plan;
use crate::case::{Case, Machine, Range, Series};
use crate::physics::{Constraint, Operation, PlantSchedule, Reservoir, River, Schedule, TOLERANCE, Violation, replay};

/// A plant's planned power is followed up to this many times the rated discharge, so that the broken limit says how
/// much more water it would take. Beyond that, the power is out of reach.
const MOST_OVERLOAD: f64 = 2.0;

/// The plans of a plant and of its machines. Those of a plant that lists no units are the same.
struct PlantPlan<'a> {
    own: &'a Plan,
    machines: Vec<&'a Plan>,
}

/// A case, and what is done in it.
#[derive(Clone, Copy)]
pub struct Follower<'a> {
    pub case: &'a Case,
    pub plans: &'a IndexMap<String, Plan>,
    pub curtailed_mw: Option<&'a Series>,
    /// Without `curtailed_mw`: what is curtailed even if it could be used, as far as there is solar.
    pub least_curtailed_mw: Option<&'a Series>,
    /// How far a power may fall short of its plan.
    pub tolerance_mw: f64,
}

impl Follower<'_> {
    /// The schedule, and the first `most` planned powers that no flow gives.
    pub fn follow(self, most: usize) -> (Schedule, Vec<Violation>) {
        let Self { case, plans, .. } = self;
        let (river, idle) = (River::new(case), Plan::default());
        let plan_of = |id: &str| plans.get(id).unwrap_or(&idle);
        let (mut schedule, mut out_of_reach) = (Schedule::idle(case), Vec::new());
        let plant_plans = case.plants.iter().map(|plant| PlantPlan {
            own: plan_of(&plant.id),
            machines: plant.machines.iter().map(|machine| plan_of(&machine.id)).collect(),
        });
        let plant_plans: Vec<PlantPlan> = plant_plans.collect();
        for step in 0..case.steps {
            for (waterway, flow_m3s) in case.waterways.iter().zip(&mut schedule.waterways) {
                flow_m3s[step] =
                    at(plan_of(&waterway.id).flow_m3s.as_ref(), step).unwrap_or(waterway.flow_m3s[step].min);
            }
            river.settle(&mut schedule, step, |schedule| {
                for &index in &case.upstream_first {
                    operate(&river, schedule, &plant_plans[index], index, step);
                }
            });
            for &index in &case.upstream_first {
                let missed = plant_plans[index].missed(case, &schedule.plants[index], index, step);
                let missed = missed.filter(|missed| missed.amount > self.tolerance_mw);
                out_of_reach.extend(missed.take(most - out_of_reach.len()));
            }
            for (battery, row) in case.batteries.iter().zip(&mut schedule.batteries) {
                let plan = plan_of(&battery.id);
                row.charge_mw[step] = at(plan.charge_mw.as_ref(), step).unwrap_or(0.0);
                row.discharge_mw[step] = at(plan.discharge_mw.as_ref(), step).unwrap_or(0.0);
            }
            self.balance(&mut schedule, step);
        }
        (replay(case, schedule), out_of_reach)
    }

    /// Solar gives way to a surplus, and a deficit is unserved load. What is left over shows as a broken limit.
    fn balance(self, schedule: &mut Schedule, step: usize) {
        let case = self.case;
        let load_mw = case.load_mw.as_ref().map(|load_mw| load_mw[step]);
        let surplus_mw = schedule.export_mw(case, step) - load_mw.unwrap_or(f64::INFINITY).min(case.max_export_mw);
        let unwanted_mw = surplus_mw.max(at(self.least_curtailed_mw, step).unwrap_or(0.0));
        schedule.curtailed_mw[step] =
            at(self.curtailed_mw, step).unwrap_or(unwanted_mw.clamp(0.0, case.solar_mw[step]));
        schedule.unserved_mw[step] = load_mw.map_or(0.0, |mw| (mw - schedule.export_mw(case, step)).clamp(0.0, mw));
    }
}

fn operate(river: &River, schedule: &mut Schedule, plan: &PlantPlan, index: usize, step: usize) {
    let (case, plant) = (river.case, &river.case.plants[index]);
    if plant.pump.is_some() {
        let conditions = schedule.conditions(case, index, step);
        let for_power_m3s = at(plan.own.pump_mw.as_ref(), step).map(|mw| plant.pump_flow_for(mw, conditions));
        schedule.plants[index].pump_m3s[step] = at(plan.own.pump_m3s.as_ref(), step).or(for_power_m3s).unwrap_or(0.0);
    }
    let units_m3s = if plant.lists_units { plan.unit_discharges_m3s(case, schedule, index, step) } else { Vec::new() };
    let mut reservoir = river.reservoir(schedule, index, step).with_units(&units_m3s);
    if let Some(spill_m3s) = at(plan.own.spill_m3s.as_ref(), step) {
        reservoir = reservoir.spilling(spill_m3s);
    } else if let Some(spill_m3s) = at(plan.own.least_spill_m3s.as_ref(), step) {
        reservoir = reservoir.spilling_at_least(spill_m3s);
    }
    let operation = match (at(plan.own.power_mw.as_ref(), step), at(plan.own.discharge_m3s.as_ref(), step)) {
        (Some(power_mw), _) => at_power(&reservoir, power_mw, most_discharge_m3s(&plant.machines[0], step)),
        (None, Some(discharge_m3s)) => reservoir.operate(discharge_m3s),
        (None, None) => reservoir.operate(units_m3s.iter().copied().sum::<Range>().min),
    };
    reservoir.record(operation, &mut schedule.plants[index], step);
}

fn at_power(reservoir: &Reservoir, power_mw: f64, rated_m3s: f64) -> Operation {
    let up_to = |most_m3s| reservoir.operate(reservoir.discharge_for(power_mw, Range::new(0.0, most_m3s)));
    let gives_the_power = |operation: &Operation| operation.power_mw >= power_mw - TOLERANCE;
    let rated = up_to(rated_m3s);
    if gives_the_power(&rated) {
        rated
    } else {
        Some(up_to(MOST_OVERLOAD * rated_m3s)).filter(gives_the_power).unwrap_or(rated)
    }
}

/// A plan is followed through an outage, which then shows as a broken limit.
fn most_discharge_m3s(machine: &Machine, step: usize) -> f64 {
    machine.rated_discharge_m3s.max(machine.limits[step].max_discharge_m3s)
}

impl PlantPlan<'_> {
    /// Each unit's, at the net heads that the schedule has so far.
    fn unit_discharges_m3s(&self, case: &Case, schedule: &Schedule, index: usize, step: usize) -> Vec<Range> {
        let units = case.plants[index].machines.iter().zip(&self.machines);
        let discharges_m3s =
            units.zip(schedule.machine_net_heads_m(case, index, step)).map(|((unit, plan), net_head_m)| {
                let for_power = |power_mw| unit.discharge_for(power_mw, net_head_m, most_discharge_m3s(unit, step));
                at(plan.power_mw.as_ref(), step).map(for_power).or(at(plan.discharge_m3s.as_ref(), step)).unwrap_or(0.0)
            });
        discharges_m3s.map(Range::point).collect()
    }

    /// The planned powers of the machines and the pump that the step does not reach.
    fn missed(&self, case: &Case, row: &PlantSchedule, index: usize, step: usize) -> impl Iterator<Item = Violation> {
        let plant = &case.plants[index];
        let machines = plant.machines.iter().zip(&self.machines).enumerate().map(move |(number, (machine, plan))| {
            (&machine.id, "power_mw", &plan.power_mw, row.machine_power_mw(number)[step])
        });
        let pump = (&plant.id, "pump_mw", &self.own.pump_mw, row.pump_mw_at(step));
        machines.chain([pump]).filter_map(move |(id, field, planned_mw, reached_mw)| {
            let short_mw = at(planned_mw.as_ref(), step)? - reached_mw;
            (short_mw > TOLERANCE).then(|| short_of_plan(case, id, field, step, short_mw))
        })
    }
}

fn short_of_plan(case: &Case, id: &str, field: &str, step: usize, short_mw: f64) -> Violation {
    Violation { constraint: field.to_owned(), ..Constraint::ShortOfPlan.broken(case, Some(id), step, short_mw) }
}

fn at(series: Option<&Series>, step: usize) -> Option<f64> {
    series?.at(step)
}
