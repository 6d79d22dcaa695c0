//! What a publisher sends in place of data, where it has none or turns a query down.

use serde_json::Value;

use crate::tables::text::{has_word, plain};

const WORDS_OF_REASON: &str = "reason error errors message messages detail fault faultstring exception";
const MOST_SENTENCES: usize = 3;
const LONGEST_SENTENCE_BYTES: usize = 400;

/// The sentences that stand under a name such as "Reason" or "error", each quoted.
pub fn given_in(tree: &Value) -> Option<String> {
    let mut sentences = Vec::new();
    gather(tree, false, &mut sentences);
    // A code beside a sentence adds nothing.
    if sentences.iter().any(|text| text.contains(' ')) {
        sentences.retain(|text| text.contains(' '));
    }
    let quoted: Vec<_> = sentences.iter().take(MOST_SENTENCES).map(|text| format!("{text:?}")).collect();
    (!quoted.is_empty()).then(|| quoted.join(", "))
}

fn gather(value: &Value, is_reason: bool, sentences: &mut Vec<String>) {
    match value {
        Value::String(text) if is_reason && text.contains(char::is_alphabetic) => {
            sentences.push(plain(&text[..text.floor_char_boundary(LONGEST_SENTENCE_BYTES)]));
        }
        Value::Array(items) => items.iter().for_each(|item| gather(item, is_reason, sentences)),
        Value::Object(fields) => {
            for (name, value) in fields {
                gather(value, is_reason || has_word(name, WORDS_OF_REASON), sentences);
            }
        }
        _ => {}
    }
}
