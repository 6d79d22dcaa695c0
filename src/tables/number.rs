//! Numbers as people write them. Each is read with a decimal point and with a decimal comma, and where that gives two
//! values, the file's other numbers decide.

use super::file::Cell;
use super::options::{DecimalMark, TableOptions};

/// What the fault of a number with two readings starts with.
pub const COULD_BE: &str = "which could be";

/// The decimal mark that the numbers of one table agree on.
pub fn decimal_mark<'a>(cells: impl Iterator<Item = &'a Cell>, has_decimal_points: bool) -> Option<DecimalMark> {
    let (mut point, mut comma, mut any_comma) = (false, false, false);
    for text in cells.filter_map(Cell::text).filter(|text| text.contains(['.', ','])) {
        let [with_point, with_comma] = both_readings(text).map(|reading| reading.is_some());
        point |= with_point && !with_comma;
        comma |= with_comma && !with_point;
        any_comma |= text.contains(',');
    }
    match (point, comma) {
        (true, false) => Some(DecimalMark::Point),
        (false, true) => Some(DecimalMark::Comma),
        // Where commas part the fields and no number has one, points are not thousands.
        (false, false) if has_decimal_points && !any_comma => Some(DecimalMark::Point),
        _ => None,
    }
}

/// The error ends the sentence "… is "1,234", ".
pub fn parse(cell: &Cell, usual: Option<DecimalMark>, options: &TableOptions) -> Result<f64, String> {
    let readings = match cell {
        Cell::Number(number) => [Some(*number).filter(|number| number.is_finite()); 2],
        Cell::Text(text) => both_readings(text),
        Cell::Days(_) => [None; 2],
    };
    match (readings, options.decimal) {
        ([None, None], _) => Err("which is not a number.".to_owned()),
        ([None, _], Some(DecimalMark::Point)) => Err("which is not a number with a decimal point.".to_owned()),
        ([_, None], Some(DecimalMark::Comma)) => Err("which is not a number with a decimal comma.".to_owned()),
        ([Some(only), None] | [None, Some(only)], _) => Ok(only),
        ([Some(point), Some(comma)], given) => match given.or(usual) {
            Some(DecimalMark::Comma) => Ok(comma),
            None if point != comma => Err(format!(
                "{COULD_BE} {point} or {comma}. Give {} or {}.",
                options.spelt("decimal", "point"),
                options.spelt("decimal", "comma")
            )),
            _ => Ok(point),
        },
    }
}

pub fn is_number(cell: &Cell) -> bool {
    matches!(cell, Cell::Number(_)) || cell.text().is_some_and(|text| both_readings(text) != [None; 2])
}

/// For a number that is not data, and so has no others to settle its decimal mark.
pub fn either_reading(text: &str) -> Option<f64> {
    let [with_point, with_comma] = both_readings(text);
    with_point.or(with_comma)
}

fn both_readings(text: &str) -> [Option<f64>; 2] {
    let text = text.trim_matches(['\'', '"', '€', '$', '£', '%', ' ']);
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negative = in_brackets.or_else(|| text.strip_prefix('-')).or_else(|| text.strip_suffix('-'));
    let unsigned = negative.or_else(|| text.strip_prefix('+')).unwrap_or(text).trim_matches(['€', '$', '£', ' ']);
    let sign = if negative.is_some() { -1.0 } else { 1.0 };
    [('.', ','), (',', '.')].map(|(decimal, other)| Some(sign * magnitude(unsigned, decimal, other)? + 0.0))
}

fn magnitude(text: &str, decimal: char, other: char) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).map_or((text, None), |(left, right)| (left, Some(right)));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let between_thousands = whole.chars().find(|mark| [' ', '\''].contains(mark)).unwrap_or(other);
    let mut groups = whole.split(between_thousands);
    let first = groups.next()?;
    let is_grouped = first.len() < whole.len();
    let may_lead_groups = (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent.is_none();
    if is_grouped && !(may_lead_groups && groups.all(|group| group.len() == 3)) {
        return None;
    }
    let whole = whole.replace(between_thousands, "");
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    format!("{whole}.{fraction}e{}", exponent.unwrap_or("0")).parse().ok().filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_can_be_read_one_way_only() {
        let numbers = [
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1 234,567", 1234.567),
            ("1'234.567", 1234.567),
            ("1.234.567", 1_234_567.0),
            ("0,125", 0.125),
            ("1234.567", 1234.567),
            (".5", 0.5),
            ("1.350E+03", 1350.0),
            ("(2.5)", -2.5),
            ("2,5-", -2.5),
            ("-$45.20", -45.2),
            ("45,20 €", 45.2),
        ];
        for (text, value) in numbers {
            assert_eq!(parse(&Cell::Text(text.to_owned()), None, &TableOptions::default()), Ok(value), "{text}");
        }
    }

    #[test]
    fn takes_nothing_else_for_a_number() {
        for text in ["NaN", "inf", "1e999", "n/a", "-", ".", "e5", "1,23,4", "12 5", "--5", "ca. 350", "#DIV/0!", "1e"]
        {
            assert!(!is_number(&Cell::Text(text.to_owned())), "{text}");
        }
    }
}
