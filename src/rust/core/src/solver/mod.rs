//! The certified solver.

mod compress;

pub use compress::{compress, Compressed};

use crate::path::{PathSolver, Settings, Solution, Start};
use crate::penalty::Penalty;
use crate::smooth::Smooth;
use crate::{Error, Result};

/// The certified solver.
pub struct ExactSolver;

impl ExactSolver {
    /// Starts at the null model.
    pub fn new(_: &Smooth, _: &Start, _: Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl PathSolver for ExactSolver {
    fn solve(&mut self, _: &Penalty, _: f64) -> Result<Solution> {
        Err(Error::Invalid("This algorithm is not available.".into()))
    }
}
