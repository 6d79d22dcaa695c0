//! Warnings about a plant whose data are allowed, but are unlikely to be what was meant.

use super::Site;
use super::curves::short_of;
use crate::case::{Case, Machine, Plant, Range, Warning, WarningCode, figure};

/// A rating and the power of the rated flow are this far apart only by a mistake. Real plants are within a third.
const MOST_POWER_RATIO: f64 = 2.0;

/// The largest lakes that are used as reservoirs hold about a century of their outflow.
const MOST_YEARS_TO_EMPTY: f64 = 200.0;

/// No turbine is this poor at its best. A fraction that was taken for a percentage is far below it.
const LEAST_BEST_EFFICIENCY: f64 = 0.2;

/// Losses and a changing tailwater keep a real net head within this share of the gross head.
const MOST_HEAD_DIFFERENCE: f64 = 0.25;

/// Rough zones lie at part load. One that ends below this share of the rating is most likely a share itself.
const LEAST_ZONE_END: f64 = 0.05;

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
                let best = machine.best_efficiency(head_m.min).max(machine.best_efficiency(head_m.max));
                let power = poor_efficiency(best).filter(|_| machine.rated_power_mw > 0.0);
                warn(WarningCode::DataDisagree, &machine.id, power.or_else(|| rating_against_water(machine, head_m)));
                warn(WarningCode::DataDisagree, &machine.id, chart_against_head(machine, head_m));
                warn(WarningCode::DataDisagree, &machine.id, zone_against_rating(machine));
            }
            warn(WarningCode::DataDisagree, &plant.id, net_head_above_gross(plant, head_m.max));
            warn(WarningCode::DataDisagree, &plant.id, volume_against_discharge(plant));
            warn(WarningCode::DataDisagree, &plant.id, net_head_reaches_zero(case, plant, head_m.min));
        }
    }
    warnings
}

fn poor_efficiency(best: f64) -> Option<String> {
    (best < LEAST_BEST_EFFICIENCY).then(|| {
        format!(
            "its efficiency is {}% at best. Was a fraction given as a percentage? 0.9 is 90%.",
            figure(100.0 * best)
        )
    })
}

fn chart_against_head(machine: &Machine, head_m: Range) -> Option<String> {
    let [lowest_m, .., highest_m] = machine.efficiency.head_breakpoints_m()[..] else { return None };
    let is_apart =
        highest_m < (1.0 - MOST_HEAD_DIFFERENCE) * head_m.min || lowest_m > (1.0 + MOST_HEAD_DIFFERENCE) * head_m.max;
    is_apart.then(|| {
        format!(
            "its efficiency is given for net heads of {} to {} m, but its head is {:.1} to {:.1} m. Are the columns in \
             another order?",
            figure(lowest_m),
            figure(highest_m),
            head_m.min,
            head_m.max
        )
    })
}

fn zone_against_rating(machine: &Machine) -> Option<String> {
    let end_mw = machine.forbidden_mw.last()?.max;
    (end_mw <= 1.0 && end_mw < LEAST_ZONE_END * machine.rated_power_mw).then(|| {
        let [end, rating] = [end_mw, machine.rated_power_mw].map(figure);
        format!(
            "its rough zones end at {end} MW, of a rating of {rating} MW. They are in MW, not shares of the rating."
        )
    })
}

/// A tailwater never falls as the release rises, so it is lowest at none.
fn net_head_above_gross(plant: &Plant, head_m: f64) -> Option<String> {
    let below_m = -plant.tailwater.at(0.0);
    (below_m > MOST_HEAD_DIFFERENCE * head_m).then(|| {
        format!(
            "its tailwater_curve lies {below_m:.1} m below its own tailwater level, which makes a net head of {:.1} m \
             from a gross head of {head_m:.1} m. Are the curve's columns swapped, or are its levels rises?",
            head_m + below_m
        )
    })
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
