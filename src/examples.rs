//! The files of `examples/`, inside the binary.

use crate::case::{quoted, suggestion};
use crate::study::Kind;

pub struct Example {
    pub name: &'static str,
    /// None for a table.
    pub kind: Option<Kind>,
    pub description: &'static str,
    pub text: &'static str,
}

macro_rules! example {
    ($name:literal . $extension:literal, $kind:expr, $description:literal) => {
        Example {
            name: $name,
            kind: $kind,
            description: $description,
            text: include_str!(concat!("../examples/", $name, ".", $extension)),
        }
    };
}

const DISPATCH: Option<Kind> = Some(Kind::Dispatch);

pub const EXAMPLES: &[Example] = &[
    example!("tana-day"."json", DISPATCH, "A day of the five Tana plants."),
    example!("tana-forecast"."csv", None, "The next day's load, solar and inflow, as a table."),
    example!("outage"."json", DISPATCH, "An outage by its dates, agreed releases and a final volume."),
    example!("flood"."json", DISPATCH, "A flood-control level, limited spillways, a bypass and tailwater."),
    example!("two-rivers"."json", DISPATCH, "Storage without turbines, a two-day delay, head loss and run-of-river."),
    example!("market"."json", DISPATCH, "Revenue at day-ahead prices, with minimum running power and start costs."),
    example!("cuts"."json", DISPATCH, "The same market, with the water valued by cuts from a long-term model."),
    example!("solar-battery"."json", DISPATCH, "Solar and a battery behind an export limit, at prices below zero too."),
    example!("powerhouse"."json", DISPATCH, "Units with a hill chart and a rough zone, a pump and a reserve, at least cost."),
    example!("river-rules"."json", DISPATCH, "Levels, backwater, a tunnel, a canal, and the rules of a licence."),
    example!("fortnight"."json", DISPATCH, "Two weeks with little water, whose water values can steer a daily run."),
    example!("tana-year"."json", Some(Kind::Simulate), "A synthetic year of the Tana plants, hour by hour."),
];

/// By its name or its file's. The error is a sentence.
pub fn example_named(name: &str) -> Result<&'static Example, String> {
    let stem = name.trim_end_matches(".json").trim_end_matches(".csv");
    EXAMPLES.iter().find(|example| example.name == stem).ok_or_else(|| {
        format!(
            "There is no example {}.{}",
            quoted(name),
            suggestion(stem, EXAMPLES.iter().map(|example| example.name))
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::{SizeLimits, parse_json};
    use crate::dispatch::Outcome;
    use crate::study::{Control, Task};

    #[test]
    fn every_file_is_bundled() {
        for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
            example_named(file.unwrap().file_name().to_str().unwrap()).unwrap();
        }
    }

    /// A year is left to the studies' own tests.
    #[test]
    fn every_request_reads_and_every_dispatch_solves_without_a_warning() {
        let size = SizeLimits::default();
        for (example, kind) in EXAMPLES.iter().filter_map(|example| Some((example, example.kind?))) {
            let task = Task::read(kind, &parse_json(example.text.as_bytes(), &size).unwrap(), &size).unwrap();
            if kind == Kind::Dispatch {
                let answer = task.run(&Control::default()).unwrap();
                let result = serde_json::json!(answer);
                assert_eq!(answer.outcome(), Outcome::Optimal, "{}", example.name);
                assert!(result["physical"] == true && result["warnings"][0].is_null(), "{}: {result}", example.name);
            }
        }
    }
}
