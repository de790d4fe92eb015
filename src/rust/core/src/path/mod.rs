//! A path of fits, each started from the one before, and batches of such paths.

mod fitter;
pub mod job;
mod point;
mod relax;

pub use fitter::PathFitter;

use crate::model::latent::Latent;
use crate::model::solving::{Bookmark, Status};

/// The values of lambda on a path.
#[derive(Debug, Clone)]
pub enum Lambdas {
    /// These, in this order.
    Given(Vec<f64>),
    /// Up to `count`, evenly spaced in the logarithm from lambda_max down to `min_ratio` times it.
    Default {
        /// The number of points, unless the deviance saturates first.
        count: usize,
        /// The last lambda as a share of the first.
        min_ratio: f64,
    },
}

/// The points to fit. The shorter of the two sequences is recycled.
#[derive(Debug, Clone)]
pub struct PathPlan {
    /// alpha for SGLIG, or xi for DSRIG.
    pub mixes: Vec<f64>,
    /// The penalty's multipliers.
    pub lambdas: Lambdas,
    /// The path ends at the first point that selects more predictors than this.
    pub max_nonzero: usize,
    /// Where an earlier path on the same problem ended. Given any, even the default that stands for
    /// the null model, this path leaves one too.
    pub resume: Option<Bookmark>,
}

/// One fitted point, on the original scale of the data.
#[derive(Debug, Clone)]
pub struct Point {
    /// The penalty's multiplier.
    pub lambda: f64,
    /// alpha or xi.
    pub mix: f64,
    /// The intercept of each response.
    pub intercepts: Vec<f64>,
    /// The non-zero coefficients, in order of their column in the design.
    pub beta: Vec<(usize, f64)>,
    /// The latent vectors, if they are kept. Columns with penalty factor 0 are in `beta` alone.
    pub latent: Latent,
    /// The deviance, under the weights as given.
    pub deviance: f64,
    /// The duality gap as a share of the null loss, where the algorithm has one.
    pub gap: Option<f64>,
    /// How the search ended.
    pub status: Status,
    /// The iterations used.
    pub iterations: usize,
}

/// A fitted path.
#[derive(Debug, Clone)]
pub struct Path {
    /// The least lambda at which nothing is selected, for the first mix. A resumed path of given
    /// lambdas has no use for it, and gives NaN.
    pub lambda_max: f64,
    /// The points, in the order of the plan.
    pub points: Vec<Point>,
    /// Where the path ended, if the plan resumed one.
    pub bookmark: Option<Bookmark>,
}
