//! Days of 12 to 24 steps at fixed heads, with rough zones, minimum times and overflow spillways, against HiGHS's
//! mixed-integer solver. Its program is the test's own, in the plainest form, and owes nothing to the solver's model.

use serde_json::{Value, json};

use super::dice::Dice;
use super::{HM3, case_of, faults_in, merged, request, round_plant, solve};
use crate::case::{Case, Machine, Range};
use crate::dispatch::{Outcome, Stop};
use crate::lp::{Disjunction, Expr, Extent, Key, Lp, LpSolver, RowStart, Session, WarmStart};
use crate::physics::{Score, is_physical};

/// Two small ponds in a row, with three or four units between them that each make 1 MW of a m³/s.
fn day(seed: u64) -> Value {
    let (mut dice, mut initial) = (Dice::with_seed(seed), json!({"a": {"volume_hm3": 0.7}, "b": {"volume_hm3": 0.5}}));
    let (steps, counts) = (dice.0.usize(12..=24), [2, dice.one_of(&[1, 2])]);
    let mut rating_mw = 0.0;
    let plants = [("a", Some("b"), counts[0]), ("b", None, counts[1])].map(|(id, downstream, count)| {
        let unit = |number: usize| {
            let (id, most_mw) = (format!("{id}{number}"), dice.one_of(&[30.0, 40.0, 60.0]));
            let least_mw = dice.one_of(&[0.3, 0.6]) * most_mw;
            rating_mw += most_mw;
            initial[&id] = json!({"power_mw": dice.one_of(&[0.0, least_mw]), "hours_in_state": dice.one_of(&[2, 9])});
            json!({
                "id": id, "max_power_mw": most_mw, "max_discharge_m3s": most_mw, "efficiency": 1, "min_running_mw": least_mw,
                "min_up_h": dice.0.usize(..4), "min_down_h": dice.0.usize(..4), "forbidden_mw": [[0.65 * most_mw, 0.85 * most_mw]],
            })
        };
        let fields = json!({
            "downstream": downstream, "max_volume_hm3": 1, "units": (0..count).map(unit).collect::<Vec<_>>(),
            "efficiency": null, "max_power_mw": null, "max_discharge_m3s": null,
        });
        round_plant(id, fields)
    });
    let (phase, mean_mw) = (dice.between(0.0, 6.0), dice.between(0.3, 0.55) * rating_mw);
    let load =
        |step: usize| (mean_mw * (1.0 + 0.4 * (phase + step as f64 / 3.8).sin()) + dice.between(-3.0, 3.0)).round();
    let forecast = json!({"load_mw": (0..steps).map(load).collect::<Vec<_>>(), "inflow_m3s": {"a": 35, "b": 3}});
    request(&plants, json!({"initial": initial, "forecast": forecast, "options": {"allow_shortfall": true}}))
}

#[derive(Default)]
struct Program {
    lp: Lp,
    keys: usize,
    binaries: Vec<Expr>,
}

impl Program {
    fn column(&mut self, most: f64) -> Expr {
        self.keys += 1;
        self.lp.column(Key::default().in_step(self.keys), Range::new(0.0, most))
    }

    fn binary(&mut self) -> Expr {
        let binary = self.column(1.0);
        self.binaries.push(binary.clone());
        binary
    }

    fn require(&mut self, expr: &Expr, range: Range) {
        self.keys += 1;
        self.lp.require(Key::default().in_step(self.keys), RowStart::Loose, expr, range);
    }

    /// Its power in each step.
    fn unit(&mut self, machine: &Machine) -> Vec<Expr> {
        let (limits, zone, switching) = (machine.limits[0], machine.forbidden_mw[0], &machine.switching);
        let (mut on, mut power_mw) = (vec![Expr::constant(f64::from(switching.ran_before))], Vec::new());
        for _ in &machine.limits {
            let (low, high, mw) = (self.binary(), self.binary(), self.column(limits.max_power_mw));
            self.require(&(&low + &high), Range::at_most(1.0));
            self.require(&(&mw - &low * limits.min_running_mw - &high * zone.max), Range::at_least(0.0));
            self.require(&(&mw - &low * zone.min - &high * limits.max_power_mw), Range::at_most(0.0));
            on.push(low + high);
            power_mw.push(mw);
        }
        for now in 1..on.len() {
            if now as f64 <= switching.hours_owed() {
                self.require(&(&on[now] - &on[0]), Range::point(0.0));
            }
            for later in now + 1..on.len() {
                let (hours, change) = ((later - now) as f64, &on[now] - &on[now - 1]);
                if hours < switching.min_up_h {
                    self.require(&(&change - &on[later]), Range::at_most(0.0));
                }
                if hours < switching.min_down_h {
                    self.require(&(&on[later] - &change), Range::at_most(1.0));
                }
            }
        }
        power_mw
    }
}

/// None where no schedule keeps the limits.
fn least_unserved_mwh(case: &Case) -> Option<f64> {
    let (mut program, load_mw) = (Program::default(), case.load_mw.as_ref().unwrap());
    let mut unserved_mw: Vec<Expr> = load_mw.iter().copied().map(Expr::constant).collect();
    let mut arriving_m3s = vec![Expr::default(); case.steps];
    for plant in &case.plants {
        let units: Vec<Vec<Expr>> = plant.machines.iter().map(|machine| program.unit(machine)).collect();
        let (mut stored, full) = (Expr::constant(plant.initial_volume_hm3 / HM3), 1.0 / HM3);
        for step in 0..case.steps {
            let power_mw: Expr = units.iter().map(|unit| &unit[step]).sum();
            let (spill_m3s, is_full, left) = (program.column(200.0), program.binary(), program.column(full));
            let gain = &arriving_m3s[step] + plant.inflow_m3s[step] - &power_mw - &spill_m3s;
            program.require(&(stored + gain - &left), Range::point(0.0));
            program.require(&(&spill_m3s - &is_full * 200.0), Range::at_most(0.0));
            program.require(&(&left - &is_full * full), Range::at_least(0.0));
            unserved_mw[step].add_scaled(&power_mw, -1.0);
            (stored, arriving_m3s[step]) = (left, power_mw + spill_m3s);
        }
    }
    for mw in &unserved_mw {
        program.require(mw, Range::at_least(0.0));
    }
    let (mut engines, mut cold, stop) = (LpSolver::by_highs(), WarmStart::default(), Stop::default());
    let session = Session::open(&mut engines, &program.lp, &mut cold, &stop).ok()?;
    let whole = [Disjunction { excesses: program.binaries.iter().collect(), is_by_indicators: true }];
    let extent = Extent { gap: 1e-4, work: f64::INFINITY };
    let searched = session.search_completely(&whole, &unserved_mw.iter().sum(), None, extent).unwrap();
    assert!(searched.is_complete);
    searched.solution.map(|_| searched.least_cost)
}

fn fault_in(seed: u64) -> Option<String> {
    let (case, solution) = (case_of(&day(seed)), solve(&day(seed)));
    let (least_mwh, schedule) = match (least_unserved_mwh(&case), solution.schedule) {
        (Some(least_mwh), Some(schedule)) if is_physical(&case, &schedule) => (least_mwh, schedule),
        (None, None) => return None,
        (least_mwh, _) => return Some(format!("{:?}, and HiGHS has {least_mwh:?}", solution.outcome)),
    };
    let (unserved_mwh, proven_mwh) = (Score::of(&case, &schedule).unserved_mwh, solution.least_unserved_mwh);
    if (unserved_mwh - least_mwh).abs() > Score::TIE_MWH || proven_mwh.is_some_and(|mwh| mwh > least_mwh + 1e-3) {
        return Some(format!(
            "{:?} with {unserved_mwh} MWh, proven {proven_mwh:?}, against {least_mwh}",
            solution.outcome
        ));
    }
    let strict = solve(&merged(day(seed), json!({"options": {"allow_shortfall": false}})));
    let is_served = least_mwh <= Score::TIE_MWH;
    (strict.schedule.is_some() != is_served || (is_served && strict.outcome != Outcome::Optimal))
        .then(|| format!("{:?} without shortfall, against {least_mwh}", strict.outcome))
}

#[test]
fn a_day_with_units_sheds_what_it_must_and_no_more() {
    assert_eq!(faults_in(0..3, fault_in), [""; 0]);
}

#[test]
#[ignore = "takes minutes: a survey, to be run after a change to the search"]
fn survey_of_sixty_days_with_units() {
    assert_eq!(faults_in(1_000_000..1_000_060, fault_in), [""; 0]);
}
