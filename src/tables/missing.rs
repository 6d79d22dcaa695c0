//! The numbers that publishers write where they have no value.

use crate::case::quoted;

/// The least of 16 bits, and the fill value of NetCDF for them.
const LEAST_INTEGERS: [f64; 2] = [-32_768.0, -32_767.0];

#[derive(Clone, Debug)]
pub enum MissingCodes {
    /// The user says that every number is real.
    None,
    /// Those that are in common use, and these.
    UsualAnd(Vec<f64>),
}

impl MissingCodes {
    /// From the option `missing`.
    pub fn parse(text: Option<&str>) -> Result<Self, String> {
        match text.map(|text| (text, text.parse::<f64>())) {
            None => Ok(Self::UsualAnd(Vec::new())),
            Some(("none", _)) => Ok(Self::None),
            Some((_, Ok(code))) if code.is_finite() => Ok(Self::UsualAnd(vec![code])),
            Some((text, _)) => {
                Err(format!("The code for a missing value is {}: give a number, or none.", quoted(text)))
            }
        }
    }

    pub fn and(&self, stated: &[f64]) -> Self {
        match self {
            Self::None => Self::None,
            Self::UsualAnd(given) => Self::UsualAnd([given, stated].concat()),
        }
    }

    pub fn has(&self, value: f64) -> bool {
        matches!(self, Self::UsualAnd(codes) if codes.contains(&value) || is_usual(value))
    }
}

/// -777, -888, -999, -9999.9 and so on. -99.99 and -500 are prices that markets do reach.
fn is_usual(value: f64) -> bool {
    let repeats =
        |digit: char| value.to_string().chars().all(|character| character == digit || "-.".contains(character));
    value <= -777.0 && (['7', '8', '9'].into_iter().any(repeats) || LEAST_INTEGERS.contains(&value))
}
