//! The phrases that faults share.

use super::Range;

/// A number as a person would write it.
pub fn figure(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e13).contains(&value.abs()) {
        return format!("{value:e}");
    }
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}

/// A user's text, cut short and with its control characters escaped.
pub fn quoted(text: &str) -> String {
    let shown = first_chars(text, 60);
    format!("{shown:?}{}", if shown.len() < text.len() { "…" } else { "" })
}

/// The known name of which `name` is a misspelling, or which it gives with another unit or with none.
pub(super) fn meant<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| first_chars(text, 32).to_lowercase().replace([' ', '-'], "_");
    let name = plain(name);
    let close = known.into_iter().filter_map(|candidate| Some((edits_if_close(&name, &plain(candidate))?, candidate)));
    close.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

fn edits_if_close(name: &str, known: &str) -> Option<usize> {
    fn stem(text: &str) -> &str {
        text.rsplit_once('_').map_or(text, |(stem, _)| stem)
    }
    let edits = strsim::osa_distance(name, known);
    let is_opposite = |a: &str, b: &str| a.starts_with("min_") && b.starts_with("max_");
    let is_misspelt = edits <= (name.len().max(known.len()) / 5).max(1) && edits < name.len();
    let goes_on_from = |start: &str| known.strip_prefix(start).is_some_and(|rest| rest.starts_with('_'));
    let differs_in_ending = !["min", "max", "past"].contains(&stem(name))
        && (goes_on_from(name) || stem(name) == stem(known) || stem(name) == known);
    ((is_misspelt || differs_in_ending) && !is_opposite(name, known) && !is_opposite(known, name)).then_some(edits)
}

/// A sentence, with a space before it, that gives the known name that was meant. Empty if none is close.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    meant(name, known).map(|meant| format!(" Did you mean {}?", quoted(meant))).unwrap_or_default()
}

/// "is 90, above its limit of 1.", and the likely cause, for a value outside `allowed`.
pub(super) fn out_of_range(field: &str, value: f64, allowed: Range) -> String {
    let (side, limit) = if value < allowed.min { ("below", allowed.min) } else { ("above", allowed.max) };
    let cause = if allowed.max == 1.0 && value > 1.0 && value <= 100.0 {
        format!(" Write a fraction: {} for {}%.", figure(value / 100.0), figure(value))
    } else if field.ends_with("volume_hm3") {
        cubic_metres_hint(value, allowed.max)
    } else {
        String::new()
    };
    format!("is {}, {side} its limit of {}.{cause}", figure(value), figure(limit))
}

/// A sentence, with a space before it, for a volume far too large that would fit if it were in m³.
pub(super) fn cubic_metres_hint(volume: f64, most_hm3: f64) -> String {
    let as_hm3 = volume / 1e6;
    if volume > most_hm3 && volume >= 1e4 && as_hm3 <= 2.0 * most_hm3 && (volume >= 1e6 || volume > 100.0 * most_hm3) {
        format!(" Is it in m³? Volumes are in hm³ (million m³): {} hm³.", figure(as_hm3))
    } else {
        String::new()
    }
}

fn first_chars(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}
