//! From bytes to JSON.

use serde_json::json;

use crate::case::{JsonError, SizeLimits, parse_json};

fn refusal(bytes: &[u8]) -> String {
    match parse_json(bytes, &SizeLimits::default()) {
        Err(JsonError::Malformed(sentence)) => sentence,
        other => panic!("{other:?}"),
    }
}

#[test]
fn broken_json_is_refused_with_its_line_and_column() {
    assert!(refusal(b"{\n  \"steps\": 24\n  \"start\": 1\n}").contains("line 3 column 3"));
    assert!(refusal("{\"Três\" ;".as_bytes()).contains("line 1 column 9"));
    assert!(refusal(b"{\"load_mw\": NaN}").contains("no NaN"));
    assert!(refusal(b"{\"load_mw\": 1e999}").contains("out of range"));
    assert!(refusal(b"{\n\"name\": \"Tr\xEAs\"}").contains("line 2 column 12"));
    assert!(refusal(b" \n").contains("empty"));
}

#[test]
fn a_field_given_twice_is_refused() {
    assert!(refusal(br#"{"steps": 24, "steps": 23}"#).contains("\"steps\" is given twice"));
}

#[test]
fn every_unicode_encoding_gives_the_same_value() {
    for text in ["{\"name\": \"Três\"}\r\n", "\u{FEFF}{\"name\": \"Três\"}\r\n"] {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &little, &big] {
            assert_eq!(parse_json(bytes, &SizeLimits::default()), Ok(json!({"name": "Três"})));
        }
    }
}
