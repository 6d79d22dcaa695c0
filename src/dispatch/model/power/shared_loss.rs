//! Losses that several machines share, in a program of sampled curves.
//!
//! The curves take such a loss at a reference flow. At another flow Q, the same power takes
//! Q·(loss(Q) − loss(reference)) ÷ net head more water, which is convex in Q.

use crate::case::{Plant, Range};
use crate::dispatch::model::builder::Builder;
use crate::dispatch::model::hull::slope;
use crate::dispatch::model::keys::Name;
use crate::dispatch::model::variables::MachineStep;
use crate::dispatch::tuning::{NEGLIGIBLE_SHARE, TYPICAL_LOADING};
use crate::lp::{Expr, RowStart, Slot};
use crate::physics::Conditions;

/// Machines that lose head by their summed discharge: those of a penstock, or all of a plant.
pub struct LossGroup<'a> {
    number: usize,
    pub machines: Vec<usize>,
    loss_m: Box<dyn Fn(f64) -> f64 + 'a>,
    most_m3s: f64,
    /// The summed discharge at which the curves of several machines take the loss.
    reference_m3s: f64,
}

impl<'a> LossGroup<'a> {
    pub fn all(plant: &'a Plant, conditions: Conditions, step: usize, at_m3s: &[f64]) -> Vec<Self> {
        let group = |number, machines: Vec<usize>, loss_m| {
            let most_m3s: f64 = machines.iter().map(|&it| plant.machines[it].limits[step].max_discharge_m3s).sum();
            let now_m3s: f64 = machines.iter().map(|&it| at_m3s[it]).sum();
            let reference_m3s =
                if now_m3s > NEGLIGIBLE_SHARE * most_m3s { now_m3s } else { TYPICAL_LOADING * most_m3s };
            Self { number, machines, loss_m, most_m3s, reference_m3s }
        };
        let shared_m = move |m3s: f64| conditions.head_m - plant.shared_net_head_m(conditions, m3s);
        let mut groups = vec![group(0, (0..plant.machines.len()).collect(), Box::new(shared_m))];
        for (number, penstock) in (1..).zip(&plant.penstocks) {
            groups.push(group(
                number,
                penstock.machines.clone(),
                Box::new(|m3s| penstock.head_loss_s2_per_m5 * m3s * m3s),
            ));
        }
        groups
    }

    /// The loss in the curve of a machine that passes this flow.
    pub fn loss_seen_m(&self, own_m3s: f64) -> f64 {
        (self.loss_m)(if self.machines.len() == 1 { own_m3s } else { self.reference_m3s })
    }

    /// How far the loss is above the curves', to first order, if the machines pass `saved_m3s` less than their curves say.
    pub fn loss_change_m(&self, machines: &[MachineStep], saved_m3s: &Expr) -> Expr {
        let [below, at] =
            [0.999, 1.0].map(|share| (share * self.reference_m3s, (self.loss_m)(share * self.reference_m3s)));
        let flow_m3s: Expr = self.machines.iter().map(|&number| &machines[number].flow_m3s).sum();
        (flow_m3s - saved_m3s - self.reference_m3s) * slope(below, at)
    }

    /// The water that makes up for a loss other than the curves'.
    pub fn add_extra_water(
        &self,
        builder: &mut Builder,
        (plant, step): (usize, usize),
        machines: &[MachineStep],
        head_m: f64,
    ) -> Expr {
        let reference_m = (self.loss_m)(self.reference_m3s);
        if (self.loss_m)(self.most_m3s) - (self.loss_m)(0.0) <= NEGLIGIBLE_SHARE * head_m || head_m <= 2.0 * reference_m
        {
            return Expr::default();
        }
        let corner = |m3s: f64| (m3s, m3s * ((self.loss_m)(m3s) - reference_m) / (head_m - reference_m));
        // No corner below one machine's usual flow, or the program would like half a machine best.
        let least_m3s = TYPICAL_LOADING * self.most_m3s / self.machines.len() as f64;
        let even = (0..=4).map(|quarter| least_m3s + (self.most_m3s - least_m3s) * f64::from(quarter) / 4.0);
        let mut flows_m3s: Vec<f64> = even.chain([0.0, self.reference_m3s.min(self.most_m3s)]).collect();
        flows_m3s.sort_by(f64::total_cmp);
        flows_m3s.dedup_by(|a, b| *a - *b < 1e-9 * self.most_m3s);
        let slot = Slot::of(plant, step);
        let mut unaccounted_m3s: Expr = self.machines.iter().map(|&number| &machines[number].flow_m3s).sum();
        let mut extra_m3s = Expr::default();
        for (part, pair) in flows_m3s.windows(2).enumerate() {
            let key = Name::SharedLoss.part(6 * self.number + part, slot);
            // The last goes on, for water that a higher head has saved.
            let end_m3s = if part + 2 == flows_m3s.len() { 2.0 * pair[1] } else { pair[1] };
            let segment_m3s = builder.lp.column(key, Range::new(0.0, end_m3s - pair[0]));
            unaccounted_m3s.add_scaled(&segment_m3s, -1.0);
            extra_m3s.add_scaled(&segment_m3s, slope(corner(pair[0]), corner(pair[1])));
        }
        builder.lp.require(
            Name::SharedLoss.part(self.number, slot),
            RowStart::Loose,
            &unaccounted_m3s,
            Range::point(0.0),
        );
        extra_m3s
    }
}
