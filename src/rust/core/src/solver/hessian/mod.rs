//! The Hessian `G` of the loss on the working columns.

mod products;

use std::rc::Rc;

use faer::Mat;

use crate::design::{Block, Bundles, Design};
use crate::linalg::dense;
use crate::run::monitor::Monitor;
use crate::smooth::{Curvature, Fit, Smooth};
use crate::Result;

/// The cap on the side of any square matrix in the solver: 50 MB, and well under a second to
/// factorise. Larger problems are solved by conjugate gradients.
pub const MAX_SIDE: usize = 2500;
/// The working columns of a sparse design are written out only up to this many rows.
const MAX_SPARSE_ROWS: usize = 1000;
/// Responses share the written columns of a file only up to this many rows.
const MAX_FILE_ROWS: usize = 10_000;
const ABSENT: u32 = u32::MAX;

enum Packed {
    Bundles(Bundles),
    Block(Block),
}

/// `G = (W X)'(W X)` on a set of columns, each of which has a place. A column that is no longer
/// needed keeps its place until a new one takes it, so a path pays for most columns only once.
///
/// Where several responses have the same Hessian and do not interact, `G` is that of the first.
/// It then has one copy for each, and a vector by place has one part for each copy.
pub struct Hessian<'a> {
    design: &'a Design<'a>,
    monitor: &'a Monitor,
    curvature: Rc<Curvature<'a>>,
    copies: usize,
    /// The design's column in each place, and the place of each column.
    columns: Vec<usize>,
    places: Vec<u32>,
    /// The squared norm of each column of the design that has ever had a place.
    squared_norms: Vec<f64>,
    /// Counts the changes of place or curvature; and for each place, the count at its last change.
    clock: u64,
    stamps: Vec<u64>,
    /// `W X`, unless that is much larger than `X` or there is no such `W`. It has spare room.
    rows: Option<Mat<f64>>,
    /// `X`, in that case, if it has a form that is quicker to multiply by than the design.
    packed: Option<Packed>,
    /// `G`, with spare room, as it was at `gram_time`. It is brought up to date on request.
    gram: Mat<f64>,
    gram_time: u64,
}

impl<'a> Hessian<'a> {
    pub fn new(smooth: &Smooth<'a>, fit: &Fit) -> Result<Self> {
        let (design, curvature) = (smooth.design, smooth.curvature(fit)?);
        let n = design.matrix().nrows();
        let is_shared = smooth.is_quadratic()
            && (!design.matrix().is_sparse() || n <= MAX_SPARSE_ROWS)
            && (design.matrix().file().is_none() || n <= MAX_FILE_ROWS);
        let (copies, height) = match is_shared {
            true => (design.responses(), Some(n)),
            false => {
                (1, curvature.height().filter(|&h| !design.is_sparse() || h <= MAX_SPARSE_ROWS))
            }
        };
        Ok(Self {
            design,
            monitor: smooth.monitor,
            curvature,
            copies,
            columns: Vec::new(),
            places: vec![ABSENT; design.ncols() / copies],
            squared_norms: vec![0.0; design.ncols() / copies],
            clock: 0,
            stamps: Vec::new(),
            rows: height.map(|height| dense::zeros(height, 0)).transpose()?,
            packed: None,
            gram: Mat::new(),
            gram_time: 0,
        })
    }

    /// Forgets every column, and takes the curvature at `fit` from now on.
    pub fn move_to(&mut self, smooth: &Smooth<'a>, fit: &Fit) -> Result<()> {
        self.curvature = smooth.curvature(fit)?;
        self.columns.drain(..).for_each(|j| self.places[j] = ABSENT);
        self.stamps.clear();
        Ok(())
    }

    pub fn design(&self) -> &'a Design<'a> {
        self.design
    }

    pub fn copies(&self) -> usize {
        self.copies
    }

    /// The number of places in one copy.
    pub fn size(&self) -> usize {
        self.columns.len()
    }

    /// The column in each place of each copy.
    pub fn columns(&self) -> Vec<usize> {
        let firsts = (0..self.copies).map(|copy| copy * self.places.len());
        firsts.flat_map(|first| self.columns.iter().map(move |j| first + j)).collect()
    }

    /// Whether a column of the design has a place.
    pub fn holds(&self, column: usize) -> bool {
        self.places[self.locate(column).0] != ABSENT
    }

    /// The place of a column, counted through all copies.
    pub fn place(&self, column: u32) -> u32 {
        let (column, copy) = self.locate(column as usize);
        self.places[column] + (copy * self.size()) as u32
    }

    /// The column of the first copy that stands for `column`, and the copy that holds it.
    fn locate(&self, column: usize) -> (usize, usize) {
        match self.copies {
            1 => (column, 0),
            _ => self.design.locate(column),
        }
    }

    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// Whether a place still holds what it held at `time`.
    pub fn is_unchanged(&self, place: usize, time: u64) -> bool {
        self.stamps.get(place).is_some_and(|&stamp| stamp <= time)
    }

    pub fn rows(&self) -> Option<&Mat<f64>> {
        self.rows.as_ref()
    }

    /// The order of magnitude of `G`'s diagonal entry for a column of the design.
    pub fn scale(&self, column: usize) -> f64 {
        self.curvature.mean() * self.squared_norms[self.locate(column).0]
    }

    /// Gives a place to each of the `needed` columns, which may repeat.
    pub fn include(&mut self, needed: &[u32]) -> Result<()> {
        let mut in_use = vec![false; self.size()];
        let needed: Vec<usize> = needed.iter().map(|&j| self.locate(j as usize).0).collect();
        for place in needed.iter().map(|&j| self.places[j]).filter(|&place| place != ABSENT) {
            in_use[place as usize] = true;
        }
        let mut vacant = (0..self.size()).filter(|&place| !in_use[place]);
        self.clock += 1;
        for column in needed {
            if self.places[column] != ABSENT {
                continue;
            }
            let place = vacant.next().unwrap_or(self.size());
            if place < self.size() {
                self.places[self.columns[place]] = ABSENT;
                (self.columns[place], self.stamps[place]) = (column, self.clock);
            } else {
                self.columns.push(column);
                self.stamps.push(self.clock);
            }
            self.places[column] = place as u32;
            if self.squared_norms[column] == 0.0 {
                self.squared_norms[column] = self.design.usual_squared_norm(column);
            }
        }
        self.update_rows()
    }

    fn update_rows(&mut self) -> Result<()> {
        let (design, size) = (self.design, self.size());
        if self.copies == 1 && !design.may_write_out(size) {
            self.rows = None;
        }
        let Some(rows) = &mut self.rows else {
            return self.pack();
        };
        let (height, mut column) = (rows.nrows(), vec![0.0; design.nrows()]);
        dense::make_room(rows, (height, size), (height, self.places.len()))?;
        for place in (0..size).filter(|&place| self.stamps[place] == self.clock) {
            self.monitor.check()?;
            // Several responses' columns are longer than the rows that are kept of them.
            let is_whole = height == design.nrows();
            let out = if is_whole { rows.col_as_slice_mut(place) } else { &mut column[..] };
            design.write_column(self.columns[place], 0, out);
            self.curvature.whiten(out)?;
            if !is_whole {
                rows.col_as_slice_mut(place).copy_from_slice(&column[..height]);
            }
        }
        Ok(())
    }

    fn pack(&mut self) -> Result<()> {
        let (design, matrix) = (self.design, self.design.matrix());
        if matrix.is_sparse() && design.responses() == 1 {
            self.packed = Some(Packed::Bundles(Bundles::new(design, &self.columns)?));
        } else if !matrix.is_sparse() && matrix.file().is_none() && self.packed.is_none() {
            self.packed = Some(Packed::Block(Block::new(design)?));
        }
        match &mut self.packed {
            Some(Packed::Block(block)) => block.choose(design, &self.columns),
            _ => Ok(()),
        }
    }
}
