//! The response of the gradient when the columns are tied to it by a diagonal `D`.
//!
//! Changing the coefficients by `v + D du` changes the gradient by `du = -Q v`, where
//! `Q = (I + G D)^-1 G`. One Cholesky factor `L` gives `Q`, and it can be had on either side:
//!
//! | side | `L L'` | `Q` |
//! |---|---|---|
//! | columns | `D^-1 + G`, where `D > 0` | `G - G (L L')^-1 G` |
//! | rows | `I + X D X'`, with `X` whitened | `X'(L L')^-1 X` |

use faer::Mat;

use super::directions::Directions;
use super::hessian::{Hessian, MAX_SIDE};
use super::row_sum::RowSum;
use crate::linalg::{add_scaled, dense};
use crate::run::monitor::Monitor;
use crate::Result;

/// How many multiplications a blocked routine does in the time that reading one entry takes.
pub const READ_COST: usize = 10;

/// From this side on, a factor costs so many steps that a few less exact steps are a bargain.
const COSTLY_SIDE: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Columns,
    Rows,
}

impl Side {
    /// The cheaper side within the size cap and its cost in multiplications, for a `D` with
    /// `support` positive entries in each copy of the Hessian, and for `k` directions in each of so
    /// many `programmes`.
    pub fn cheaper(
        hessian: &Hessian,
        support: usize,
        k: usize,
        programmes: usize,
    ) -> Option<(Self, usize)> {
        let copies = hessian.copies();
        let cost = |side: usize| {
            (copies * side.pow(3) + programmes * k.pow(3)) / 6 + copies * side * k * (side + k) / 2
        };
        // Work on the Gram matrix or on the row sum serves the steps that follow as well.
        let by_columns = || (Self::Columns, cost(support) + hessian.gram_cost(READ_COST) / 3);
        let by_rows = |n: usize| (Self::Rows, cost(n) + copies * n * n * support / 8);
        let fits = |side: usize| copies * side * side.max(k) <= MAX_SIDE * MAX_SIDE;
        let n = hessian.rows().map(Mat::nrows).filter(|&n| fits(n));
        let columns_fit = hessian.size() <= MAX_SIDE && fits(support);
        let options = columns_fit.then(by_columns).into_iter().chain(n.map(by_rows));
        options.filter(|_| programmes * k * k <= MAX_SIDE * MAX_SIDE).min_by_key(|&(_, cost)| cost)
    }
}

/// The factor and its workspace, which last from one step to the next.
pub struct Factor<'a> {
    monitor: &'a Monitor,
    side: Side,
    /// The places where `D` is positive.
    support: Vec<usize>,
    /// `L`, in the leading block of side `height`.
    lower: Mat<f64>,
    height: usize,
    /// `L^-1 G W` or `L^-1 X W`, and the same for the `v` last given.
    images: Mat<f64>,
    image_of_v: Vec<f64>,
    row_sum: RowSum,
}

impl<'a> Factor<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Self {
            monitor,
            side: Side::Columns,
            support: Vec::new(),
            lower: Mat::new(),
            height: 0,
            images: Mat::new(),
            image_of_v: Vec::new(),
            row_sum: RowSum::new(),
        }
    }

    /// Factorises for a `D` within the relative `slack` of `diagonal`, which it overwrites with
    /// that `D`. False if rounding has made the matrix indefinite.
    pub fn factorise(
        &mut self,
        hessian: &mut Hessian,
        side: Side,
        diagonal: &mut [f64],
        slack: f64,
    ) -> Result<bool> {
        self.side = side;
        self.support = (0..diagonal.len()).filter(|&place| diagonal[place].is_normal()).collect();
        self.height = self.rows(hessian).map_or(self.support.len(), Mat::nrows);
        dense::make_room(&mut self.lower, (self.height, self.height), (MAX_SIDE, MAX_SIDE))?;
        if let Some(rows) = self.rows(hessian) {
            self.row_sum.update(hessian, rows, diagonal, slack, self.monitor)?;
            self.row_sum.write_plus_identity(&mut self.lower);
        } else {
            hessian.update_gram()?;
            for (k, &place) in self.support.iter().enumerate() {
                let (from, to) =
                    (hessian.gram().col_as_slice(place), &mut self.lower.col_as_slice_mut(k)[k..]);
                to.iter_mut().zip(&self.support[k..]).for_each(|(to, &other)| *to = from[other]);
                to[0] += 1.0 / diagonal[place];
            }
        }
        self.monitor.check()?;
        Ok(dense::cholesky(self.lower.submatrix_mut(0, 0, self.height, self.height)))
    }

    pub fn is_costly(&self) -> bool {
        self.height >= COSTLY_SIDE
    }

    fn rows<'h>(&self, hessian: &'h Hessian) -> Option<&'h Mat<f64>> {
        hessian.rows().filter(|_| self.side == Side::Rows)
    }

    fn on_support<'v>(&'v self, v: &'v [f64]) -> impl Iterator<Item = f64> + 'v {
        self.support.iter().map(|&place| v[place])
    }

    /// Adds `W'Q W` to the lower triangle of the leading block of `out`.
    pub fn reduce(
        &mut self,
        hessian: &Hessian,
        directions: &Directions,
        out: &mut Mat<f64>,
    ) -> Result<()> {
        let (height, k) = (self.height, directions.len());
        let mut images = std::mem::replace(&mut self.images, Mat::new());
        dense::make_room(&mut images, (height, k), (MAX_SIDE, MAX_SIDE))?;
        if let Some(rows) = self.rows(hessian) {
            for i in 0..k {
                directions.write_image(i, rows, &mut images.col_as_slice_mut(i)[..height]);
            }
        } else {
            let mut image = vec![0.0; hessian.size()];
            for i in 0..k {
                directions.write_image(i, hessian.gram(), &mut image);
                images
                    .col_as_slice_mut(i)
                    .iter_mut()
                    .zip(self.on_support(&image))
                    .for_each(|(to, from)| *to = from);
                directions.add_dots(i, &image, out.col_as_slice_mut(i));
            }
        }
        self.monitor.check()?;
        dense::solve_lower(
            self.lower.submatrix(0, 0, height, height),
            images.submatrix_mut(0, 0, height, k),
        );
        self.monitor.check()?;
        let block = out.submatrix_mut(0, 0, k, k);
        dense::add_gram(block, self.sign(), images.submatrix(0, 0, height, k));
        self.images = images;
        Ok(())
    }

    /// The sign with which `(L L')^-1` enters `Q`.
    fn sign(&self) -> f64 {
        match self.side {
            Side::Rows => 1.0,
            Side::Columns => -1.0,
        }
    }

    /// `-W'Q v`, for the `W` last reduced.
    pub fn slope(&mut self, hessian: &Hessian, directions: &Directions, v: &[f64]) -> Vec<f64> {
        let k = directions.len();
        let mut slope = vec![0.0; k];
        if let Some(rows) = self.rows(hessian) {
            self.image_of_v = dense::times(rows, self.height, v);
        } else {
            let pushed = dense::times(hessian.gram(), v.len(), v);
            directions.add_dots(0, &pushed, &mut slope);
            slope.iter_mut().for_each(|entry| *entry = -*entry);
            self.image_of_v = self.on_support(&pushed).collect();
        }
        dense::forward_substitute(&self.lower, &mut self.image_of_v);
        let relief = dense::transpose_times(&self.images, k, &self.image_of_v);
        add_scaled(&mut slope, -self.sign(), &relief);
        slope
    }

    /// `-Q (v + W t)`, for the `v` and `W` of the last slope.
    pub fn respond(
        &self,
        hessian: &Hessian,
        directions: &Directions,
        mut v: Vec<f64>,
        t: &[f64],
    ) -> Vec<f64> {
        let mut relief = dense::times(&self.images, self.height, t);
        add_scaled(&mut relief, 1.0, &self.image_of_v);
        dense::back_substitute(&self.lower, &mut relief);
        let mut du = if let Some(rows) = self.rows(hessian) {
            dense::transpose_times(rows, v.len(), &relief)
        } else {
            directions.add_times(t, &mut v);
            self.support.iter().zip(relief).for_each(|(&place, relief)| v[place] -= relief);
            dense::times(hessian.gram(), v.len(), &v)
        };
        du.iter_mut().for_each(|entry| *entry = -*entry);
        du
    }
}
