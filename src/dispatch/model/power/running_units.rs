//! For each count of running machines, a concave function of the plant's discharge Q that its power less σ·h·Q is never
//! above, whatever the head h.
//!
//! σ is about what a m of head adds to a m³/s. A machine gives at most g(q) + σ·q·net, where g is the most of
//! P − σ·q·net over its net heads. Summed over the machines, that falls apart into functions of one flow each:
//!
//! ```text
//! P − σ·h·Q ≤ Σ g(q) − σ·Σ k·(a penstock's flow)³ − σ·(k·Q³ + Q·rise(Q))
//! ```
//!
//! So the functions are built up from the machines, through the penstocks, to the plant.

use crate::case::{Plant, Range};
use crate::dispatch::model::hull::{
    Point, best_sum, concave_pieces, height_at, highest_in_order, hull_of, over_arc, with_fewer_corners,
};
use crate::physics::{Conditions, TOLERANCE};

/// Cells of flow in which a machine's power and a loss are bounded, beside their kinks.
const CELLS: usize = 12;
/// The share of the plant's power by which a function may be too high for having fewer corners.
const COARSENESS: f64 = 1e-4;
/// A dip in a single machine's curve that is deeper than this share of its power parts two modes.
const DIP: f64 = 0.005;
/// The share of their most flow at which the machines' slope over the head is taken.
const TYPICAL_LOADING: f64 = 0.8;

/// By the count of running machines. A count that is impossible has no corner.
type ByCount = Vec<Vec<Point>>;

/// One way for a plant to run: a count of machines, or for a single machine one side of a dip in its curve.
pub struct Mode {
    pub count: usize,
    /// Never empty.
    pub corners: Vec<Point>,
}

/// What a machine may do in a step.
pub struct Leeway {
    pub most_m3s: f64,
    pub zones_mw: Vec<Range>,
    /// Whether it passes no water while it is off. Otherwise its function begins at no flow, and it is not counted.
    pub is_counted: bool,
}

/// What a plant may meet in a step.
pub struct Powerhouse<'a> {
    pub plant: &'a Plant,
    pub machines: Vec<Leeway>,
    pub discharge_m3s: Range,
    pub best: Conditions,
    pub worst: Conditions,
}

impl Powerhouse<'_> {
    /// σ. Any number from zero up gives a valid function, and the machines' mean slope a close one.
    pub fn mw_per_m_m3s(&self) -> f64 {
        let (mut mw_per_m, mut all_m3s) = (0.0, 0.0);
        for (number, (machine, leeway)) in self.plant.machines.iter().zip(&self.machines).enumerate() {
            let m3s = leeway.most_m3s * TYPICAL_LOADING;
            let net_m = self.net_heads_m(number, Range::point(m3s));
            let least_m = net_m.min.min(net_m.max - 1e-3);
            mw_per_m += (machine.power_mw(net_m.max, m3s) - machine.power_mw(least_m, m3s)) / (net_m.max - least_m);
            all_m3s += m3s;
        }
        if all_m3s > 0.0 { (mw_per_m / all_m3s).max(0.0) } else { 0.0 }
    }

    /// The least that the tailwater rises, with the backwater.
    pub fn least_rise_m(&self, discharge_m3s: f64) -> f64 {
        let rise_m = self.plant.tailwater.at(discharge_m3s + self.best.spill_m3s);
        if self.plant.backwater.is_some() { rise_m.max(self.best.backwater_m) } else { rise_m }
    }

    pub fn most_mw_beyond(&self, mw_per_m_m3s: f64) -> Vec<Mode> {
        let of_machine = |number: usize| (vec![number], self.of_machine(number, mw_per_m_m3s));
        let mut groups: Vec<(Vec<usize>, ByCount)> = (0..self.machines.len()).map(of_machine).collect();
        let mut penstocks: Vec<_> = self.plant.penstocks.iter().collect();
        penstocks.sort_by_key(|penstock| penstock.machines.len());
        for penstock in penstocks {
            // Where two penstocks share only some of their machines, the larger loses no less than it does on the others.
            let (fed, others): (Vec<_>, Vec<_>) =
                groups.into_iter().partition(|(members, _)| members.iter().all(|it| penstock.machines.contains(it)));
            let members = fed.iter().flat_map(|(members, _)| members).copied().collect();
            let k = mw_per_m_m3s * penstock.head_loss_s2_per_m5;
            let less_friction = |hull: &Vec<Point>| less_loss(hull, Range::ANY, &[], k, |_| 0.0);
            groups = others;
            groups.push((members, together(fed).iter().map(less_friction).collect()));
        }
        let tailwater = &self.plant.tailwater;
        let releases_m3s = tailwater.points().iter().map(|point| point.0);
        let kinks_m3s: Vec<f64> = (releases_m3s.chain([tailwater.last_within(self.best.backwater_m)]))
            .map(|release_m3s| release_m3s - self.best.spill_m3s)
            .collect();
        let within_m3s = Range::new(self.discharge_m3s.min - TOLERANCE, self.discharge_m3s.max + TOLERANCE);
        let of_plant = |hull: &Vec<Point>| {
            let k = mw_per_m_m3s * self.plant.head_loss_s2_per_m5;
            let hull = less_loss(hull, within_m3s, &kinks_m3s, k, |m3s| mw_per_m_m3s * self.least_rise_m(m3s));
            let most_mw = hull.last().map_or(0.0, |&(m3s, mw)| mw + mw_per_m_m3s * self.best.head_m * m3s);
            with_fewer_corners(&hull, COARSENESS * most_mw)
        };
        // A single machine's list goes on with the further pieces of its curve.
        let most_running = self.machines.iter().filter(|machine| machine.is_counted).count();
        let mode =
            |(place, hull): (usize, &Vec<Point>)| Mode { count: place.min(most_running), corners: of_plant(hull) };
        together(groups).iter().enumerate().map(mode).filter(|mode| !mode.corners.is_empty()).collect()
    }

    /// From the others passing their most under the worst conditions, to it running alone under the best.
    fn net_heads_m(&self, number: usize, flow_m3s: Range) -> Range {
        let own_m3s = self.machines[number].most_m3s;
        let with_others = |most_m3s: f64| (most_m3s - own_m3s + flow_m3s.max).min(self.discharge_m3s.max);
        let all_m3s = with_others(self.machines.iter().map(|it| it.most_m3s).sum());
        let mut net_m = Range::new(
            self.plant.shared_net_head_m(self.worst, all_m3s),
            self.plant.shared_net_head_m(self.best, flow_m3s.min),
        );
        for penstock in self.plant.penstocks.iter().filter(|penstock| penstock.machines.contains(&number)) {
            let fed_m3s = with_others(penstock.machines.iter().map(|&it| self.machines[it].most_m3s).sum());
            net_m.min -= penstock.head_loss_s2_per_m5 * fed_m3s.powi(2);
            net_m.max -= penstock.head_loss_s2_per_m5 * flow_m3s.min.powi(2);
        }
        net_m
    }

    /// g. Between two kinks of the efficiency, the most that a m³/s makes is convex in the flow, so under its chord.
    fn of_machine(&self, number: usize, mw_per_m_m3s: f64) -> ByCount {
        let (machine, leeway) = (&self.plant.machines[number], &self.machines[number]);
        let mut points: Vec<Point> = if leeway.is_counted { Vec::new() } else { vec![(0.0, 0.0)] };
        for cell in cells(Range::new(0.0, leeway.most_m3s), &machine.efficiency.discharge_breakpoints_m3s()) {
            let net_m = self.net_heads_m(number, cell);
            let at_ends = |slope: f64, power_mw: Range| {
                [cell.min, cell.max].map(|m3s| machine.mw_per_m3s_above_line_within(m3s, slope, net_m, power_mw))
            };
            let mw_per_m3s = Range::spanning(at_ends(0.0, Range::ANY).into_iter().flat_map(|it| [it.min, it.max]));
            let power_mw = Range::new(cell.min * mw_per_m3s.min, cell.max * mw_per_m3s.max);
            let [at_start, at_end] = at_ends(mw_per_m_m3s, power_mw).map(|it| it.max);
            let fall = (at_start - at_end) / cell.width();
            let point = |m3s: f64| (m3s, m3s * (at_start - fall * (m3s - cell.min)));
            let [least, most] = [mw_per_m3s.min, mw_per_m3s.max].map(|it| it.max(f64::MIN_POSITIVE));
            let in_zone =
                |mw: &Range| cell.intersect(Range::new((mw.min - TOLERANCE) / most, (mw.max + TOLERANCE) / least));
            let in_zones = leeway.zones_mw.iter().map(in_zone).filter(|flow_m3s| flow_m3s.width() >= 0.0);
            let flow_m3s = Range::spanning(in_zones.flat_map(|flow_m3s| [flow_m3s.min, flow_m3s.max]));
            if flow_m3s.width() >= 0.0 {
                points.extend(over_arc(point(flow_m3s.min), point(flow_m3s.max), 2.0 * fall));
            }
        }
        let (points, off) = (highest_in_order(points), leeway.is_counted.then(|| vec![(0.0, 0.0)]));
        let most_mw = machine.power_mw(self.best.head_m, leeway.most_m3s).max(TOLERANCE);
        let least_dip_mw = if self.machines.len() == 1 { DIP * most_mw } else { f64::INFINITY };
        off.into_iter().chain(concave_pieces(&points, least_dip_mw)).collect()
    }
}

/// None for a range without width.
fn cells(range: Range, kinks: &[f64]) -> Vec<Range> {
    let even = (1..CELLS).map(|cell| range.min + range.width() * cell as f64 / CELLS as f64);
    let inner = even.chain(kinks.iter().copied()).filter(|&x| range.min < x && x < range.max);
    let mut edges: Vec<f64> = inner.chain([range.min, range.max]).collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges.windows(2).map(|pair| Range::new(pair[0], pair[1])).collect()
}

fn together(groups: Vec<(Vec<usize>, ByCount)>) -> ByCount {
    let join = |a: ByCount, b: ByCount| {
        let mut points = vec![Vec::new(); a.len() + b.len() - 1];
        for (of_a, a) in a.iter().enumerate() {
            b.iter().enumerate().for_each(|(of_b, b)| points[of_a + of_b].extend(best_sum(a, b)));
        }
        points.into_iter().map(hull_of).collect()
    };
    groups.into_iter().map(|(_, by_count)| by_count).reduce(join).unwrap_or_else(|| vec![vec![(0.0, 0.0)]])
}

/// A hull above hull(q) − k·q³ − q·rise(q) within a range, for a rise that is straight between the kinks.
fn less_loss(hull: &[Point], within: Range, kinks: &[f64], k: f64, rise: impl Fn(f64) -> f64) -> Vec<Point> {
    let range = Range::spanning(hull.iter().map(|corner| corner.0)).intersect(within);
    if range.width() < 0.0 {
        return Vec::new();
    }
    let point = |q: f64| (q, height_at(hull, q) - k * q.powi(3) - q * rise(q));
    let kinks: Vec<f64> = hull.iter().map(|corner| corner.0).chain(kinks.iter().copied()).collect();
    let over_cell = |cell: Range| {
        let bend = 6.0 * k * cell.max + 2.0 * (rise(cell.max) - rise(cell.min)) / cell.width();
        over_arc(point(cell.min), point(cell.max), bend)
    };
    hull_of(cells(range, &kinks).into_iter().flat_map(over_cell).chain([point(range.min)]).collect())
}
