//! Each step's limits on volume, head, flows and power, and the final volumes: (2) to (4), (10) and (11).
//!
//! Most are already the bounds of their columns and add nothing here, until a diagnosis lets them give.

use super::Priority::{FinalState, OperatingRules, PhysicalLimits, Reserve};
use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use crate::case::{FinalVolume, Range};
use crate::lp::Slot;

pub(super) fn add_limits(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    let is_a_duty_open = case.load_mw.is_some() && builder.is_open(Reserve);
    for (plant, step) in case.plant_steps() {
        let (data, now, slot) = (&case.plants[plant], &vars.plants[plant][step], Slot::of(plant, step));
        let limits = &data.limits[step];
        let physical_hm3 = data.physical_volume_hm3(step);
        let allowed_hm3 = data.allowed_volume_hm3(step).map(|hm3| physical_hm3.clamp(hm3));
        let [physical, allowed] = [physical_hm3, allowed_hm3].map(|range| range.map(|hm3| builder.stored(plant, hm3)));
        builder.limit(PhysicalLimits, (Name::PhysicalVolume, 0, slot), &now.stored, with_rounding(physical));
        builder.limit(OperatingRules, (Name::Volume, 0, slot), &now.stored, with_rounding(allowed));
        builder.limit(PhysicalLimits, (Name::Spill, 0, slot), &now.spill_m3s, Range::at_most(limits.max_spill_m3s));
        builder.limit(
            OperatingRules,
            (Name::Discharge, 0, slot),
            &now.discharge_m3s,
            Range::at_least(limits.discharge_m3s.min),
        );
        builder.limit(OperatingRules, (Name::Power, 0, slot), &now.power_mw, Range::at_least(limits.power_mw.min));
        // On sampled curves, a plant that stops is still credited with the water that a higher head would have saved
        // it. A floor at zero would keep it running, but without one that water might seem to meet a duty.
        let has_a_floor = limits.release_m3s.min > 0.0 || is_a_duty_open;
        let release_m3s = if has_a_floor { limits.release_m3s } else { Range::at_most(limits.release_m3s.max) };
        builder.limit(OperatingRules, (Name::Release, 0, slot), &now.release_m3s(), release_m3s);
        builder.limit(OperatingRules, (Name::MinSpill, 0, slot), &now.spill_m3s, Range::at_least(limits.min_spill_m3s));
    }
    for (waterway, (data, flows_m3s)) in case.waterways.iter().zip(&vars.waterways_m3s).enumerate() {
        for (step, flow_m3s) in flows_m3s.iter().enumerate() {
            let place = (Name::Waterway, 0, Slot::of(waterway, step));
            builder.limit(OperatingRules, place, flow_m3s, Range::at_least(data.flow_m3s[step].min));
        }
    }
    for (plant, data) in case.plants.iter().enumerate() {
        let wanted = match data.final_volume {
            Some(FinalVolume::Exactly(hm3)) => Range::point(builder.stored(plant, hm3)),
            Some(FinalVolume::AtLeast(hm3)) => Range::at_least(builder.stored(plant, hm3)),
            None => continue,
        };
        builder.limit(
            FinalState,
            (Name::FinalVolume, 0, Slot::at_the_end(plant)),
            &vars.plants[plant][case.final_step()].stored,
            wanted,
        );
    }
}

/// The segments' bounds add up to a volume limit only to within rounding, which must not cost a row.
fn with_rounding(stored: Range) -> Range {
    Range::new(stored.min - 1e-7, stored.max + 1e-7)
}
