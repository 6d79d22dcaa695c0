//! Linear programs, and three engines to solve them: a dual simplex, an interior-point method, and HiGHS. Knows no hydro.

mod aside;
mod branching;
mod complete;
mod engine;
mod expr;
mod highs;
mod interior;
mod key;
mod optimum;
mod priorities;
mod program;
mod restrictions;
mod rows;
mod session;
mod simplex;
mod solver;
mod stages;
#[cfg(test)]
mod tests;
mod warm_start;

pub use branching::Alternatives;
pub use complete::{Disjunction, Extent};
pub use engine::{Halt, Interrupt};
pub use expr::Expr;
pub use highs::version;
pub use interior::Start;
pub use key::{ByKey, Key, Slot};
pub use optimum::Optimum;
pub use program::{Algorithm, Lp, RowId, RowStart};
pub use session::{Bookmark, Session};
pub use solver::LpSolver;
pub use stages::Stages;
pub use warm_start::WarmStart;
