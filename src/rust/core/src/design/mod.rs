//! The predictors, dense, sparse or in a file, centred and scaled without being copied.

mod block;
mod bundles;
mod encoded;
mod file;
mod matrix;
mod moments;
mod scaled;
mod sketch;
mod sparse_gram;

use std::borrow::Cow;

pub use block::Block;
pub use bundles::Bundles;
pub use encoded::{Encoded, Encoding};
pub use file::FileMatrix;
pub use matrix::{Column, Matrix};
pub use moments::{is_constant, range, Moments};
use scaled::Scaled;
pub use sketch::Sketch;
pub use sparse_gram::gram_by_rows;

/// The most entries that are written out of a sparse design, and of one in a file.
const MAX_WRITTEN_SPARSE: usize = 1 << 22;
const MAX_WRITTEN_FROM_FILE: usize = 1 << 25;

/// The matrix `X` whose column `j` is `(x_j - centre_j) * multiplier_j`, once for each response.
///
/// With K responses it stands for `I_K (x) X`, which is never formed: row `i + n k` and column
/// `j + p k` belong to response `k`. K more columns, from [`Design::intercept`] on, hold each
/// response's ones, so that an intercept is a coefficient like any other.
#[derive(Debug)]
pub struct Design<'a> {
    scaled: Scaled<'a>,
    responses: usize,
    /// The sign that each predictor's coefficients must have. Empty if all are free.
    signs: Vec<f64>,
    /// The weighted mean square of each predictor's column, if that is known.
    mean_squares: Vec<f64>,
}

impl<'a> Design<'a> {
    /// The design for one response. Takes one centre and one multiplier per column.
    pub fn new(matrix: Matrix<'a>, centres: Vec<f64>, multipliers: Vec<f64>) -> Self {
        let scaled = Scaled::new(matrix, centres, multipliers);
        Self { scaled, responses: 1, signs: Vec::new(), mean_squares: Vec::new() }
    }

    /// The same design, told the moments of the matrix's columns.
    pub fn with_moments(self, moments: &[Moments]) -> Self {
        let mean_square = |(j, Moments { mean, sd }): (usize, &Moments)| {
            let multiplier = self.multiplier(j);
            (sd * multiplier).powi(2) + ((mean - self.centre(j)) * multiplier).powi(2)
        };
        Self { mean_squares: moments.iter().enumerate().map(mean_square).collect(), ..self }
    }

    /// The matrix as it stands.
    pub fn raw(matrix: Matrix<'a>) -> Self {
        let columns = matrix.ncols();
        Self::new(matrix, vec![0.0; columns], vec![1.0; columns])
    }

    /// The same predictors for this many responses.
    pub fn stacked(self, responses: usize) -> Self {
        Self { responses, ..self }
    }

    /// The same design with a sign for each predictor's coefficients: 1, -1, or 0 for either.
    pub fn signed(self, signs: Vec<f64>) -> Self {
        Self {
            signs: if signs.iter().all(|&sign| sign == 0.0) { Vec::new() } else { signs },
            ..self
        }
    }

    /// Whether any coefficient is held to one sign.
    pub fn has_signs(&self) -> bool {
        !self.signs.is_empty()
    }

    /// The sign that the coefficient of column `j` must have, or 0.
    pub fn sign(&self, j: usize) -> f64 {
        self.signs.get(self.locate(j).0).copied().unwrap_or(0.0)
    }

    /// The negative `gradient`, with 0 wherever it pulls a coefficient to a sign that it may not
    /// have. With this in its place, the optimality inequalities are those without constraints.
    pub fn usable<'g>(&self, gradient: &'g [f64]) -> Cow<'g, [f64]> {
        if !self.has_signs() {
            return gradient.into();
        }
        let pairs = gradient.iter().zip(self.signs.iter().cycle());
        pairs.map(|(&u, sign)| if u * sign < 0.0 { 0.0 } else { u }).collect()
    }

    /// The number of responses.
    pub fn responses(&self) -> usize {
        self.responses
    }

    /// The number of rows, over all responses.
    pub fn nrows(&self) -> usize {
        self.matrix().nrows() * self.responses
    }

    /// The number of columns, over all responses and without the intercepts.
    pub fn ncols(&self) -> usize {
        self.matrix().ncols() * self.responses
    }

    /// The index of the first response's column of ones.
    pub fn intercept(&self) -> usize {
        self.ncols()
    }

    /// The stored matrix, before centring and scaling.
    pub fn matrix(&self) -> &Matrix<'a> {
        &self.scaled.matrix
    }

    /// Whether writing a column out would take much more room than it has now.
    pub fn is_sparse(&self) -> bool {
        self.matrix().is_sparse() || self.responses > 1
    }

    /// Whether so many columns may be written out in full.
    pub fn may_write_out(&self, columns: usize) -> bool {
        let entries = self.nrows() * columns;
        match self.matrix().file() {
            _ if self.is_sparse() => entries <= MAX_WRITTEN_SPARSE,
            Some(_) => entries <= MAX_WRITTEN_FROM_FILE,
            None => true,
        }
    }

    /// The predictor and the response of column `j`. The ones count as predictor p.
    #[inline]
    pub fn locate(&self, j: usize) -> (usize, usize) {
        let p = self.matrix().ncols();
        match j {
            _ if j < p => (j, 0),
            _ if j < self.ncols() => (j % p, j / p),
            _ => (p, j - self.ncols()),
        }
    }

    /// The column of a predictor and a response: the inverse of [`Design::locate`].
    pub fn column_of(&self, predictor: usize, response: usize) -> usize {
        match self.matrix().ncols() {
            p if predictor == p => self.intercept() + response,
            p => predictor + p * response,
        }
    }

    /// What is subtracted from column `j`.
    pub fn centre(&self, j: usize) -> f64 {
        self.scaled.centres[self.locate(j).0]
    }

    /// What column `j` is multiplied by. It also takes a coefficient back to the original scale.
    pub fn multiplier(&self, j: usize) -> f64 {
        self.scaled.multipliers[self.locate(j).0]
    }

    /// How many entries column `j` stores.
    pub fn stored(&self, j: usize) -> usize {
        self.scaled.stored(self.locate(j).0)
    }

    /// The sum of the squares in column `j`.
    pub fn squared_norm(&self, j: usize) -> f64 {
        self.scaled.squared_norm(self.locate(j).0)
    }

    /// As [`Design::squared_norm`], but without a pass and under their weights if given the moments.
    pub fn usual_squared_norm(&self, j: usize) -> f64 {
        let known = self.mean_squares.get(self.locate(j).0);
        known.map_or_else(|| self.squared_norm(j), |mean| mean * self.matrix().nrows() as f64)
    }

    /// The products of some predictors with the part `r` of a vector that belongs to one response.
    pub fn predictor_dots(&self, predictors: impl Iterator<Item = usize>, r: &[f64]) -> Vec<f64> {
        self.scaled.dots(predictors, r)
    }

    /// `X[, columns]' r`.
    pub fn dots(&self, columns: impl IntoIterator<Item = usize>, r: &[f64]) -> Vec<f64> {
        if self.responses == 1 {
            return self.scaled.dots(columns, r);
        }
        let parts = self.by_response(columns.into_iter().zip(0..));
        let mut products = vec![0.0; parts.iter().map(Vec::len).sum()];
        for (part, r) in parts.iter().zip(r.chunks(self.matrix().nrows())) {
            let found = self.scaled.dots(part.iter().map(|&(j, _)| j), r);
            part.iter().zip(found).for_each(|(&(_, at), product)| products[at] = product);
        }
        products
    }

    /// `out += X beta`, for `beta` given as pairs of column and coefficient.
    pub fn add_to(&self, out: &mut [f64], beta: impl IntoIterator<Item = (usize, f64)>) {
        if self.responses == 1 {
            return self.scaled.add_to(out, beta);
        }
        let parts = self.by_response(beta.into_iter());
        for (part, out) in parts.into_iter().zip(out.chunks_mut(self.matrix().nrows())) {
            self.scaled.add_to(out, part);
        }
    }

    /// `X beta`, for `beta` given as pairs of column and coefficient.
    pub fn times(&self, beta: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut out = vec![0.0; self.nrows()];
        self.add_to(&mut out, beta);
        out
    }

    /// Writes the rows of column `j` from `first_row` on into `out`, as many as it holds.
    pub fn write_column(&self, j: usize, first_row: usize, out: &mut [f64]) {
        let ((predictor, response), n) = (self.locate(j), self.matrix().nrows());
        let position = |row: usize| row.saturating_sub(first_row).min(out.len());
        let (start, end) = (position(n * response), position(n * (response + 1)));
        out[..start].fill(0.0);
        out[end..].fill(0.0);
        if start < end {
            let skipped = first_row + start - n * response;
            self.scaled.write_column(predictor, skipped, &mut out[start..end]);
        }
    }

    /// Sorts items that belong to columns into items that belong to each response's predictors.
    fn by_response<T>(&self, items: impl Iterator<Item = (usize, T)>) -> Vec<Vec<(usize, T)>> {
        let mut parts: Vec<_> = (0..self.responses).map(|_| Vec::new()).collect();
        for (j, item) in items {
            let (predictor, response) = self.locate(j);
            parts[response].push((predictor, item));
        }
        parts
    }
}
