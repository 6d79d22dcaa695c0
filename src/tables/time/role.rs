//! What a header says of its time column.

use crate::tables::text::{camel_words, has_word, squashed};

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

const NAMES: [(TimeRole, &[&str]); 12] = [
    (TimeRole::Any, &["time", "timestamp", "datetime", "date", "dateandtime", "mtu", "timeinterval", "timeofday"]),
    (TimeRole::Any, &["datum", "fecha", "zeit", "uhrzeit", "epoch", "unixtime", "unixseconds"]),
    (TimeRole::Any, &["yyyymmdd", "yymmdd", "ddmmyyyy", "yyyymmddhh", "yyyymmddhhmm", "hhmm"]),
    (TimeRole::Start, &["start", "from", "starttime", "timestart", "intervalstart", "periodstart", "hourbeginning"]),
    (TimeRole::End, &["end", "to", "endtime", "timeend", "intervalend", "periodend", "hourending", "he"]),
    (TimeRole::Hour, &["hour", "hours", "hr", "hh", "hourofday", "hora", "heure", "stunde"]),
    (TimeRole::Period, &["period", "step", "timestep", "interval", "periodo"]),
    (TimeRole::Year, &["year", "yr", "yyyy", "jahr", "ano", "año", "année"]),
    (TimeRole::Month, &["month", "mo", "monat", "mes", "mês", "mois"]),
    (TimeRole::Day, &["day", "dy", "dd", "dia", "día", "jour"]),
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
        let letters = squashed(name);
        let has_part = |parts: &str| parts.split(' ').any(|part| letters.contains(part));
        let starts = has_part("start begin") || has_word(name, "from von");
        let ends = has_part("endtime enddate intervalend periodend hourend timeend dateend")
            || has_word(name, "end ending to until till bis ende endzeit fin fim hasta");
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

/// A time that says when a row was made, and not when its value holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Making {
    /// Of a forecast, which is for some later time.
    Issue,
    /// Of a record. A logger makes its records as it reads them, and may give no other time.
    Change,
}

const PARTS_OF_ISSUE: &str =
    "issu evaluated publi vintage initiali inittime basetime runtime rundate modelrun emisi emiss ausgabe";
const WORDS_OF_ISSUE: &str = "run init base origin made posted";
const PARTS_OF_CHANGE: &str = "creat modif updat chang revis generated retriev fetch download exported insert ingest \
    received referencetime asof erstellt aktualis änder actualiz atualiz";

impl Making {
    /// For a column that is known to hold times.
    pub fn named(name: &str) -> Option<Self> {
        // "Exchange time" is no time of change.
        let letters = squashed(name).replace("exchange", "");
        let has_part = |parts: &str| parts.split(' ').any(|part| letters.contains(part));
        if has_part(PARTS_OF_ISSUE) || has_word(name, WORDS_OF_ISSUE) {
            Some(Self::Issue)
        } else {
            has_part(PARTS_OF_CHANGE).then_some(Self::Change)
        }
    }
}
