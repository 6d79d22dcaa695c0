//! export = hydro − pumps + solar − curtailed + battery discharge − charge, and export + unserved = load: (13).
//!
//! Export also stays within the line's limits.

use super::Priority;
use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use crate::case::{Case, Range};
use crate::lp::{Expr, RowId, RowStart, Slot};

pub(super) fn add_curtailed(builder: &mut Builder, step: usize) -> Expr {
    let solar_mw = builder.case.solar_mw[step];
    let unavoidable_mw = (solar_mw - builder.case.most_taken_mw(step)).max(0.0);
    builder.unwanted(
        Priority::Curtailment,
        Name::Curtailed.at(Slot::shared(step)),
        Range::new(unavoidable_mw, solar_mw),
    )
}

pub(super) fn add_unserved(builder: &mut Builder, step: usize) -> Expr {
    let load_mw = builder.case.load_mw.as_ref().map_or(0.0, |load_mw| load_mw[step]);
    builder.unwanted(Priority::Load, Name::Unserved.at(Slot::shared(step)), Range::new(0.0, load_mw))
}

pub(super) fn export_mw(case: &Case, vars: &Variables, step: usize) -> Expr {
    let hydro_mw: Expr = vars.plants.iter().map(|steps| &steps[step].power_mw).sum();
    let batteries_mw: Expr =
        vars.batteries.iter().map(|steps| &steps[step].discharge_mw - &steps[step].charge_mw).sum();
    let pumps_mw: Expr = vars.plants.iter().filter_map(|steps| steps[step].pump()).map(|pump| &pump.power_mw).sum();
    hydro_mw - pumps_mw + case.solar_mw[step] - &vars.curtailed_mw[step] + batteries_mw
}

/// Returns the row of each step's load.
pub(super) fn add_balance(builder: &mut Builder, vars: &Variables) -> Vec<Option<RowId>> {
    let case = builder.case;
    let line_mw = Range::new(-case.max_import_mw, case.max_export_mw);
    let add_step = |step: usize| {
        let export_mw = export_mw(case, vars, step);
        let Some(load_mw) = case.load_mw.as_ref().map(|load_mw| load_mw[step]) else {
            builder.limit(Priority::OperatingRules, (Name::Export, 0, Slot::shared(step)), &export_mw, line_mw);
            return None;
        };
        let place = (Name::Balance, 0, Slot::shared(step));
        let surplus_mw = builder.leeway(Priority::Surplus, place, &export_mw, Range::at_most(load_mw)) * -1.0;
        let beyond_load_mw = surplus_mw - &vars.unserved_mw[step];
        builder.limit(
            Priority::OperatingRules,
            (Name::Export, 0, Slot::shared(step)),
            &(&beyond_load_mw + load_mw),
            line_mw,
        );
        builder.lp.require_priced(
            Name::Balance.at(Slot::shared(step)),
            RowStart::Loose,
            &(export_mw - beyond_load_mw),
            Range::point(load_mw),
        )
    };
    (0..case.steps).map(add_step).collect()
}
