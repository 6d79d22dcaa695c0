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

/// The known name that is most like `name`, and how alike they are, from 0 to 1.
pub(super) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let plain = |text: &str| first_chars(text, 32).to_lowercase();
    let name = plain(name);
    let scored = known.into_iter().map(|candidate| (candidate, strsim::jaro_winkler(&name, &plain(candidate))));
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

/// From this likeness on, a name is taken for a misspelling.
pub(super) const MISSPELT: f64 = 0.8;

/// A sentence, with a space before it, that gives the nearest known name.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(name, known) {
        Some((nearest, likeness)) if likeness >= MISSPELT => format!(" Did you mean {}?", quoted(nearest)),
        Some((nearest, _)) => format!(" The nearest is {}.", quoted(nearest)),
        None => String::new(),
    }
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
