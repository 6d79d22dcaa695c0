//! Linear programs, and two methods to solve them: HiGHS's simplex and an interior-point method. Knows no hydro.

mod engine;
mod expr;
mod highs;
mod interior;
mod optimum;
mod priorities;
mod program;
mod restrictions;
mod session;
mod stages;
#[cfg(test)]
mod tests;
mod warm_start;

pub use engine::{Halt, Interrupt};
pub use expr::Expr;
pub use highs::{Highs, version};
pub use interior::Start;
pub use optimum::Optimum;
pub use priorities::PRIORITY_WEIGHT;
pub use program::{Algorithm, Lp, RowId, RowStart};
pub use session::{Bookmark, Session};
pub use stages::Stages;
pub use warm_start::{ByKey, Key, WarmStart};
