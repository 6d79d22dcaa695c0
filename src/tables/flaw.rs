//! What is wrong with a table, and in which row.

use crate::case::Faults;

/// A column of "n/a" is one mistake, not 8,760.
pub const MOST_LISTED: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// As a spreadsheet or an editor counts. None for the whole file.
    pub row: Option<usize>,
    pub cause: String,
}

impl Flaw {
    pub fn at(row: usize, cause: impl Into<String>) -> Self {
        Self { row: Some(row), cause: cause.into() }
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
        faults.add("", format!("{source}{place}: {cause}"));
    }
    if flaws.len() > MOST_LISTED {
        faults.add("", format!("{source}: only its first {MOST_LISTED} faults are listed."));
    }
}
