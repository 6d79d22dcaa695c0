//! What a header says of its time column.

use crate::tables::text::{camel_words, squashed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeRole {
    Any,
    Start,
    End,
    Hour,
    Period,
    Year,
    Month,
    Day,
    Minute,
    /// The zone or the offset of each row's time.
    Zone,
    /// Tells the two passes of the hour that the clocks repeat.
    Flag,
}

const NAMES: [(TimeRole, &[&str]); 11] = [
    (TimeRole::Any, &["time", "timestamp", "datetime", "date", "dateandtime", "mtu", "timeinterval", "timeofday"]),
    (TimeRole::Any, &["datum", "fecha", "zeit", "uhrzeit", "epoch", "unixtime", "unixseconds"]),
    (TimeRole::Start, &["start", "from", "starttime", "timestart", "intervalstart", "periodstart", "hourbeginning"]),
    (TimeRole::End, &["end", "to", "endtime", "timeend", "intervalend", "periodend", "hourending", "he"]),
    (TimeRole::Hour, &["hour", "hours", "hr", "hourofday", "hora", "heure", "stunde"]),
    (TimeRole::Period, &["period", "step", "timestep", "interval", "periodo"]),
    (TimeRole::Year, &["year", "yr"]),
    (TimeRole::Month, &["month", "mo"]),
    (TimeRole::Day, &["day", "dy"]),
    (TimeRole::Minute, &["minute"]),
    (TimeRole::Flag, &["dst", "isdst", "dstflag", "repeatedhour", "repeatedhourflag"]),
];
const ZONE_NAMES: [&str; 4] = ["tz", "tzcd", "timezone", "utcoffset"];
/// Words that publishers put around the name of a time.
const FILLERS: [&str; 7] = ["utc", "gmt", "local", "delivery", "trading", "settlement", "opr"];

impl TimeRole {
    pub fn named(name: &str) -> Option<Self> {
        if ZONE_NAMES.contains(&squashed(name).as_str()) {
            return Some(Self::Zone);
        } else if ["utc", "gmt"].contains(&squashed(name).as_str()) {
            return Some(Self::Any);
        }
        let is_filler = |word: &String| FILLERS.contains(&word.as_str()) || word.parse::<u8>().is_ok();
        let name: String = camel_words(name).into_iter().filter(|word| !is_filler(word)).collect();
        let name = name.replace("starttimestamp", "start").replace("endtimestamp", "end");
        NAMES.iter().find(|(_, names)| names.contains(&name.as_str())).map(|(role, _)| *role)
    }

    /// For a column that is known by its cells to hold times.
    pub fn hinted_by(name: &str) -> Self {
        let (words, name) = (camel_words(name), squashed(name));
        let has_word = |among: &[&str]| words.iter().any(|word| among.contains(&word.as_str()));
        let has_part = |among: &[&str]| among.iter().any(|part| name.contains(part));
        let starts = has_part(&["start", "begin"]) || has_word(&["from", "von"]);
        let ends = has_part(&["endtime", "enddate", "intervalend", "periodend", "hourend"])
            || has_word(&["end", "ending", "to", "until", "bis", "ende"]);
        match (starts, ends) {
            (true, false) => Self::Start,
            (false, true) => Self::End,
            _ => Self::Any,
        }
    }

    /// Whether such a column can tell a row's time without another.
    pub fn stands_alone(self) -> bool {
        matches!(self, Self::Any | Self::Start | Self::End | Self::Hour | Self::Period)
    }
}
