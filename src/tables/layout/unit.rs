//! The fields that a column can fill, and the units that each may come in.

use crate::tables::text::{is_among, squashed};

const M3_PER_CUBIC_FOOT: f64 = 0.028_316_846_592;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Load,
    Solar,
    SolarCapacityFactor,
    Price,
    ReserveUp,
    ReserveDown,
    /// With the plant's id.
    Inflow(String),
}

/// value in the field's unit = value in this one × `times` ÷ `over`. Two factors keep 1350500 kW exactly 1350.5 MW.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    pub times: f64,
    pub over: f64,
    /// Energy in a step, which is still to be divided by the step's hours.
    pub is_energy: bool,
}

impl Unit {
    pub const PERCENT: Self = Self::new("%", 1.0, 100.0);

    const fn new(name: &'static str, times: f64, over: f64) -> Self {
        Self { name, times, over, is_energy: false }
    }

    const fn energy(name: &'static str, times: f64, over: f64) -> Self {
        Self { name, times, over, is_energy: true }
    }
}

/// Each unit with its spellings, squashed. The field's own unit is first.
type Units = &'static [(Unit, &'static [&'static str])];

const POWER: Units = &[
    (Unit::new("MW", 1.0, 1.0), &["mw", "megawatt", "megawatts", "mwhh", "maw"]),
    (Unit::new("kW", 1.0, 1e3), &["kw", "kilowatt", "kilowatts"]),
    (Unit::new("W", 1.0, 1e6), &["w", "watt", "watts"]),
    (Unit::new("GW", 1e3, 1.0), &["gw", "gigawatt", "gigawatts"]),
    (Unit::energy("MWh", 1.0, 1.0), &["mwh", "megawatthour", "megawatthours"]),
    (Unit::energy("kWh", 1.0, 1e3), &["kwh", "kilowatthour", "kilowatthours"]),
    (Unit::energy("Wh", 1.0, 1e6), &["wh"]),
    (Unit::energy("GWh", 1e3, 1.0), &["gwh"]),
];
/// Those of `POWER` that are no energy.
const UNITS_OF_POWER_PROPER: usize = 4;
const FLOW: Units = &[
    // A DOS code page has ³ where Windows has ü.
    (
        Unit::new("m³/s", 1.0, 1.0),
        &[
            "m3s",
            "m3sec",
            "m3pers",
            "m3s1",
            "cms",
            "cumec",
            "cumecs",
            "müs",
            "cubicmetrespersecond",
            "cubicmeterspersecond",
        ],
    ),
    (Unit::new("cfs", M3_PER_CUBIC_FOOT, 1.0), &["cfs", "ft3s", "ft3sec", "cusec", "cusecs", "cubicfeetpersecond"]),
    (Unit::new("kcfs", 1e3 * M3_PER_CUBIC_FOOT, 1.0), &["kcfs"]),
    (Unit::new("l/s", 1.0, 1e3), &["ls", "lps"]),
    (Unit::new("m³/h", 1.0, 3600.0), &["m3h"]),
    (Unit::new("m³/day", 1.0, 86_400.0), &["m3d", "m3day"]),
    (Unit::new("ML/day", 1e3, 86_400.0), &["mld", "mlday"]),
    (Unit::new("hm³/day", 1e6, 86_400.0), &["hm3d", "hm3day", "mcmd", "mcmday"]),
];
const FRACTION: Units =
    &[(Unit::new("fraction", 1.0, 1.0), &["fraction", "pu", "01"]), (Unit::PERCENT, &["%", "percent", "pct"])];
const PRICE: Units = &[
    (Unit::new("per MWh", 1.0, 1.0), &["mwh"]),
    (Unit::new("per kWh", 1e3, 1.0), &["kwh"]),
    (Unit::new("cents per kWh", 10.0, 1.0), &["centskwh"]),
];
const HUNDREDTHS: [&str; 14] =
    ["c", "ct", "cent", "cents", "p", "pence", "øre", "öre", "ore", "snt", "eurct", "eurc", "ceur", "usc"];
/// Units that no field comes in, squashed. Prose is searched for these, since any word could be an unknown unit.
const OTHER_UNITS: &str = "cm mm km ft feet metres meters inches masl m3 hm3 mm3 mcm af taf kaf acreft acrefeet mgd \
    gal mgal gallons litres liters gpm hp kva mva kvar mvar kv kwp mwp tw twh kj mj gj tj btu mmbtu wm2 degc degf celsius fahrenheit kelvin hpa kpa";
/// What stands after the stroke of a rate.
const DIVISORS: &str = "s sec second min minute h hr hour d day week month yr year m2 km2 ha kwp kw mw wh kwh mwh gwh";

/// As in "1000 cfs" or "10^6 m3/day".
pub fn is_multiplier(word: &str) -> bool {
    word.starts_with("10^")
        || is_among(squashed(word).trim_start_matches('x'), "1000 thousand thousands million millions")
}

/// Whether a text is a unit and nothing else, be it of a field or not.
pub fn is_a_unit(text: &str) -> bool {
    let text = text.replace('²', "2").replace(" per ", "/");
    // Not the pattern of a date, "Y/M/D".
    let is_rate = |(amount, per): (&str, &str)| {
        is_among(&squashed(per), DIVISORS)
            && (1..=2).contains(&amount.split_whitespace().count())
            && !amount.starts_with(['y', 'Y'])
    };
    let fields = [Field::Load, Field::SolarCapacityFactor, Field::Price, Field::Inflow(String::new())];
    !text.starts_with(|character: char| character.is_ascii_digit())
        && (fields.iter().any(|field| field.unit_spelt(&text).is_some())
            || ["m", "°C", "°F"].contains(&text.as_str())
            || is_among(&squashed(&text), OTHER_UNITS)
            || text.rsplit_once('/').is_some_and(is_rate))
}

impl Field {
    /// Its place in `forecast`.
    pub fn name(&self) -> String {
        match self {
            Self::Load => "load_mw".to_owned(),
            Self::Solar => "solar_mw".to_owned(),
            Self::SolarCapacityFactor => "solar_capacity_factor".to_owned(),
            Self::Price => "price_per_mwh".to_owned(),
            Self::ReserveUp => "reserve_up_mw".to_owned(),
            Self::ReserveDown => "reserve_down_mw".to_owned(),
            Self::Inflow(plant) => format!("inflow_m3s.{plant}"),
        }
    }

    pub fn is_called(&self, text: &str) -> bool {
        text == self.name()
            || (matches!(self, Self::Inflow(_)) && text.starts_with("inflow_m3s") && !text.contains(['(', '[']))
    }

    pub fn of_any_plant(&self) -> Self {
        if let Self::Inflow(_) = self { Self::Inflow(String::new()) } else { self.clone() }
    }

    pub fn own_unit(&self) -> Unit {
        self.units()[0].0
    }

    pub fn unit_spelt(&self, text: &str) -> Option<Unit> {
        // Without its stroke, this speed would be cubic metres a second.
        if text.to_ascii_lowercase().contains("cm/s") {
            return None;
        }
        let spelling = if *self == Self::Price { without_currency(text)? } else { squashed(text) };
        self.units().iter().find(|(_, spellings)| spellings.contains(&spelling.as_str())).map(|(unit, _)| *unit)
    }

    pub fn unit_names(&self) -> String {
        self.units().iter().map(|(unit, _)| unit.name).collect::<Vec<_>>().join(", ")
    }

    fn units(&self) -> Units {
        match self {
            Self::Load | Self::Solar => POWER,
            Self::ReserveUp | Self::ReserveDown => &POWER[..UNITS_OF_POWER_PROPER],
            Self::SolarCapacityFactor => FRACTION,
            Self::Price => PRICE,
            Self::Inflow(_) => FLOW,
        }
    }
}

/// "EUR/MWh" is "mwh": a request's prices are in any one currency.
fn without_currency(text: &str) -> Option<String> {
    let spelling = squashed(&text.replace('¢', "c")).replace("megawatthour", "mwh").replace("kilowatthour", "kwh");
    let (currency, energy) = spelling.split_at_checked(spelling.len().checked_sub(3)?)?;
    let currency = currency.trim_end_matches("per");
    if HUNDREDTHS.contains(&currency) {
        Some(format!("cents{energy}"))
    } else {
        (currency.chars().count() <= 4).then(|| energy.to_owned())
    }
}
