//! Text in the Unicode encodings that editors, spreadsheets and PowerShell write.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of UTF-8, UTF-16 or UTF-32, without its byte-order mark. None if the bytes are none of them.
pub fn decode_unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => Cow::Owned(utf_32(rest, u32::from_le_bytes)?),
        [0, 0, 0xFE, 0xFF, rest @ ..] => Cow::Owned(utf_32(rest, u32::from_be_bytes)?),
        _ => {
            let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?
        }
    };
    // A file that was converted with its mark has two.
    Some(match text {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_start_matches('\u{FEFF}')),
        Cow::Owned(text) if text.starts_with('\u{FEFF}') => Cow::Owned(text.trim_start_matches('\u{FEFF}').to_owned()),
        owned @ Cow::Owned(_) => owned,
    })
}

/// Tables and JSON are mostly ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(512)];
    let mostly_zero =
        |first: usize| 4 * sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > sample.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

fn utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}
