//! A result in words and small tables, for people.

mod schedule;
mod text;

pub use text::columns;

use crate::study::Answer;

pub fn of(answer: &Answer) -> String {
    #[allow(unreachable_patterns)]
    match answer {
        Answer::Dispatch(result) => schedule::summary(result),
        _ => "See --json for this study's result.\n".to_owned(),
    }
}

pub fn warnings(answer: &Answer) -> &[String] {
    #[allow(unreachable_patterns)]
    match answer {
        Answer::Dispatch(result) => &result.warnings,
        _ => &[],
    }
}
