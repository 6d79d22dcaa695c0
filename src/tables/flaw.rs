//! What is wrong with a table, and in which row.

use crate::case::{FaultCode, Faults, quoted};

/// A column of "n/a" is one mistake, not 8,760.
pub const MOST_LISTED: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// As a spreadsheet or an editor counts. None for the whole file.
    pub row: Option<usize>,
    pub cause: String,
}

impl Flaw {
    /// Row 0 is the header that is made up for JSON and XML, and is nowhere in the file.
    pub fn at(row: usize, cause: impl Into<String>) -> Self {
        Self { row: Some(row).filter(|&row| row > 0), cause: cause.into() }
    }

    pub fn of_file(cause: impl Into<String>) -> Self {
        Self { row: None, cause: cause.into() }
    }
}

impl From<Flaw> for Vec<Flaw> {
    fn from(flaw: Flaw) -> Self {
        vec![flaw]
    }
}

/// Lists each flaw as "source, row 7: cause", from the top of the file down.
pub fn report(source: &str, mut flaws: Vec<Flaw>, faults: &mut Faults) {
    flaws.sort_by_key(|flaw| flaw.row);
    for Flaw { row, cause } in flaws.iter().take(MOST_LISTED) {
        let place = row.map(|row| format!(", row {row}")).unwrap_or_default();
        faults.add(FaultCode::InvalidTable, "", format!("{source}{place}: {cause}"));
    }
    if flaws.len() > MOST_LISTED {
        faults.add(FaultCode::MoreFaults, "", format!("{source}: only its first {MOST_LISTED} faults are listed."));
    }
}

/// The first of a user's texts, each quoted, and how many more there are.
pub fn listed(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut texts = texts.into_iter();
    let first: Vec<_> = texts.by_ref().take(MOST_LISTED).map(|text| quoted(text.as_ref())).collect();
    match texts.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}
