//! P = P̄ + ∂P/∂q·(q − q̄) + ∂P/∂h·(h − h̄) + ∂P/∂s·(s − s̄): the true power law to first order at a schedule.

use super::Priority;
use super::keys::Name;
use super::variables::{Builder, Variables};
use crate::case::Range;
use crate::lp::{Expr, RowStart};
use crate::physics::Schedule;

pub(super) fn add_tangents(builder: &mut Builder, vars: &Variables, point: &Schedule) {
    let case = builder.case;
    for (plant, step) in case.plant_steps() {
        let (data, now, index) = (&case.plants[plant], &vars.plants[plant][step], builder.index(plant, step));
        let (row, possible_m3s) = (&point.plants[plant], builder.lp.range_of(&now.discharge_m3s));
        let undecided = now.on.as_ref().filter(|on| on.as_constant().is_none());
        let (head_m, spill_m3s) = (row.head_m[step], row.spill_m3s[step]);
        let mut discharge_m3s = possible_m3s.clamp(row.discharge_m3s[step]);
        if undecided.is_some() && row.power_mw[step] <= 0.5 * data.limits[step].min_running_mw {
            // If this plant is started, it runs far from where it is now.
            let full_power_m3s = builder.lp.range_of(&now.power_mw).max / data.mw_per_m3s(head_m);
            discharge_m3s = 0.75 * possible_m3s.max.min(full_power_m3s);
        }
        let slopes = data.power_slopes(head_m, discharge_m3s, spill_m3s);
        let intercept_mw =
            data.power_mw(head_m, discharge_m3s, spill_m3s) - slopes.mw_per_discharge_m3s * discharge_m3s;
        let by_levels_mw =
            (&now.head_m - head_m) * slopes.mw_per_m + (&now.spill_m3s - spill_m3s) * slopes.mw_per_spill_m3s;
        let beyond_flow_mw = &now.power_mw - &now.discharge_m3s * slopes.mw_per_discharge_m3s;
        let error_mw = &beyond_flow_mw - &by_levels_mw - intercept_mw;
        let leeway_mw = builder.leeway(Priority::Physics, Name::PowerLaw, index, &error_mw, Range::point(0.0));
        match undecided {
            None => {
                builder.lp.require(
                    Name::Tangent.at(index),
                    RowStart::Tight,
                    &(error_mw + leeway_mw),
                    Range::point(0.0),
                );
            }
            Some(on) => {
                add_while_on(builder, index, &(beyond_flow_mw + leeway_mw - on * intercept_mw), &by_levels_mw, on);
            }
        }
    }
}

/// product = on·factor, which four planes hold exactly where `on` is 0 or 1.
fn add_while_on(builder: &mut Builder, index: usize, product: &Expr, factor: &Expr, on: &Expr) {
    let Range { min, max } = builder.lp.range_of(factor);
    let planes = [
        (product - on * max, Range::at_most(0.0)),
        (product - on * min, Range::at_least(0.0)),
        (product - factor - (on - 1.0) * min, Range::at_most(0.0)),
        (product - factor - (on - 1.0) * max, Range::at_least(0.0)),
    ];
    for (part, (plane, range)) in planes.iter().enumerate() {
        builder.lp.require(Name::Tangent.part(part + 1, index), RowStart::Loose, plane, *range);
    }
}
