//! Spreadsheet files in and out.
//!
//! A file becomes grids of cells (`file`), a grid has a header and rows of data (`layout`), the rows' labels become
//! steps (`time`) and their cells series (`table`), and the tables of all files join into one forecast.

mod file;
mod flaw;
mod forecast;
mod layout;
mod number;
mod options;
mod read;
mod request;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod write;

pub use forecast::TableForecast;
pub use options::TableOptions;
pub use read::{TableFile, read_forecast};
pub use write::{NoTable, result_csv};
