//! The entries of `G`, products with it, and what each costs.

use faer::Mat;

use super::{Hessian, Packed, MAX_SIDE};
use crate::linalg::dense;
use crate::Result;

/// `G` is computed in tiles of this many columns by this many rows of the design.
const PANEL: usize = 128;
const BAND: usize = 1024;

impl Hessian<'_> {
    /// `G`, in the leading block. Call [`Hessian::update_gram`] first.
    pub fn gram(&self) -> &Mat<f64> {
        debug_assert!(self.outdated().next().is_none());
        &self.gram
    }

    fn outdated(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.size()).filter(|&place| !self.is_unchanged(place, self.gram_time))
    }

    /// The entries read in one [`Hessian::times`].
    pub fn product_cost(&self) -> usize {
        let by_gram = self.copies * self.size().pow(2);
        if self.gram_is_quicker() {
            by_gram
        } else {
            self.cost_without_gram()
        }
    }

    fn cost_without_gram(&self) -> usize {
        let (n, size) = (self.design.nrows(), self.size());
        match (&self.rows, &self.packed) {
            (Some(rows), _) => self.copies * 2 * rows.nrows() * size,
            (None, Some(Packed::Bundles(bundles))) => 4 * (n + bundles.stored()),
            (None, Some(Packed::Block(block))) => {
                4 * n + block.stored() * (2 + self.design.responses() / 3)
            }
            (None, None) => {
                4 * n + 2 * self.columns.iter().map(|&j| self.design.stored(j)).sum::<usize>()
            }
        }
    }

    /// The cost of [`Hessian::update_gram`], in blocked multiplications, of which `read_cost` take
    /// as long as reading one entry.
    pub fn gram_cost(&self, read_cost: usize) -> usize {
        let outdated = self.outdated().count();
        match (&self.rows, &self.packed) {
            (Some(rows), _) => rows.nrows() * outdated * (self.size() - outdated / 2),
            (_, Some(Packed::Block(block))) => {
                outdated
                    * (4 * read_cost * self.design.nrows()
                        + self.design.responses() * block.stored())
            }
            _ => outdated * self.cost_without_gram() * read_cost / 2,
        }
    }

    /// Brings `G` up to date, if so many products would gain more by it than it costs.
    pub fn expect_products(&mut self, count: usize, read_cost: usize) -> Result<()> {
        let saving = self.product_cost().saturating_sub(self.copies * self.size().pow(2));
        // `G` serves the steps that follow as well.
        let pays = self.gram_cost(read_cost) / 3 < count * read_cost * saving;
        if pays && self.size() <= MAX_SIDE {
            self.update_gram()?;
        }
        Ok(())
    }

    fn gram_is_quicker(&self) -> bool {
        self.outdated().next().is_none()
            && self.copies * self.size().pow(2) < self.cost_without_gram()
    }

    /// Computes the rows and columns of `G` for the places that have changed.
    pub fn update_gram(&mut self) -> Result<()> {
        let (size, mut outdated) = (self.size(), self.outdated().collect::<Vec<_>>());
        dense::make_room(&mut self.gram, (size, size), (MAX_SIDE, MAX_SIDE))?;
        if let Some(rows) = self.rows.as_ref().filter(|_| outdated.len() == size) {
            let mut gram = self.gram.submatrix_mut(0, 0, size, size);
            gram.fill(0.0);
            for top in (0..rows.nrows()).step_by(BAND) {
                self.monitor.check()?;
                let band = rows.submatrix(top, 0, BAND.min(rows.nrows() - top), size);
                dense::add_gram(gram.as_mut(), 1.0, band);
            }
            (0..size).for_each(|j| (0..j).for_each(|i| gram[(i, j)] = gram[(j, i)]));
            outdated.clear();
        }
        for panel in outdated.chunks(PANEL) {
            // When all places have changed, earlier panels have filled the rows above this one.
            let first = if outdated.len() == size { panel[0] } else { 0 };
            let products = self.products(first, panel)?;
            for (k, &place) in panel.iter().enumerate() {
                self.gram.col_as_slice_mut(place)[first..size]
                    .copy_from_slice(products.col_as_slice(k));
            }
            for other in first..size {
                let (from, to) = (products.row(other - first), self.gram.col_as_slice_mut(other));
                panel.iter().zip(from.iter()).for_each(|(&place, &product)| to[place] = product);
            }
        }
        self.gram_time = self.clock;
        Ok(())
    }

    /// `G[first.., places]`.
    fn products(&self, first: usize, places: &[usize]) -> Result<Mat<f64>> {
        let mut products = dense::zeros(self.size() - first, places.len())?;
        let Some(rows) = &self.rows else {
            let height = self.design.nrows();
            let batch = (PANEL * BAND / height).max(1);
            for (done, places) in (0..).step_by(batch).zip(places.chunks(batch)) {
                let mut links = vec![0.0; height * places.len()];
                for (link, &place) in links.chunks_mut(height).zip(places) {
                    match &self.packed {
                        Some(Packed::Block(block)) => block.write_column(place, link),
                        _ => self.design.write_column(self.columns[place], 0, link),
                    }
                }
                for (k, column) in (done..).zip(self.pull_back(links)?.chunks(self.size())) {
                    products.col_as_slice_mut(k).copy_from_slice(&column[first..]);
                }
            }
            return Ok(products);
        };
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
        let (size, by_gram) = (self.size(), self.gram_is_quicker());
        let Some(rows) = &self.rows else {
            if by_gram {
                return Ok(dense::times(&self.gram, size, v));
            }
            return self.pull_back(match &self.packed {
                Some(Packed::Bundles(bundles)) => bundles.times(v),
                Some(Packed::Block(block)) => block.times(v),
                None => self.design.times(self.columns.iter().copied().zip(v.iter().copied())),
            });
        };
        let one_copy = |v: &[f64]| match by_gram {
            true => dense::times(&self.gram, size, v),
            false => dense::transpose_times(rows, size, &dense::times(rows, rows.nrows(), v)),
        };
        Ok(v.chunks(size.max(1)).map(one_copy).collect::<Vec<_>>().concat())
    }

    /// `X'W'W link` for each of some `links`, end to end, where the rows are not written out.
    fn pull_back(&self, mut links: Vec<f64>) -> Result<Vec<f64>> {
        let height = self.design.nrows();
        for link in links.chunks_mut(height) {
            self.monitor.check()?;
            self.curvature.apply(link)?;
        }
        let each = |pull: &dyn Fn(&[f64]) -> Vec<f64>| {
            links.chunks(height).map(pull).collect::<Vec<_>>().concat()
        };
        Ok(match &self.packed {
            Some(Packed::Block(block)) => block.transpose_times(&links),
            Some(Packed::Bundles(bundles)) => each(&|link| bundles.transpose_times(link)),
            None => each(&|link| self.design.dots(self.columns.iter().copied(), link)),
        })
    }
}
