//! Some columns of a dense design as one matrix, so that a product serves all responses at once.

use faer::{Mat, MatMut, MatRef};

use super::Design;
use crate::linalg::dense;
use crate::Result;

const ABSENT: usize = usize::MAX;

/// The predictors of the chosen columns, centred and scaled, each written out once.
pub struct Block {
    /// They stand in the first `width` columns, with some that earlier choices needed.
    predictors: Mat<f64>,
    rows: usize,
    width: usize,
    responses: usize,
    /// The place of each predictor of the design.
    places: Vec<usize>,
    /// Where each chosen column stands in a matrix of places by responses.
    cells: Vec<usize>,
}

impl Block {
    /// No columns yet.
    pub fn new(design: &Design) -> Result<Self> {
        let rows = design.matrix().nrows();
        let (responses, places) = (design.responses(), vec![ABSENT; design.matrix().ncols()]);
        Ok(Self {
            predictors: dense::zeros(rows, 0)?,
            rows,
            width: 0,
            responses,
            places,
            cells: Vec::new(),
        })
    }

    /// Makes these the chosen columns.
    pub fn choose(&mut self, design: &Design, columns: &[usize]) -> Result<()> {
        let (n, p) = (design.matrix().nrows(), design.matrix().ncols());
        let located: Vec<_> = columns.iter().map(|&j| design.locate(j)).collect();
        let mut is_used = vec![false; self.width + 1];
        located.iter().for_each(|&(j, _)| is_used[self.places[j].min(self.width)] = true);
        if 4 * is_used.iter().filter(|&&is_used| !is_used).count() > self.width + 4 {
            self.places.fill(ABSENT);
            self.width = 0;
        }
        for &(j, _) in &located {
            if self.places[j] == ABSENT {
                dense::make_room(&mut self.predictors, (n, self.width + 1), (n, p))?;
                design.scaled.write_column(j, 0, self.predictors.col_as_slice_mut(self.width));
                self.places[j] = self.width;
                self.width += 1;
            }
        }
        self.cells = located.iter().map(|&(j, k)| self.places[j] + k * self.width).collect();
        Ok(())
    }

    fn written(&self) -> MatRef<'_, f64> {
        self.predictors.subcols(0, self.width)
    }

    /// The number of entries.
    pub fn stored(&self) -> usize {
        self.rows * self.width
    }

    /// Writes the chosen column at this position into `out`, which holds zeros.
    pub fn write_column(&self, position: usize, out: &mut [f64]) {
        let (place, response) =
            (self.cells[position] % self.width, self.cells[position] / self.width);
        let column = self.predictors.col_as_slice(place);
        out[response * column.len()..][..column.len()].copy_from_slice(column);
    }

    /// `X v`.
    pub fn times(&self, v: &[f64]) -> Vec<f64> {
        let (n, width) = (self.rows, self.width);
        let (mut table, mut out) =
            (vec![0.0; width * self.responses], vec![0.0; n * self.responses]);
        self.cells.iter().zip(v).for_each(|(&cell, &value)| table[cell] = value);
        dense::add_product(
            MatMut::from_column_major_slice_mut(&mut out, n, self.responses),
            1.0,
            self.written(),
            MatRef::from_column_major_slice(&table, width, self.responses),
        );
        out
    }

    /// `X'r` for each of the vectors that lie end to end in `rs`, likewise end to end.
    pub fn transpose_times(&self, rs: &[f64]) -> Vec<f64> {
        let (n, width) = (self.rows, self.width);
        let parts = rs.len() / n;
        let mut tables = vec![0.0; width * parts];
        dense::add_product(
            MatMut::from_column_major_slice_mut(&mut tables, width, parts),
            1.0,
            self.written().transpose(),
            MatRef::from_column_major_slice(rs, n, parts),
        );
        let mut out = Vec::with_capacity(self.cells.len() * parts / self.responses);
        for table in tables.chunks((width * self.responses).max(1)) {
            out.extend(self.cells.iter().map(|&cell| table[cell]));
        }
        out
    }
}
