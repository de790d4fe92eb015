//! The columns that serve one response, centred and scaled as they are read.

use pulp::as_arrays;

use super::{encoded, Column, Matrix};
use crate::linalg::{add_combination, dots, sum, sum_by, vectorised};

/// The matrix whose column `j` is `(x_j - centre_j) * multiplier_j`, and then a column of ones.
#[derive(Debug)]
pub(super) struct Scaled<'a> {
    pub matrix: Matrix<'a>,
    pub centres: Vec<f64>,
    pub multipliers: Vec<f64>,
}

impl<'a> Scaled<'a> {
    pub fn new(matrix: Matrix<'a>, mut centres: Vec<f64>, mut multipliers: Vec<f64>) -> Self {
        assert!(centres.len() == matrix.ncols() && multipliers.len() == matrix.ncols());
        // The column of ones is an empty column centred at -1.
        centres.push(-1.0);
        multipliers.push(1.0);
        Self { matrix, centres, multipliers }
    }

    /// How many entries column `j` stores.
    pub fn stored(&self, j: usize) -> usize {
        match self.column(j) {
            Column::Dense(values) | Column::Sparse(_, values) => values.len(),
            Column::Encoded(column) => column.nrows(),
        }
    }

    /// The sum of the squares in column `j`.
    pub fn squared_norm(&self, j: usize) -> f64 {
        let (centre, multiplier) = (self.centres[j], self.multipliers[j]);
        let square = |x: f64| ((x - centre) * multiplier).powi(2);
        let stored = match self.column(j) {
            Column::Dense(values) | Column::Sparse(_, values) => sum_by(values, square),
            Column::Encoded(column) => sum_by(&column.to_vec(), square),
        };
        stored + (self.matrix.nrows() - self.stored(j)) as f64 * square(0.0)
    }

    pub fn column(&self, j: usize) -> Column<'_> {
        if j == self.matrix.ncols() {
            Column::Sparse(&[], &[])
        } else {
            self.matrix.column(j)
        }
    }

    /// Column `j` with its centre if it is dense, and otherwise nothing.
    fn dense_column(&self, j: usize) -> Option<(&[f64], f64)> {
        match self.column(j) {
            Column::Dense(values) => Some((values, self.centres[j])),
            _ => None,
        }
    }

    /// Calls `visit` with the position, the row and the scaled value of each entry that column `j`
    /// stores. Returns what centring has yet to subtract from every row.
    pub fn visit_entries(&self, j: usize, mut visit: impl FnMut(usize, usize, f64)) -> f64 {
        let Column::Sparse(rows, values) = self.column(j) else {
            let mut values = vec![0.0; self.matrix.nrows()];
            self.write_column(j, 0, &mut values);
            values.into_iter().enumerate().for_each(|(i, x)| visit(i, i, x));
            return 0.0;
        };
        for (at, (&i, x)) in rows.iter().zip(values).enumerate() {
            visit(at, i as usize, x * self.multipliers[j]);
        }
        self.centres[j] * self.multipliers[j]
    }

    /// `X[, columns]' r`.
    pub fn dots(&self, columns: impl IntoIterator<Item = usize>, r: &[f64]) -> Vec<f64> {
        let total = sum(r);
        let columns = columns.into_iter();
        let mut products = Vec::with_capacity(columns.size_hint().0);
        let (mut dense, mut others, mut stored_as) = (Vec::new(), Vec::new(), Vec::new());
        for j in columns {
            let mut product = 0.0;
            match self.column(j) {
                Column::Dense(_) => dense.push((products.len(), j)),
                Column::Encoded(column) => {
                    others.push((products.len(), j));
                    stored_as.push((column, self.centres[j]));
                }
                Column::Sparse(rows, values) => {
                    let stored = sparse_dot(rows, values, r);
                    product = (stored - self.centres[j] * total) * self.multipliers[j];
                }
            }
            products.push(product);
        }
        let mut found = dots(dense.iter().filter_map(|&(_, j)| self.dense_column(j)), r);
        found.extend(encoded::dots(&stored_as, r));
        for (&(position, j), product) in dense.iter().chain(&others).zip(found) {
            products[position] = product * self.multipliers[j];
        }
        products
    }

    /// `out += X beta`, for `beta` given as pairs of column and coefficient.
    pub fn add_to(&self, out: &mut [f64], beta: impl IntoIterator<Item = (usize, f64)>) {
        let (mut shift, mut dense, mut others) = (0.0, Vec::new(), Vec::new());
        for (j, coefficient) in beta.into_iter().filter(|&(_, coefficient)| coefficient != 0.0) {
            let factor = coefficient * self.multipliers[j];
            match self.column(j) {
                Column::Dense(values) => dense.push((factor, (values, self.centres[j]))),
                Column::Sparse(rows, values) => {
                    rows.iter().zip(values).for_each(|(&i, x)| out[i as usize] += factor * x);
                    shift += factor * self.centres[j];
                }
                Column::Encoded(column) => others.push((factor, (column, self.centres[j]))),
            }
        }
        add_combination(out, dense);
        encoded::add_combination(out, &others);
        if shift != 0.0 {
            out.iter_mut().for_each(|entry| *entry -= shift);
        }
    }

    /// Writes the rows of column `j` from `first_row` on into `out`, as many as it holds.
    pub fn write_column(&self, j: usize, first_row: usize, out: &mut [f64]) {
        let (centre, multiplier) = (self.centres[j], self.multipliers[j]);
        let transform = move |x: f64| (x - centre) * multiplier;
        match self.column(j) {
            Column::Dense(values) => vectorised(
                #[inline(always)]
                || {
                    out.iter_mut()
                        .zip(&values[first_row..])
                        .for_each(|(out, &x)| *out = transform(x))
                },
            ),
            Column::Encoded(column) => {
                column.decode(first_row, out);
                vectorised(
                    #[inline(always)]
                    || out.iter_mut().for_each(|out| *out = transform(*out)),
                );
            }
            Column::Sparse(rows, values) => {
                out.fill(transform(0.0));
                for (&i, &x) in rows.iter().zip(values) {
                    if let Some(out) = out.get_mut((i as usize).wrapping_sub(first_row)) {
                        *out = transform(x);
                    }
                }
            }
        }
    }
}

/// Separate sums keep each term from waiting for the last.
#[inline]
fn sparse_dot(rows: &[i32], values: &[f64], r: &[f64]) -> f64 {
    let ((rows, last_rows), (values, last_values)) =
        (as_arrays::<4, _>(rows), as_arrays::<4, _>(values));
    let mut sums = [0.0; 4];
    for (rows, values) in rows.iter().zip(values) {
        (0..4).for_each(|k| sums[k] += values[k] * r[rows[k] as usize]);
    }
    let rest: f64 = last_rows.iter().zip(last_values).map(|(&i, x)| x * r[i as usize]).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}
