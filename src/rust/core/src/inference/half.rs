//! The model on one half of the rows, and what all halves share.

use super::sweep::Sweep;
use super::units::Units;
use crate::linalg::{add_scaled, difference, dot};
use crate::loss::Root;
use crate::model::groups::Groups;
use crate::model::problem::Problem;
use crate::path::job::Job;
use crate::run::monitor::Monitor;
use crate::smooth::{gram, Fit, Smooth};
use crate::Result;

/// A residual sum of squares under this share of the null model's may be nothing but rounding.
const EXACT_FIT: f64 = 1e-10;
/// A refit takes at most this share of the degrees of freedom, and this many columns.
const ROOM: (f64, usize) = (0.75, 1000);

/// How the variance of the response is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dispersion {
    /// From the residuals alone.
    Estimated,
    /// From the likelihood, unless the residuals show more.
    AtLeastOne,
    /// From the likelihood.
    One,
}

/// What all the splits share.
pub struct Inference<'a> {
    /// The lasso that screens, with one path. Its rows are not used.
    pub screen: Job<'a>,
    /// Each column with the columns on which it depends.
    pub neighbourhoods: &'a Groups,
    /// The sets to test, which may overlap.
    pub sets: &'a Groups,
    /// The subject of each row, if rows of one subject may depend on each other.
    pub subjects: Option<&'a [usize]>,
    /// How the variance of the response is known.
    pub dispersion: Dispersion,
    /// What a row is worth as a degree of freedom: under 1 with a rare class or few events.
    pub row_worth: f64,
    /// What the likelihood multiplies the row weights by.
    pub weight_scale: f64,
}

/// A problem on some rows, with what it takes to judge a fit to them.
pub struct Half<'a> {
    pub inference: &'a Inference<'a>,
    pub monitor: &'a Monitor,
    pub rows: &'a [usize],
    pub problem: Problem<'a>,
    pub units: Units,
    /// The row weights, which sum to one.
    pub weights: Vec<f64>,
    /// The degrees of freedom before any fit.
    pub freedom: f64,
}

impl<'a> Half<'a> {
    pub fn new(inference: &'a Inference, rows: &'a [usize], monitor: &'a Monitor) -> Result<Self> {
        let model = &inference.screen.model;
        let problem = Problem::new(model, Some(rows), monitor)?;
        let weights = row_shares(model.weights, rows);
        let freedom = inference.row_worth * rows.len() as f64;
        let units = Units::new(inference.subjects, rows);
        Ok(Self { inference, monitor, rows, problem, units, weights, freedom })
    }

    /// Whether the loss is a sum of squares.
    pub fn is_least_squares(&self) -> bool {
        self.problem.loss.as_gaussian().is_some()
    }

    /// The column of ones, if the model has it.
    pub fn intercept(&self) -> Option<usize> {
        Some(self.problem.design.intercept()).filter(|j| self.problem.free.contains(j))
    }

    /// The most columns that a refit may have.
    pub fn room(&self) -> usize {
        ((ROOM.0 * self.freedom) as usize).min(ROOM.1)
    }

    /// The logarithm of the number of columns: half the largest squared t statistic among them
    /// that chance would give.
    pub fn log_columns(&self) -> f64 {
        (self.problem.design.ncols() as f64).ln()
    }

    /// The loss with these columns unpenalised.
    pub fn smooth<'s>(&'s self, free: &'s [usize]) -> Result<Smooth<'s>> {
        let problem = &self.problem;
        Smooth::new(&problem.design, &*problem.loss, &problem.offset, free, self.monitor)
    }

    /// The columns on which column `j` depends, and `j` itself.
    pub fn neighbourhood(&self, j: usize) -> impl Iterator<Item = usize> + 'a {
        self.inference.neighbourhoods.members(j).iter().map(|&k| k as usize)
    }

    /// The least squares problem that matches the loss to second order at `fit`, whose link must
    /// be the offset plus a combination of `columns`.
    pub fn linearise(&self, columns: &[usize], fit: &Fit) -> Result<(Sweep, Root)> {
        let design = &self.problem.design;
        let root = self.problem.loss.hessian_root(&fit.link);
        let fitted = difference(&fit.link, &self.problem.offset);
        let mut working = fitted.clone();
        root.apply_hessian(&mut working);
        add_scaled(&mut working, 1.0, &fit.residual);
        let square = dot(&fitted, &working) + dot(&fitted, &fit.residual) + 2.0 * fit.loss;
        let products = design.dots(columns.iter().copied(), &working);
        let gram = gram(design, columns, &root, self.monitor)?;
        Ok((Sweep::with_response(&gram, &products, square)?, root))
    }

    /// The degrees of freedom that a fit leaves for its tests.
    pub fn freedom_left(&self, sweep: &Sweep) -> f64 {
        let is_estimated = self.inference.dispersion != Dispersion::One;
        (if is_estimated { self.rows.len() as f64 } else { self.freedom }) - sweep.rank() as f64
    }

    /// What the inverse of a swept Hessian is multiplied by to give the coefficients' covariance.
    pub fn variance(&self, sweep: &Sweep) -> f64 {
        let left = self.freedom_left(sweep);
        let floor = EXACT_FIT * self.problem.intercept_only_loss + self.problem.loss.resolution();
        let estimated = sweep.unexplained().max(floor) / left;
        let nominal = 1.0 / (self.problem.total_weight * self.inference.weight_scale);
        match self.inference.dispersion {
            Dispersion::Estimated => estimated,
            Dispersion::AtLeastOne => estimated.max(nominal),
            // The likelihood understates the variance when coefficients are many for the events.
            Dispersion::One => nominal * self.freedom / left,
        }
    }
}

/// The weights of some rows, scaled to sum to one.
pub fn row_shares(weights: Option<&[f64]>, rows: &[usize]) -> Vec<f64> {
    let weight = |&i: &usize| weights.map_or(1.0, |weights| weights[i]);
    let total: f64 = rows.iter().map(weight).sum();
    rows.iter().map(|i| weight(i) / total).collect()
}

/// Appends the columns that `columns` lacks, until it holds `limit`.
pub fn append_new(columns: &mut Vec<usize>, more: impl IntoIterator<Item = usize>, limit: usize) {
    for j in more {
        if columns.len() >= limit {
            return;
        }
        if !columns.contains(&j) {
            columns.push(j);
        }
    }
}
