//! Gauge readings as they come over the wire, and their checks.

use indexmap::IndexMap;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::case::{Cascade, Case, FaultCode, Faults, Series, Site, VOLUME_HM3, quoted, suggestion};

/// What a reservoir's gauge read. Give one of the two.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Measured {
    /// The level, in m above the sea.
    level_m: Option<Readings>,
    /// The volume, in hm³.
    volume_hm3: Option<Readings>,
}

/// One reading at the end of the last step, or a list for the end of each step, with null where there is none.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = json!([null, 1051.62, 1051.58]))]
enum Readings {
    Last(f64),
    Each(Vec<Option<f64>>),
}

/// The readings of one reservoir.
pub struct Gauge {
    pub plant: usize,
    /// Each with the step at whose end it was read, in order.
    pub volumes_hm3: Vec<(usize, f64)>,
}

pub fn gauges(
    measured: &IndexMap<String, Measured>,
    cascade: &Cascade,
    case: &Case,
    faults: &mut Faults,
) -> Vec<Gauge> {
    let mut gauges = Vec::new();
    for (number, (id, measured)) in measured.iter().enumerate() {
        let site = Site::entry("/measured", id);
        if let Some(plant) = case.plants.iter().position(|plant| plant.id == *id) {
            gauges.push(Gauge { plant, volumes_hm3: measured.volumes_hm3(cascade, case, plant, &site, faults) });
        } else {
            // The search for the nearest id is as long as the cascade.
            let hint = suggestion(id, case.plants.iter().map(|plant| plant.id.as_str()).take_while(|_| number < 20));
            faults.add(FaultCode::UnknownId, site.pointer, format!("There is no plant {}.{hint}", quoted(id)));
        }
    }
    gauges
}

impl Measured {
    fn volumes_hm3(
        &self,
        cascade: &Cascade,
        case: &Case,
        plant: usize,
        site: &Site,
        faults: &mut Faults,
    ) -> Vec<(usize, f64)> {
        let fields = [("level_m", &self.level_m), ("volume_hm3", &self.volume_hm3)];
        site.check_at_most_one(&fields.map(|(field, readings)| (field, readings.is_some())), faults);
        let Some((field, readings)) =
            fields.into_iter().find_map(|(field, readings)| Some((field, readings.as_ref()?)))
        else {
            site.fault(FaultCode::MissingField, "", "give level_m or volume_hm3.", faults);
            return Vec::new();
        };
        let readings: Vec<(usize, f64)> = match readings {
            Readings::Last(reading) => vec![(case.steps - 1, *reading)],
            Readings::Each(list) => {
                if list.len() != case.steps {
                    let detail =
                        format!("{field} has {} values, but the request has {} steps.", list.len(), case.steps);
                    site.fault(FaultCode::WrongLength, field, &detail, faults);
                }
                list.iter().enumerate().filter_map(|(step, reading)| Some((step, (*reading)?))).collect()
            }
        };
        // One fault tells of a gauge in the wrong unit.
        let volumes = readings.into_iter().map_while(|(step, reading)| {
            let volume_hm3 = if self.level_m.is_some() {
                cascade.plants[plant].checked_volume_at(&case.plants[plant].head_curve, (field, reading), site, faults)
            } else {
                site.check_range(field, field, &Series::Constant(reading), VOLUME_HM3, faults);
                Some(reading).filter(|&hm3| VOLUME_HM3.clamp(hm3) == hm3)
            };
            Some((step, volume_hm3?))
        });
        volumes.collect()
    }
}
