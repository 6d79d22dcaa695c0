//! Linear and mixed-integer programs, and HiGHS behind a small safe type. Knows no hydro.

mod basis;
mod expr;
mod highs;
mod optimum;
mod program;
mod solve;
#[cfg(test)]
mod tests;

pub use basis::{Basis, Key};
pub use expr::Expr;
pub use highs::{Halt, Highs, Interrupt, MipEffort, version};
pub use optimum::Optimum;
pub use program::{Lp, RowId, RowStart};
