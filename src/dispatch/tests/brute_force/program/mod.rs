//! The contract as a linear program, once the heads are fixed and every choice is made.

mod aims;
mod power;
mod site;
mod water;

use super::choices::Step;
use crate::case::{Case, Range};
use crate::dispatch::Stop;
use crate::lp::{Expr, Halt, Key, Lp, LpSolver, Optimum, RowStart, WarmStart};
use crate::physics::{Schedule, replay};

/// Stands for no limit on a flow, a power or a value.
const HUGE: f64 = 1e7;

pub struct Program<'a> {
    case: &'a Case,
    lp: Lp,
    keys: usize,
    /// By step, then by plant.
    plants: Vec<Vec<PlantColumns>>,
    /// By step.
    sites: Vec<SiteColumns>,
    /// The priorities in their order, and last the value's negative.
    aims: Vec<Expr>,
    value: Expr,
    optimum: Optimum,
}

#[derive(Clone, Default)]
struct PlantColumns {
    machines_m3s: Vec<Expr>,
    discharge_m3s: Expr,
    power_mw: Expr,
    spill_m3s: Expr,
    pump_m3s: Expr,
    pump_mw: Expr,
    volume_hm3: Expr,
}

#[derive(Clone, Default)]
struct SiteColumns {
    waterways_m3s: Vec<Expr>,
    /// By battery: charge and discharge in MW, and energy in MWh.
    batteries: Vec<[Expr; 3]>,
    curtailed_mw: Expr,
    unserved_mw: Expr,
    export_mw: Expr,
}

impl<'a> Program<'a> {
    pub fn new(case: &'a Case, choices: &[Step]) -> Self {
        let (lp, value, optimum) = Default::default();
        let mut program =
            Self { case, lp, keys: 0, plants: Vec::new(), sites: Vec::new(), aims: Vec::new(), value, optimum };
        let (idle, mut reserve_short_mw) = (replay(case, Schedule::idle(case)), Expr::default());
        for (step, chosen) in choices.iter().enumerate() {
            let columns = |index| program.plant(index, step, &chosen.plants[index], idle.conditions(case, index, step));
            let plants = (0..case.plants.len()).map(columns).collect();
            program.plants.push(plants);
            program.site(step, chosen);
            for index in 0..case.plants.len() {
                program.water_balance(index, step);
                program.river_rules(index, step, chosen.plants[index].spill);
                let before = step.checked_sub(1).map(|before| &choices[before].plants[index]);
                program.starts_and_ramp(index, step, before, &chosen.plants[index]);
            }
            reserve_short_mw += &program.reserve_short_mw(step, chosen, &idle);
        }
        program.value_what_is_left();
        program.aims = program.priorities(&reserve_short_mw);
        program.aims.push(&program.value * -1.0);
        program
    }

    pub fn aims(&self) -> usize {
        self.aims.len()
    }

    /// None if the combination has no schedule.
    pub fn minimise(&mut self, rank: usize, highs: &mut LpSolver) -> Option<f64> {
        self.lp.cost = self.aims[rank].clone();
        if let Some(amount) = self.lp.cost.as_constant().filter(|_| rank + 1 < self.aims.len() && rank > 0) {
            return Some(amount);
        }
        match highs.solve(&self.lp, &mut WarmStart::default(), &Stop::default()) {
            Ok(optimum) => self.optimum = optimum,
            Err(Halt::Infeasible) => return None,
            Err(halt) => panic!("{halt:?}"),
        }
        Some(self.optimum.value(&self.aims[rank]))
    }

    pub fn hold(&mut self, rank: usize, most: f64) {
        self.require(&self.aims[rank].clone(), Range::at_most(most));
    }

    /// The last solution's flows, replayed.
    pub fn schedule(&self) -> Schedule {
        let (mut schedule, value) = (Schedule::idle(self.case), |expr: &Expr| self.optimum.value(expr));
        for (step, (plants, site)) in self.plants.iter().zip(&self.sites).enumerate() {
            for (row, own) in schedule.plants.iter_mut().zip(plants) {
                (row.discharge_m3s[step], row.spill_m3s[step]) = (value(&own.discharge_m3s), value(&own.spill_m3s));
                row.units
                    .iter_mut()
                    .zip(&own.machines_m3s)
                    .for_each(|(unit, m3s)| unit.discharge_m3s[step] = value(m3s));
                if let Some(pump_m3s) = row.pump_m3s.get_mut(step) {
                    *pump_m3s = value(&own.pump_m3s);
                }
            }
            schedule.waterways.iter_mut().zip(&site.waterways_m3s).for_each(|(row, m3s)| row[step] = value(m3s));
            for (row, [charge_mw, discharge_mw, _]) in schedule.batteries.iter_mut().zip(&site.batteries) {
                (row.charge_mw[step], row.discharge_mw[step]) = (value(charge_mw), value(discharge_mw));
            }
            (schedule.curtailed_mw[step], schedule.unserved_mw[step]) =
                (value(&site.curtailed_mw), value(&site.unserved_mw));
        }
        replay(self.case, schedule)
    }

    fn key(&mut self) -> Key {
        self.keys += 1;
        Key::default().in_step(self.keys)
    }

    fn column(&mut self, range: Range) -> Expr {
        let key = self.key();
        self.lp.column(key, range.intersect(Range::new(-HUGE, HUGE)))
    }

    fn require(&mut self, expr: &Expr, range: Range) {
        let key = self.key();
        self.lp.require(key, RowStart::Loose, expr, range);
    }

    /// A column that is at most each of these.
    fn at_most_each(&mut self, ceilings: impl IntoIterator<Item = Expr>) -> Expr {
        let column = self.column(Range::ANY);
        for ceiling in ceilings {
            self.require(&(ceiling - &column), Range::at_least(0.0));
        }
        column
    }

    fn before(&self, index: usize, step: usize, of: fn(&PlantColumns) -> Expr, initial: Option<f64>) -> Option<Expr> {
        step.checked_sub(1).map(|before| of(&self.plants[before][index])).or(initial.map(Expr::constant))
    }
}
