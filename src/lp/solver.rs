//! Which engine gets a program, and which takes over when that one fails.

use std::sync::Once;

use super::engine::{Engine, Run};
use super::highs::Highs;
use super::interior::Interior;
use super::rows::Rows;
use super::simplex::DualSimplex;
use super::{Halt, Interrupt, Lp, Optimum, Session, WarmStart};
use crate::range::Range;

/// Our own simplex passes over every row in each pivot. From here HiGHS's sparse vectors make up for its set-up.
const MOST_ROWS_OF_A_SMALL_PROGRAM: usize = 1500;

pub struct LpSolver {
    runs: usize,
    work: f64,
    uses_own_simplex: bool,
}

/// The engine that has a session's program.
pub(super) enum Method {
    DualSimplex(Box<DualSimplex>),
    Interior(Interior),
    Highs(Highs),
}

/// Each run allocates and frees its work space, and glibc would hand it back to the system and fault it in again. Once
/// a large block has been freed, it keeps up to twice as much (the dynamic threshold of mallopt(3)).
fn keep_the_heap() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20))));
}

impl Default for LpSolver {
    fn default() -> Self {
        keep_the_heap();
        Self { runs: 0, work: 0.0, uses_own_simplex: true }
    }
}

impl LpSolver {
    /// For answers that owe nothing to our own simplex.
    #[cfg(test)]
    pub fn by_highs() -> Self {
        Self { runs: 0, work: 0.0, uses_own_simplex: false }
    }

    /// How often any engine has been run.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// Of all runs so far, in units of one row or column passed over in one simplex pivot.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// Solves a program from a warm start, and leaves its own there.
    pub fn solve(&mut self, lp: &Lp, warm_start: &mut WarmStart, interrupt: &dyn Interrupt) -> Result<Optimum, Halt> {
        let mut session = Session::open(self, lp, warm_start, interrupt)?;
        let result = session.minimise_in_turn(0, |session| session.minimise(f64::INFINITY).map(drop));
        session.close(result)
    }

    pub(super) fn simplex_for(&self, columns: &[Range], rows: Rows) -> Result<Method, Halt> {
        if self.uses_own_simplex && rows.len() <= MOST_ROWS_OF_A_SMALL_PROGRAM {
            Ok(Method::DualSimplex(Box::new(DualSimplex::new(columns, rows))))
        } else {
            Highs::new(columns, &rows).map(Method::Highs)
        }
    }
}

impl Session<'_> {
    pub(super) fn engine(&mut self) -> &mut dyn Engine {
        match &mut self.method {
            Method::DualSimplex(simplex) => simplex.as_mut(),
            Method::Interior(interior) => interior,
            Method::Highs(highs) => highs,
        }
    }

    pub fn is_interior(&self) -> bool {
        matches!(self.method, Method::Interior(_))
    }

    /// Where one of our own methods fails, HiGHS takes over. A basis from another program can be too ill-conditioned
    /// to start from. Then it is tried without its weakest pivots; then the program's own first basis; and last,
    /// HiGHS's presolve.
    pub(super) fn run(&mut self, cutoff: f64) -> Result<Run, Halt> {
        let (interrupt, mut remedies) = (self.interrupt, 0..3);
        loop {
            if interrupt.is_due() {
                return Err(Halt::Interrupted);
            }
            let (result, work) = self.engine().run(cutoff, interrupt);
            self.solver.runs += 1;
            self.solver.work += work;
            let Err(Halt::Inconclusive(_)) = result else { return result };
            let Method::Highs(highs) = &mut self.method else {
                self.turn_to_highs()?;
                continue;
            };
            let Some(remedy) = remedies.next() else { return result };
            if remedy == 2 {
                highs.start_afresh();
            } else {
                highs.refuse_weak_pivots(remedy == 0)?;
                self.set_basis(remedy == 0)?;
            }
        }
    }

    fn turn_to_highs(&mut self) -> Result<(), Halt> {
        self.method = Method::Highs(match &mut self.method {
            Method::DualSimplex(simplex) => simplex.hand_over()?,
            Method::Interior(interior) => interior.hand_over()?,
            Method::Highs(_) => return Ok(()),
        });
        Ok(())
    }
}
