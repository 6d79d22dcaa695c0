//! P ≤ intercept·on + slope·q + c·(h − h₀): planes above all that one machine can give within the box of heads.
//!
//! They make the machine's concave hull, once at the highest head (c = 0) and once at the lowest.

use super::envelope::backwater_range_m;
use crate::case::{Machine, Plant, Range};
use crate::dispatch::model::builder::Builder;
use crate::dispatch::model::hull::{Point, slope, upper_hull};
use crate::dispatch::model::keys::Name;
use crate::dispatch::model::variables::{MachineStep, Variables};
use crate::dispatch::tuning::{HULL_CELLS, NEGLIGIBLE_SHARE};
use crate::lp::{Expr, RowStart};
use crate::physics::{Conditions, MW_PER_M_M3S};

/// Where along the range of flow the planes touch the hull.
const TOUCHING_SHARES: [f64; 5] = [0.3, 0.65, 0.8, 0.9, 0.99];

pub fn add_hulls(builder: &mut Builder, vars: &Variables, (plant, step): (usize, usize), machines: &[MachineStep]) {
    let (data, now) = (&builder.case.plants[plant], &vars.plants[plant][step]);
    for (number, columns) in machines.iter().enumerate() {
        let (machine, slot) = (&data.machines[number], builder.machine_slot(plant, number, step));
        let [head_m, spill_m3s, total_m3s, flow_m3s] =
            [&now.head_m, &now.spill_m3s, &now.discharge_m3s, &columns.flow_m3s].map(|expr| builder.lp.range_of(expr));
        let backwater_m = backwater_range_m(builder, vars, plant, step);
        let best = Conditions { head_m: head_m.max, backwater_m: backwater_m.min, spill_m3s: spill_m3s.min };
        let least_net_m =
            data.net_head_range_m(head_m, total_m3s, spill_m3s).min - data.further_loss_m(step, backwater_m.max);
        let reach = MachineReach { plant: data, number, machine, best, least_head_m: head_m.min, least_net_m };

        // Without a minimum running power, a machine that counts as off may still pass water.
        let least_mw = machine.limits[step].min_running_mw;
        let on = columns.on.clone().filter(|_| least_mw > 0.0).unwrap_or(Expr::constant(1.0));
        builder.require(Name::MachineHull.at(slot), &(&columns.flow_m3s - &on * flow_m3s.max), Range::at_most(0.0));
        let least_mw_per_m3s = machine.mw_per_m3s_above_line(0.0, Range::new(least_net_m, head_m.max)).min;
        let above_least = &columns.power_mw - &columns.flow_m3s * least_mw_per_m3s;
        builder.lp.require(Name::MachineHull.part(1, slot), RowStart::Lazy, &above_least, Range::at_least(0.0));

        let full_mw_per_m = MW_PER_M_M3S * machine.best_efficiency(head_m.max) * flow_m3s.max;
        let head_matters = head_m.width() > NEGLIGIBLE_SHARE * head_m.max;
        for (side, mw_per_m) in [0.0, full_mw_per_m].into_iter().enumerate().take(1 + usize::from(head_matters)) {
            let hull = reach.hull(flow_m3s.max, least_mw, mw_per_m);
            let mut edges: Vec<usize> =
                TOUCHING_SHARES.map(|share| hull.partition_point(|it| it.0 <= share * flow_m3s.max)).into();
            edges.dedup();
            for (part, edge) in edges.into_iter().enumerate().filter(|&(_, edge)| 0 < edge && edge < hull.len()) {
                let mw_per_m3s = slope(hull[edge - 1], hull[edge]);
                let mut above = &columns.power_mw - &columns.flow_m3s * mw_per_m3s;
                above.add_scaled(&on, mw_per_m3s * hull[edge].0 - hull[edge].1);
                above.add_scaled(&(&now.head_m - head_m.min), -mw_per_m);
                let key = Name::MachineHull.part(2 + side * TOUCHING_SHARES.len() + part, slot);
                builder.lp.require(
                    key,
                    if side + part == 0 { RowStart::Loose } else { RowStart::Lazy },
                    &above,
                    Range::at_most(0.0),
                );
            }
        }
    }
}

/// The heads that a machine can see in a step.
struct MachineReach<'a> {
    plant: &'a Plant,
    number: usize,
    machine: &'a Machine,
    best: Conditions,
    least_head_m: f64,
    least_net_m: f64,
}

impl MachineReach<'_> {
    /// A concave function of the flow that P − `mw_per_m`·(h − h₀) is never above, while the machine runs or is off.
    ///
    /// Within a cell of flows without a kink, the efficiency lies between those at the cell's ends, and the machine's
    /// own losses are least at its start. The other machines can only add to them.
    fn hull(&self, most_m3s: f64, least_mw: f64, mw_per_m: f64) -> Vec<Point> {
        let mut edges_m3s = self.machine.efficiency.discharge_breakpoints_m3s();
        let cells = if edges_m3s.is_empty() { HULL_CELLS / 4 } else { HULL_CELLS };
        edges_m3s.retain(|&m3s| 0.0 < m3s && m3s < most_m3s);
        edges_m3s.extend((0..=cells).map(|cell| most_m3s * cell as f64 / cells as f64));
        edges_m3s.sort_by(f64::total_cmp);
        edges_m3s.dedup();
        let penstocks = self.plant.penstocks.iter().filter(|penstock| penstock.machines.contains(&self.number));
        let penstocks_k: f64 = penstocks.map(|penstock| penstock.head_loss_s2_per_m5).sum();
        let mut points: Vec<Point> = vec![(0.0, 0.0)];
        for cell in edges_m3s.windows(2) {
            let most_net_m = self.plant.shared_net_head_m(self.best, cell[0]) - penstocks_k * cell[0].powi(2);
            let net_m = Range::new(self.least_net_m.min(most_net_m), most_net_m);
            let least_loss_m = self.best.head_m - most_net_m;
            let most_mw = |m3s: f64, mw_per_m: f64| {
                let slope = mw_per_m / m3s.max(1e-9);
                let at = |end_m3s| self.machine.mw_per_m3s_above_line_at(end_m3s, slope, net_m).max;
                m3s.max(1e-9) * at(cell[0]).max(at(cell[1])) + mw_per_m * (self.least_head_m - least_loss_m)
            };
            if most_mw(cell[1], 0.0) < least_mw {
                continue;
            }
            for &m3s in cell {
                match (points.last_mut(), most_mw(m3s, mw_per_m)) {
                    (Some(last), mw) if last.0 == m3s => last.1 = last.1.max(mw),
                    (_, mw) => points.push((m3s, mw)),
                }
            }
        }
        upper_hull(points)
    }
}
