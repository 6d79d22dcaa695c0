//! Tables and time series in, and CSV out.
//!
//! A file becomes grids of cells (`file`), a grid has a header and rows of data (`layout`), the rows' labels become
//! steps (`time`) and their cells series (`values`). That makes a `table`, and those of all files join into a `forecast`.

mod file;
mod flaw;
mod forecast;
mod kept;
mod layout;
mod missing;
mod number;
mod options;
mod orders;
mod preview;
mod read;
mod request;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod values;
mod write;

pub use forecast::TableForecast;
pub use options::TableOptions;
pub use preview::{TablePreview, preview};
pub use read::{TableFile, read_forecast};
pub use write::{NoTable, ResultTable};
