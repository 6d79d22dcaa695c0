//! P = η(net)·ρ·g·net·q, where net = head − tailwater rise(q + s) − k·q².

use crate::case::{Battery, Plant, Range};

/// ρ·g in MW for each m of head and m³/s of flow.
pub const MW_PER_M_M3S: f64 = 1000.0 * 9.81 / 1e6;

/// The partial derivatives of power at an operating point.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_field_names, reason = "the names carry their units")]
pub struct PowerSlopes {
    pub mw_per_m: f64,
    pub mw_per_discharge_m3s: f64,
    pub mw_per_spill_m3s: f64,
}

impl Plant {
    pub fn net_head_m(&self, head_m: f64, discharge_m3s: f64, spill_m3s: f64) -> f64 {
        head_m - self.tailwater.at(discharge_m3s + spill_m3s) - self.head_loss_s2_per_m5 * discharge_m3s.powi(2)
    }

    /// What each m³/s of discharge makes at a net head.
    pub fn mw_per_m3s(&self, net_head_m: f64) -> f64 {
        MW_PER_M_M3S * self.efficiency.at(net_head_m) * net_head_m.max(0.0)
    }

    pub fn power_mw(&self, head_m: f64, discharge_m3s: f64, spill_m3s: f64) -> f64 {
        self.mw_per_m3s(self.net_head_m(head_m, discharge_m3s, spill_m3s)) * discharge_m3s
    }

    pub fn power_slopes(&self, head_m: f64, discharge_m3s: f64, spill_m3s: f64) -> PowerSlopes {
        let net_m = self.net_head_m(head_m, discharge_m3s, spill_m3s);
        let efficiency_and_its_change = self.efficiency.at(net_m) + self.efficiency.slope_at(net_m) * net_m;
        let mw_per_m = if net_m > 0.0 { MW_PER_M_M3S * efficiency_and_its_change * discharge_m3s } else { 0.0 };
        let rise_m_per_m3s = self.tailwater.slope_at(discharge_m3s + spill_m3s);
        let loss_m_per_m3s = 2.0 * self.head_loss_s2_per_m5 * discharge_m3s;
        PowerSlopes {
            mw_per_m,
            mw_per_discharge_m3s: self.mw_per_m3s(net_m) - mw_per_m * (rise_m_per_m3s + loss_m_per_m3s),
            mw_per_spill_m3s: -mw_per_m * rise_m_per_m3s,
        }
    }

    /// The volumes that a step's volume limits and head limits both allow.
    pub fn allowed_volume_hm3(&self, step: usize) -> Range {
        let limits = &self.limits[step];
        let curve = &self.head_curve;
        limits
            .volume_hm3
            .intersect(Range::new(curve.first_reaching(limits.head_m.min), curve.last_within(limits.head_m.max)))
    }

    /// The volumes that the dam itself allows, whatever the operating rules say.
    pub fn physical_volume_hm3(&self, step: usize) -> Range {
        let (own, now) = (self.rating.volume_hm3, self.limits[step].volume_hm3);
        Range::spanning([own.min, own.max, now.min, now.max, self.initial_volume_hm3])
    }
}

impl Battery {
    /// Charging and discharging each lose this factor.
    pub fn one_way_efficiency(&self) -> f64 {
        self.round_trip_efficiency.sqrt()
    }

    /// The rate at which the stored energy grows.
    pub fn storing_mw(&self, charge_mw: f64, discharge_mw: f64) -> f64 {
        charge_mw * self.one_way_efficiency() - discharge_mw / self.one_way_efficiency()
    }
}
