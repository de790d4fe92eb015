//! What every solver is given, and what it gives back.

use super::latent::Latent;
use super::penalty::{Penalty, PenaltyKind};
use crate::smooth::Fit;
use crate::Result;

/// Which solver runs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Algorithm {
    /// The certified second-order solver.
    Exact,
    /// The paper's Algorithm 1, with one pass of projections.
    Pocs,
    /// The paper's Algorithm 1, with the exact projection.
    Dykstra,
    /// FISTA on copied columns.
    Duplication,
}

/// How the points of a path are solved.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Which of the three models is fitted.
    pub penalty: PenaltyKind,
    /// Which solver runs.
    pub algorithm: Algorithm,
    /// The duality gap to reach, as a share of the null model's loss.
    pub tol: f64,
    /// The exact solver also stops once the optimality conditions hold to this share of lambda.
    pub slack: f64,
    /// The most iterations for one point.
    pub max_iterations: usize,
    /// Whether the latent vectors are returned.
    pub keep_latent: bool,
}

/// The null model, from which every solver starts.
pub struct Start {
    /// The fit with every penalised coefficient at 0.
    pub fit: Fit,
    /// `X'r` at that fit, as far as sign constraints let it be used.
    pub gradient: Vec<f64>,
}

/// How the search for one point ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// The algorithm's stopping rule was met.
    Solved,
    /// It used all of `max_iterations`, and more could help.
    OutOfIterations,
    /// It fell short for a reason that more iterations would not cure, such as rounding.
    Stalled,
    /// Unpenalised columns separate the outcomes, or a refit has as many coefficients as rows.
    NoFiniteMinimum,
}

impl Status {
    /// The status of an iteration that has ended. It `is_cut_short` if its limit stopped it while
    /// it could still move.
    pub fn of_iteration(is_solved: bool, is_cut_short: bool) -> Self {
        match (is_solved, is_cut_short) {
            (true, _) => Self::Solved,
            (false, true) => Self::OutOfIterations,
            (false, false) => Self::Stalled,
        }
    }

    /// The status of the free coefficients in `fit`, on which `max_iterations` has no bearing.
    pub fn of_free_coefficients(fit: &Fit) -> Self {
        match (fit.settled, fit.runs_away) {
            (true, _) => Self::Solved,
            (false, true) => Self::NoFiniteMinimum,
            (false, false) => Self::Stalled,
        }
    }
}

/// What a solver found at one point, on the scale of the design.
#[derive(Debug, Clone)]
pub struct Solution {
    /// The latent vectors.
    pub latent: Latent,
    /// The fit that belongs to them.
    pub fit: Fit,
    /// The duality gap as a share of the null loss, where the algorithm has one.
    pub gap: Option<f64>,
    /// How the search ended.
    pub status: Status,
    /// The iterations used.
    pub iterations: usize,
}

/// Where a solver stopped, so that another can go on from there.
#[derive(Debug, Clone, Default)]
pub struct Bookmark {
    /// The last lambda.
    pub lambda: f64,
    /// The latent vectors there, on the scale of the design.
    pub latent: Latent,
}

/// An algorithm that keeps its state from one point of a path to the next.
pub trait PathSolver {
    /// Solves at a positive `lambda`. No group that is on has two zero weights.
    fn solve(&mut self, penalty: &Penalty, lambda: f64) -> Result<Solution>;

    /// Offers a place to start from. It can only change the time that `solve` takes.
    fn resume(&mut self, _bookmark: &Bookmark) -> Result<()> {
        Ok(())
    }

    /// The least lambda at which the algorithm selects nothing.
    fn lambda_max(&self, penalty: &Penalty, start: &Start) -> f64 {
        penalty.dual_norm(&start.gradient, 0.0)
    }
}
