//! Where a result goes, and in which forms.

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use super::Exit;
use super::output::json_line;
use crate::tables::{NoTable, ResultTable};

#[derive(Args)]
pub struct Destinations {
    /// Print the result as JSON, in place of the summary
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the result as CSV, in place of the summary
    #[arg(long)]
    csv: bool,
    /// Also save the result as FILE.json or FILE.csv; may be repeated
    #[arg(long = "output", short, value_name = "FILE", value_parser = output_file)]
    outputs: Vec<(PathBuf, Format)>,
    /// Also save each unit's power in each step, as FILE.csv with a row for each
    #[arg(long, value_name = "FILE", value_parser = csv_file)]
    set_points: Option<PathBuf>,
    /// Also save the starts and stops, as FILE.csv
    #[arg(long, value_name = "FILE", value_parser = csv_file)]
    switches: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Summary,
    Json,
    Csv(ResultTable),
}

/// Checked before the solve, which may be long.
fn output_file(text: &str) -> Result<(PathBuf, Format), &'static str> {
    let path = PathBuf::from(text);
    match path.extension().map(std::ffi::OsStr::to_ascii_lowercase) {
        _ if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) => Err("its folder does not exist"),
        Some(extension) if extension == "json" => Ok((path, Format::Json)),
        Some(extension) if extension == "csv" => Ok((path, Format::Csv(ResultTable::Whole))),
        _ => Err("its name should end in .json or .csv"),
    }
}

fn csv_file(text: &str) -> Result<PathBuf, &'static str> {
    if !Path::new(text).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
        return Err("its name should end in .csv");
    }
    Ok(output_file(text)?.0)
}

impl Destinations {
    pub fn printed(&self) -> Format {
        match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv(ResultTable::Whole),
            _ => Format::Summary,
        }
    }

    pub fn files(&self) -> impl Iterator<Item = (&Path, Format)> {
        let orders = [(&self.set_points, ResultTable::SetPoints), (&self.switches, ResultTable::Switches)];
        let orders = orders.into_iter().filter_map(|(path, table)| Some((path.as_deref()?, Format::Csv(table))));
        self.outputs.iter().map(|(path, format)| (path.as_path(), *format)).chain(orders)
    }

    /// Before the work, so that none is lost.
    pub fn check(&self, is_a_schedule: bool, is_input: impl Fn(&Path) -> bool) -> Result<(), Exit> {
        if !is_a_schedule && (self.set_points.is_some() || self.switches.is_some()) {
            return Err(Exit::bad_input(NoTable::NotASchedule.to_string()));
        }
        for (path, format) in self.files() {
            if is_input(path) {
                return Err(Exit::bad_input(format!(
                    "{} is an input: save the result under another name.",
                    path.display()
                )));
            }
            if self.files().any(|other| other.0 == path && other.1 != format) {
                return Err(Exit::bad_input(format!("{} is named for two tables.", path.display())));
            }
        }
        Ok(())
    }
}

impl Format {
    /// Without a schedule a CSV is empty, so that an older one is not taken for today's.
    pub fn render(self, result: &impl Serialize, summary: impl FnOnce() -> String) -> Result<String, Exit> {
        match self {
            Self::Summary => Ok(summary()),
            Self::Json => json_line(result),
            Self::Csv(table) => match table.csv(json_line(result)?.as_bytes()) {
                Err(NoTable::NoSchedule) => Ok(String::new()),
                csv => csv.map_err(Exit::failed),
            },
        }
    }
}
