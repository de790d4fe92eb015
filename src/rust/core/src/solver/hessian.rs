//! The Hessian `G` of the loss on the working columns, kept in whichever form is cheapest.

use std::rc::Rc;

use faer::Mat;

use crate::design::Design;
use crate::linalg::{add_scaled, dense, dot};
use crate::monitor::Monitor;
use crate::smooth::{Curvature, Smooth};
use crate::Result;

/// The cap on the side of any square matrix in the solver: 50 MB, and well under a second to
/// factorise. Larger problems are solved by conjugate gradients.
pub const MAX_SIDE: usize = 2500;
/// Working columns of a sparse design are held densely only up to this many entries.
const MAX_DENSIFIED: usize = 1 << 20;
/// Past this many columns per row, products with the rows are cheaper than with `G`.
const GRAM_COLUMNS_PER_ROW: usize = 3;
const PANEL: usize = 128;
const ABSENT: u32 = u32::MAX;

/// `G = (W X)'(W X)` on a set of columns, each of which has a place. A column that is no longer
/// needed keeps its place until a new one takes it, so a path pays for most columns only once.
pub struct Hessian<'a> {
    design: &'a Design<'a>,
    monitor: &'a Monitor,
    curvature: Rc<Curvature<'a>>,
    /// The design's column in each place, and the place of each column.
    columns: Vec<usize>,
    places: Vec<u32>,
    /// The squared norm of each column of the design that has ever had a place.
    squared_norms: Vec<f64>,
    /// `W X` and `G`, where they are stored. Both have spare room.
    rows: Option<Mat<f64>>,
    gram: Option<Mat<f64>>,
    /// Whether `G` is to be stored though the design is sparse.
    wants_sparse_gram: bool,
}

impl<'a> Hessian<'a> {
    pub fn new(smooth: &Smooth<'a>, link: &[f64]) -> Result<Self> {
        Ok(Self {
            design: smooth.design,
            monitor: smooth.monitor,
            curvature: smooth.curvature(link)?,
            columns: Vec::new(),
            places: vec![ABSENT; smooth.design.ncols()],
            squared_norms: vec![0.0; smooth.design.ncols()],
            rows: None,
            gram: None,
            wants_sparse_gram: false,
        })
    }

    /// Forgets every column, and takes the curvature at `link` from now on.
    pub fn move_to(&mut self, smooth: &Smooth<'a>, link: &[f64]) -> Result<()> {
        self.curvature = smooth.curvature(link)?;
        self.columns.drain(..).for_each(|j| self.places[j] = ABSENT);
        Ok(())
    }

    /// The number of places.
    pub fn size(&self) -> usize {
        self.columns.len()
    }

    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    pub fn place(&self, column: u32) -> u32 {
        self.places[column as usize]
    }

    pub fn rows(&self) -> Option<&Mat<f64>> {
        self.rows.as_ref()
    }

    pub fn gram(&self) -> Option<&Mat<f64>> {
        self.gram.as_ref()
    }

    /// The order of magnitude of `G`'s diagonal entry for a column of the design.
    pub fn scale(&self, column: usize) -> f64 {
        self.curvature.mean() * self.squared_norms[column]
    }

    /// The multiplications in one [`Hessian::times`] where nothing is stored.
    pub fn implicit_cost(&self) -> usize {
        4 * self.design.nrows()
            + 2 * self.columns.iter().map(|&j| self.design.stored(j)).sum::<usize>()
    }

    /// Stores `G` from now on, as far as the cap allows, even if the design is sparse.
    pub fn insist_on_gram(&mut self) -> Result<()> {
        self.wants_sparse_gram = true;
        self.update_gram(&[])
    }

    /// Gives a place to each of the `needed` columns, which may repeat.
    pub fn include(&mut self, needed: &[u32]) -> Result<()> {
        let mut in_use = vec![false; self.size()];
        for &column in needed.iter().filter(|&&column| self.place(column) != ABSENT) {
            in_use[self.place(column) as usize] = true;
        }
        let mut vacant = (0..self.size()).filter(|&place| !in_use[place]);
        let mut changed = Vec::new();
        for column in needed.iter().map(|&column| column as usize) {
            if self.places[column] == ABSENT {
                let place = vacant.next().unwrap_or(self.size());
                match self.columns.get_mut(place) {
                    Some(old) => self.places[std::mem::replace(old, column)] = ABSENT,
                    None => self.columns.push(column),
                }
                self.places[column] = place as u32;
                changed.push(place);
                if self.squared_norms[column] == 0.0 {
                    self.squared_norms[column] = self.design.squared_norm(column);
                }
            }
        }
        self.update_rows(&changed)?;
        self.update_gram(&changed)
    }

    fn update_rows(&mut self, changed: &[usize]) -> Result<()> {
        let (n, size) = (self.design.nrows(), self.size());
        if self.design.matrix().is_sparse() && n * size > MAX_DENSIFIED {
            self.rows = None;
            return Ok(());
        }
        let mut rows =
            with_room(self.rows.take(), n, size, |side| (n, side.min(self.places.len())))?;
        for &place in changed {
            self.monitor.check()?;
            let column = rows.col_as_slice_mut(place);
            self.design.write_column(self.columns[place], 0, column);
            self.curvature.whiten(column)?;
        }
        self.rows = Some(rows);
        Ok(())
    }

    fn update_gram(&mut self, changed: &[usize]) -> Result<()> {
        let size = self.size();
        let wanted = match self.rows {
            Some(_) => size <= GRAM_COLUMNS_PER_ROW * self.design.nrows(),
            None => self.wants_sparse_gram,
        };
        if !wanted || size > MAX_SIDE {
            self.gram = None;
            return Ok(());
        }
        let everything: Vec<usize> = (0..size).collect();
        let changed = if self.gram.is_some() { changed } else { &everything };
        let shape = |side: usize| (side.min(MAX_SIDE), side.min(MAX_SIDE));
        let mut gram = with_room(self.gram.take(), size, size, shape)?;
        // When all places change, each panel needs only the rows from its own first place on.
        let triangular = changed.len() == size && changed.is_sorted();
        for panel in changed.chunks(PANEL) {
            let first = if triangular { panel[0] } else { 0 };
            let products = self.products(first, panel)?;
            for (k, &place) in panel.iter().enumerate() {
                gram.col_as_slice_mut(place)[first..size].copy_from_slice(products.col_as_slice(k));
            }
            for other in first..size {
                let column = gram.col_as_slice_mut(other);
                panel
                    .iter()
                    .enumerate()
                    .for_each(|(k, &place)| column[place] = products[(other - first, k)]);
            }
        }
        self.gram = Some(gram);
        Ok(())
    }

    /// `G[first.., places]`.
    fn products(&self, first: usize, places: &[usize]) -> Result<Mat<f64>> {
        let mut products = dense::zeros(self.size() - first, places.len())?;
        let Some(rows) = &self.rows else {
            for (k, &place) in places.iter().enumerate() {
                self.monitor.check()?;
                let mut column = self.design.times([(self.columns[place], 1.0)]);
                self.curvature.apply(&mut column)?;
                let dots = self.design.dots(self.columns[first..].iter().copied(), &column);
                products.col_as_slice_mut(k).copy_from_slice(&dots);
            }
            return Ok(products);
        };
        const BAND: usize = 4096;
        for top in (0..rows.nrows()).step_by(BAND) {
            self.monitor.check()?;
            let band = top..rows.nrows().min(top + BAND);
            let mut chosen = dense::zeros(band.len(), places.len())?;
            for (k, &place) in places.iter().enumerate() {
                chosen.col_as_slice_mut(k).copy_from_slice(&rows.col_as_slice(place)[band.clone()]);
            }
            let others = rows.submatrix(top, first, band.len(), products.nrows());
            dense::add_product(products.as_mut(), 1.0, others.transpose(), chosen.as_ref());
        }
        Ok(products)
    }

    /// `G v`, for `v` indexed by place.
    pub fn times(&self, v: &[f64]) -> Result<Vec<f64>> {
        self.monitor.check()?;
        match (&self.gram, &self.rows) {
            (Some(gram), _) => Ok(combine_columns(gram, self.size(), v)),
            (None, Some(rows)) => {
                Ok(dot_columns(rows, self.size(), &combine_columns(rows, rows.nrows(), v)))
            }
            (None, None) => {
                let mut link =
                    self.design.times(self.columns.iter().copied().zip(v.iter().copied()));
                self.curvature.apply(&mut link)?;
                Ok(self.design.dots(self.columns.iter().copied(), &link))
            }
        }
    }
}

/// The leading `height` rows of `matrix`, times `v`. Zeros in `v` cost nothing.
pub fn combine_columns(matrix: &Mat<f64>, height: usize, v: &[f64]) -> Vec<f64> {
    let mut out = vec![0.0; height];
    for (j, &factor) in v.iter().enumerate().filter(|(_, &factor)| factor != 0.0) {
        add_scaled(&mut out, factor, &matrix.col_as_slice(j)[..height]);
    }
    out
}

/// The products of the leading `width` columns of `matrix` with `z`.
pub fn dot_columns(matrix: &Mat<f64>, width: usize, z: &[f64]) -> Vec<f64> {
    (0..width).map(|j| dot(matrix.col_as_slice(j), z)).collect()
}

/// `matrix` if it is at least `height` by `width`, or else a copy in the `shape` for a larger width.
fn with_room(
    matrix: Option<Mat<f64>>,
    height: usize,
    width: usize,
    shape: impl Fn(usize) -> (usize, usize),
) -> Result<Mat<f64>> {
    let old = matrix.unwrap_or_else(Mat::new);
    if old.nrows() >= height && old.ncols() >= width {
        return Ok(old);
    }
    let (rows, columns) = shape(width + width / 2 + 16);
    let mut larger = dense::zeros(rows, columns)?;
    larger.submatrix_mut(0, 0, old.nrows(), old.ncols()).copy_from(&old);
    Ok(larger)
}
