//! Numbers and tables for a terminal.

use jiff::tz::TimeZone;

use crate::case::is_shown_twice;
use crate::cli::output::printable;
use crate::report::DispatchResult;

/// With its thousands apart, and never "-0.0".
pub fn number(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let is_negative = value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit));
    let whole_digits = text.find('.').unwrap_or(text.len());
    for at in (1..whole_digits).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    if is_negative { format!("-{text}") } else { text }
}

pub fn number_or_dash(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "-".to_owned(), |value| number(value, decimals))
}

/// "03-02 14:00", or "step 14" where there are no times.
pub fn step_label(result: &DispatchResult, step: usize) -> String {
    let label = result.time.as_ref().and_then(|times| time_label(times.get(step)?, result.zone.as_deref()));
    label.unwrap_or_else(|| format!("step {step}"))
}

/// From RFC 3339. An hour that comes twice keeps its offset.
pub fn time_label(time: &str, zone: Option<&str>) -> Option<String> {
    let zone = zone.and_then(|name| TimeZone::get(name).ok());
    let is_twice = zone.zip(time.parse().ok()).is_some_and(|(zone, instant)| is_shown_twice(instant, &zone));
    let offset = if is_twice { time.get(time.len().checked_sub("+01:00".len())?..)? } else { "" };
    Some(time.get(5..16)?.replace('T', " ") + offset)
}

/// The name that a choice has in JSON.
pub fn word(choice: impl serde::Serialize) -> String {
    serde_json::json!(choice).as_str().unwrap_or_default().to_owned()
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).to_vec()
}

/// The first `text_columns` are set to the left, and the others to the right.
pub fn columns(rows: &[Vec<String>], text_columns: usize) -> String {
    let width_of = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths: Vec<usize> = (0..).map_while(width_of).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().map(|cell| printable(cell)).zip(&widths).enumerate();
        let cells =
            cells.map(
                |(column, (cell, &width))| {
                    if column < text_columns { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
                },
            );
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_their_thousands_apart() {
        let texts = [999.96, -1_234_567.0, 123.0, -0.01].map(|value| number(value, 1));
        assert_eq!(texts, ["1,000.0", "-1,234,567.0", "123.0", "0.0"]);
    }
}
