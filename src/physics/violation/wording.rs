//! Each kind of limit: its request field, its unit, and how to say that it is broken.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Violation;
use crate::case::{Case, is_shown_twice};
use crate::physics::{TOLERANCE, TOLERANCE_H, TOLERANCE_HM3};

/// Which limit it is, and in which way it is broken. A code keeps its meaning; a later version may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ViolationCode)]
pub enum Constraint {
    LoadUnserved,
    LoadExceeded,
    UnservedRange,
    CurtailedRange,
    MaxExport,
    MaxImport,
    FinalVolumeShort,
    FinalVolumeOver,
    FinalMinVolume,
    MinVolume,
    MaxVolume,
    MinHead,
    MaxHead,
    MinPower,
    MaxPower,
    MinRunning,
    Ramp,
    MinDischarge,
    MaxDischarge,
    MinRelease,
    MaxRelease,
    MaxSpill,
    NegativeSpill,
    SpillBeforeFull,
    BatteryPower,
    BatteryEmpty,
    BatteryFull,
    BatteryBothWays,
    BatteryWhileCurtailing,
    FinalEnergy,
    ReserveUp,
    ReserveDown,
    MinLevel,
    MaxLevel,
    Drawdown,
    MinSpill,
    DischargeCurve,
    SpillCurve,
    ReleaseRamp,
    RoughZone,
    FlowWhileOff,
    MinUp,
    MinDown,
    PumpPower,
    PumpMinRunning,
    PumpZone,
    PumpWhileGenerating,
    MinFlow,
    MaxFlow,
    MinEnergy,
    ShortOfPlan,
    PumpMinUp,
    PumpMinDown,
    MustRun,
    MustNotRun,
}

impl Constraint {
    /// (request field, unit, words before the amount)
    #[rustfmt::skip]
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::LoadUnserved => ("load_mw", "MW", "load exceeds what the cascade can give"),
            Self::LoadExceeded => ("load_mw", "MW", "the cascade gives more than the load can take"),
            Self::UnservedRange => ("load_mw", "MW", "unserved load lies outside zero to the load"),
            Self::CurtailedRange => ("solar_mw", "MW", "curtailment lies outside zero to the solar output"),
            Self::MaxExport => ("max_export_mw", "MW", "export exceeds its limit"),
            Self::MaxImport => ("max_import_mw", "MW", "import exceeds its limit"),
            Self::FinalVolumeShort => ("volume_hm3", "hm3", "ends below its final volume"),
            Self::FinalVolumeOver => ("volume_hm3", "hm3", "ends above its final volume"),
            Self::FinalMinVolume => ("min_volume_hm3", "hm3", "ends below its final minimum volume"),
            Self::MinVolume => ("min_volume_hm3", "hm3", "falls below its minimum volume"),
            Self::MaxVolume => ("max_volume_hm3", "hm3", "rises above its maximum volume"),
            Self::MinHead => ("min_head_m", "m", "falls below its minimum head"),
            Self::MaxHead => ("max_head_m", "m", "rises above its maximum head"),
            Self::MinPower => ("min_power_mw", "MW", "runs below its minimum power"),
            Self::MaxPower => ("max_power_mw", "MW", "runs above its maximum power"),
            Self::MinRunning => ("min_running_mw", "MW", "is on, but below its minimum running power"),
            Self::Ramp => ("ramp_mw_per_h", "MW", "changes power faster than its ramp allows"),
            Self::MinDischarge => ("min_discharge_m3s", "m3/s", "turbines less than its minimum discharge"),
            Self::MaxDischarge => ("max_discharge_m3s", "m3/s", "turbines more than its maximum discharge"),
            Self::MinRelease => ("min_release_m3s", "m3/s", "falls short of its minimum release"),
            Self::MaxRelease => ("max_release_m3s", "m3/s", "releases more than its maximum release"),
            Self::MaxSpill => ("max_spill_m3s", "m3/s", "spills more than its spillway can pass"),
            Self::NegativeSpill => ("spill_m3s", "m3/s", "spills less than nothing"),
            Self::SpillBeforeFull => ("spillway", "m3/s", "is not full, yet overflows"),
            Self::BatteryPower => ("max_power_mw", "MW", "passes its power limits"),
            Self::BatteryEmpty => ("energy_mwh", "MWh", "gives more energy than it holds"),
            Self::BatteryFull => ("capacity_mwh", "MWh", "is charged beyond its capacity"),
            Self::BatteryBothWays => ("batteries", "MW", "charges and discharges at once"),
            Self::BatteryWhileCurtailing => ("batteries", "MW", "discharges while solar is curtailed"),
            Self::FinalEnergy => ("min_energy_mwh", "MWh", "ends below its final minimum energy"),
            Self::ReserveUp => ("reserve_up_mw", "MW", "the upward reserve falls short"),
            Self::ReserveDown => ("reserve_down_mw", "MW", "the downward reserve falls short"),
            Self::MinLevel => ("min_level_m", "m", "falls below its minimum level"),
            Self::MaxLevel => ("max_level_m", "m", "rises above its maximum level"),
            Self::Drawdown => ("max_drawdown_m_per_h", "m", "is drawn down faster than allowed"),
            Self::MinSpill => ("min_spill_m3s", "m3/s", "falls short of its minimum spill"),
            Self::DischargeCurve => ("max_discharge_curve", "m3/s", "turbines more than its intake passes at that level"),
            Self::SpillCurve => ("max_spill_curve", "m3/s", "spills more than its spillway passes at that level"),
            Self::ReleaseRamp => ("release_ramp_m3s_per_h", "m3/s", "changes its release faster than allowed"),
            Self::RoughZone => ("forbidden_mw", "MW", "runs inside a rough zone"),
            Self::FlowWhileOff => ("min_running_mw", "m3/s", "is off, yet passes water"),
            Self::MinUp => ("min_up_h", "h", "stops before its minimum time on is over"),
            Self::MinDown => ("min_down_h", "h", "starts before its minimum time off is over"),
            Self::PumpPower => ("max_pump_mw", "MW", "passes the power limits of its pump"),
            Self::PumpMinRunning => ("min_running_mw", "MW", "pumps below the minimum running power of its pump"),
            Self::PumpZone => ("forbidden_mw", "MW", "pumps inside a forbidden zone"),
            Self::PumpWhileGenerating => ("pump", "MW", "pumps and generates at once"),
            Self::MinFlow => ("min_flow_m3s", "m3/s", "carries less than its minimum flow"),
            Self::MaxFlow => ("max_flow_m3s", "m3/s", "carries more than its maximum flow"),
            Self::MinEnergy => ("min_energy_mwh", "MWh", "falls below its minimum energy"),
            Self::ShortOfPlan => ("power_mw", "MW", "falls short of its planned power"),
            Self::PumpMinUp => ("min_up_h", "h", "stops its pump before the minimum time on is over"),
            Self::PumpMinDown => ("min_down_h", "h", "starts its pump before the minimum time off is over"),
            Self::MustRun => ("running", "h", "is off, and so runs less than it is told to"),
            Self::MustNotRun => ("running", "h", "is on, and so runs more than it is told to"),
        }
    }

    pub fn unit(self) -> &'static str {
        self.wording().1
    }

    pub fn tolerance(self) -> f64 {
        match self.unit() {
            "hm3" => TOLERANCE_HM3,
            "h" => TOLERANCE_H,
            _ => TOLERANCE,
        }
    }

    /// The violation of this limit by `amount`, at a plant, unit, battery or waterway, or by the whole system.
    pub fn broken(self, case: &Case, id: Option<&str>, step: usize, amount: f64) -> Violation {
        let (field, unit, words) = self.wording();
        let subject = id.map(|id| format!("{id} ")).unwrap_or_default();
        let figure = format!("{amount:.4}");
        let figure = figure.trim_end_matches('0').trim_end_matches('.');
        Violation {
            code: Some(self),
            constraint: field.to_owned(),
            plant: id.map(str::to_owned),
            step,
            amount,
            unit: unit.to_owned(),
            detail: format!("{subject}{words} by {figure} {} {}", unit.replace('3', "³"), when(case, step)),
        }
    }
}

/// The end of a sentence that places it at a step: "at 19:00". An hour that comes twice has its offset.
pub fn when(case: &Case, step: usize) -> String {
    let Some(time) = case.time_of(step) else { return format!("in step {step}") };
    let date_of = |step| case.time_of(step).map(|time| time.date());
    let within_one_date = date_of(0) == date_of(case.steps - 1);
    let offset = if is_shown_twice(time.timestamp(), time.time_zone()) { " (%:z)" } else { "" };
    let date = if within_one_date { "" } else { " on %Y-%m-%d" };
    time.strftime(&format!("at %H:%M{offset}{date}")).to_string()
}
