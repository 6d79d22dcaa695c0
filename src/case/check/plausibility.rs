//! Warnings about a plant whose data are allowed, but are unlikely to be what was meant.

use super::Site;
use super::curves::short_of;
use crate::case::{Case, Machine, Plant, Range, Warning, WarningCode, figure};

/// A rating and the power of the rated flow are this far apart only by a mistake. Real plants are within a third.
const MOST_POWER_RATIO: f64 = 2.0;

/// The largest lakes that are used as reservoirs hold about a century of their outflow.
const MOST_YEARS_TO_EMPTY: f64 = 200.0;

const HM3_PER_M3S_YEAR: f64 = 31.5576;

pub fn warnings(case: &Case) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for plant in &case.plants {
        let mut warn = |code: WarningCode, id: &str, sentence: Option<String>| {
            warnings.extend(sentence.map(|sentence| code.says(Site::of(id, String::new()).say(&sentence))));
        };
        warn(WarningCode::CurveExtended, &plant.id, extended_curve(plant));
        if plant.has_turbines() {
            let head_m = plant.rating.volume_hm3.map(|hm3| plant.head_curve.at(hm3)).narrowed_to(plant.rating.head_m);
            for machine in &plant.machines {
                warn(WarningCode::DataDisagree, &machine.id, rating_against_water(machine, head_m));
            }
            warn(WarningCode::DataDisagree, &plant.id, volume_against_discharge(plant));
            warn(WarningCode::DataDisagree, &plant.id, net_head_reaches_zero(case, plant, head_m.min));
        }
    }
    warnings
}

fn extended_curve(plant: &Plant) -> Option<String> {
    let (limits, covered) = (plant.rating.volume_hm3, short_of(&plant.head_curve, plant.rating.volume_hm3)?);
    let [from, to, min, max] = [covered.min, covered.max, limits.min, limits.max].map(figure);
    Some(format!(
        "its curve covers {from} to {to} hm³, just short of the volume limits of {min} to {max} hm³. It is extended at \
         the head of its end."
    ))
}

fn rating_against_water(machine: &Machine, head_m: Range) -> Option<String> {
    let (rating_mw, discharge_m3s) = (machine.rated_power_mw, machine.rated_discharge_m3s);
    let power_mw = |head_m: f64| machine.power_mw(head_m, discharge_m3s);
    let (head_m, cause) = if power_mw(head_m.min) > MOST_POWER_RATIO * rating_mw && rating_mw > 0.0 {
        (head_m.min, "Are its heads levels above the sea? Give those as level_curve, with tailwater_level_m.")
    } else if power_mw(head_m.min).max(power_mw(head_m.max)) < rating_mw / MOST_POWER_RATIO {
        (head_m.max, "Are its heads in m, its volumes in hm³, its discharge in m³/s and its power in MW?")
    } else {
        return None;
    };
    Some(format!(
        "its data disagree: max_power_mw is {}, but max_discharge_m3s of {} gives {:.1} MW at a head of {head_m:.1} m. \
         {cause}",
        figure(rating_mw),
        figure(discharge_m3s),
        power_mw(head_m)
    ))
}

fn volume_against_discharge(plant: &Plant) -> Option<String> {
    let years = plant.rating.volume_hm3.width() / (plant.rating.max_discharge_m3s * HM3_PER_M3S_YEAR);
    (years > MOST_YEARS_TO_EMPTY).then(|| {
        format!(
            "its data disagree: max_discharge_m3s would take {years:.0} years to empty the reservoir. Are its volumes in \
             hm³ (million m³)?"
        )
    })
}

/// At full discharge, with the reservoir at its lowest and the one below at its highest.
fn net_head_reaches_zero(case: &Case, plant: &Plant, head_m: f64) -> Option<String> {
    let backwater_m = plant.backwater.map_or(0.0, |it| it.rise_m(case.plants[it.below].full_head_m()));
    let net_head_m = plant.least_net_head_at_full_discharge_m(head_m, backwater_m);
    (net_head_m <= 0.0).then(|| {
        format!(
            "its net head can reach zero: at full discharge, tailwater and losses leave {net_head_m:.2} m of its lowest \
             head of {head_m:.2} m. Water then passes without making power."
        )
    })
}
