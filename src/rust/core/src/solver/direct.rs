//! The Newton step by factorisation, with the choice of blocks made exactly.
//!
//! The bends add up to a diagonal `D` over the columns. Asking for `beta + v` plus `D du` changes
//! the gradient by `du = -Q v`, where `Q = (I + G D)^-1 G`. What is left is a quadratic programme in
//! one length `t >= 0` per block, with Hessian `W'Q W` for the blocks' directions `W`.

use faer::Mat;

use super::envelope::Linearisation;
use super::hessian::{combine_columns, dot_columns, Hessian, MAX_SIDE};
use super::newton::Step;
use super::nonnegative;
use super::working_set::WorkingSet;
use crate::linalg::{add_scaled, dense};
use crate::monitor::Monitor;
use crate::Result;

const PANEL: usize = 256;

/// A factorisation that gives `Q`, on the smaller side.
enum Factor<'a> {
    /// `L L' = D^-1 + G` on the places where `D` is positive, and `Q = G - G (L L')^-1 G`.
    Columns { gram: &'a Mat<f64>, support: Vec<usize>, lower: Mat<f64> },
    /// `L L' = I + X D X'` for the whitened columns `X`, and `Q = X'(L L')^-1 X`.
    Rows { rows: &'a Mat<f64>, lower: Mat<f64> },
}

/// The multiplications in factorising on the side of the columns.
pub fn column_cost(support: usize, blocks: usize) -> usize {
    support.pow(3) / 6 + support * blocks * (support + blocks) / 2
}

/// The step, or `None` if the matrices would be too large or rounding defeats the factorisation.
/// `lengths` are where the search for the new ones starts.
pub fn step(
    hessian: &Hessian,
    set: &WorkingSet,
    model: &Linearisation,
    values: &[f64],
    lengths: &[f64],
    monitor: &Monitor,
) -> Result<Option<Step>> {
    if set.blocks.len() > MAX_SIDE {
        return Ok(None);
    }
    let mut bends = vec![0.0; values.len()];
    for (block, hinge) in set.blocks.iter().zip(&model.hinges) {
        block
            .slots
            .clone()
            .filter(|&slot| model.directions[slot] != 0.0)
            .for_each(|slot| bends[slot] = hinge.bend);
    }
    let Some(factor) = Factor::new(hessian, &set.sum_by_place(&bends), set.blocks.len(), monitor)?
    else {
        return Ok(None);
    };
    let along_directions = |lengths: &[f64]| {
        let mut target = model.directions.clone();
        for (block, length) in set.blocks.iter().zip(lengths) {
            target[block.slots.clone()].iter_mut().for_each(|entry| *entry *= length);
        }
        target
    };
    let response = |target: &[f64]| {
        let change: Vec<f64> =
            target.iter().zip(values).map(|(target, value)| target - value).collect();
        set.spread(&factor.response(&set.sum_by_place(&change)))
    };

    let mut lengths = lengths.to_vec();
    let mut reduced = factor.reduced_hessian(set, &model.directions, monitor)?;
    let mut slope = set.dot_by_block(&model.directions, &response(&along_directions(&lengths)));
    for (i, hinge) in model.hinges.iter().enumerate() {
        let compliance = 1.0 / (hinge.stiffness - hinge.bend);
        reduced[(i, i)] = reduced[(i, i)].max(0.0) + compliance;
        slope[i] += compliance * (hinge.force - lengths[i]);
    }
    nonnegative::minimise(&reduced, &mut lengths, &mut slope, monitor)?;

    let mut target = along_directions(&lengths);
    let du = response(&target);
    target
        .iter_mut()
        .zip(bends.iter().zip(&du))
        .for_each(|(target, (bend, du))| *target += bend * du);
    Ok(Some(Step { target, is_active: lengths.iter().map(|&length| length > 0.0).collect() }))
}

impl<'a> Factor<'a> {
    fn new(
        hessian: &'a Hessian,
        bends: &[f64],
        blocks: usize,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let support: Vec<usize> = (0..bends.len()).filter(|&place| bends[place] > 1e-300).collect();
        let row_cost = |n: usize| column_cost(n, blocks) + n * n * support.len() / 2;
        let rows = hessian.rows().filter(|rows| rows.nrows() <= MAX_SIDE);
        match (hessian.gram(), rows) {
            (Some(gram), rows)
                if rows.is_none_or(|rows| {
                    column_cost(support.len(), blocks) < row_cost(rows.nrows())
                }) =>
            {
                let mut lower = dense::zeros(support.len(), support.len())?;
                for (k, &place) in support.iter().enumerate() {
                    let (from, to) = (gram.col_as_slice(place), lower.col_as_slice_mut(k));
                    (k..support.len()).for_each(|row| to[row] = from[support[row]]);
                    to[k] += 1.0 / bends[place];
                }
                Ok(dense::cholesky(lower.as_mut()).then_some(Self::Columns {
                    gram,
                    support,
                    lower,
                }))
            }
            (_, Some(rows)) => {
                let n = rows.nrows();
                let mut lower = dense::zeros(n, n)?;
                lower.diagonal_mut().fill(1.0);
                let mut scaled = dense::zeros(n, PANEL.min(support.len()))?;
                for panel in support.chunks(PANEL) {
                    monitor.check()?;
                    for (k, &place) in panel.iter().enumerate() {
                        let root = bends[place].sqrt();
                        let pairs =
                            scaled.col_as_slice_mut(k).iter_mut().zip(rows.col_as_slice(place));
                        pairs.for_each(|(to, from)| *to = root * from);
                    }
                    dense::add_gram(
                        lower.as_mut(),
                        1.0,
                        scaled.subcols(0, panel.len()).transpose(),
                    );
                }
                Ok(dense::cholesky(lower.as_mut()).then_some(Self::Rows { rows, lower }))
            }
            _ => Ok(None),
        }
    }

    /// `-Q v`, by place.
    fn response(&self, v: &[f64]) -> Vec<f64> {
        match self {
            Self::Columns { gram, support, lower } => {
                let pushed = combine_columns(gram, v.len(), v);
                let mut relief: Vec<f64> = support.iter().map(|&place| pushed[place]).collect();
                dense::cholesky_solve(lower, &mut relief);
                let mut du: Vec<f64> = pushed.iter().map(|entry| -entry).collect();
                for (&place, &factor) in support.iter().zip(&relief) {
                    add_scaled(&mut du, factor, &gram.col_as_slice(place)[..v.len()]);
                }
                du
            }
            Self::Rows { rows, lower } => {
                let mut residual = combine_columns(rows, rows.nrows(), v);
                dense::cholesky_solve(lower, &mut residual);
                residual.iter_mut().for_each(|entry| *entry = -*entry);
                dot_columns(rows, v.len(), &residual)
            }
        }
    }

    /// `W'Q W`.
    fn reduced_hessian(
        &self,
        set: &WorkingSet,
        directions: &[f64],
        monitor: &Monitor,
    ) -> Result<Mat<f64>> {
        let blocks = set.blocks.len();
        let terms = |i: usize| {
            let slots = set.blocks[i].slots.clone().filter(|&slot| directions[slot] != 0.0);
            slots.map(|slot| (set.places[slot] as usize, directions[slot]))
        };
        let mut reduced = dense::zeros(blocks, blocks)?;
        let (mut images, lower, sign) = match self {
            Self::Columns { gram, support, lower } => {
                let mut images = dense::zeros(support.len(), blocks)?;
                let mut image = vec![0.0; set.width];
                for i in 0..blocks {
                    image.fill(0.0);
                    terms(i).for_each(|(place, w)| {
                        add_scaled(&mut image, w, &gram.col_as_slice(place)[..set.width])
                    });
                    images
                        .col_as_slice_mut(i)
                        .iter_mut()
                        .zip(support)
                        .for_each(|(to, &place)| *to = image[place]);
                    for (other, entry) in reduced.col_as_slice_mut(i).iter_mut().enumerate().skip(i)
                    {
                        *entry = terms(other).map(|(place, w)| w * image[place]).sum();
                    }
                }
                (images, lower, -1.0)
            }
            Self::Rows { rows, lower } => {
                let mut images = dense::zeros(rows.nrows(), blocks)?;
                for i in 0..blocks {
                    terms(i).for_each(|(place, w)| {
                        add_scaled(images.col_as_slice_mut(i), w, rows.col_as_slice(place))
                    });
                }
                (images, lower, 1.0)
            }
        };
        monitor.check()?;
        dense::solve_lower(lower.as_ref(), images.as_mut());
        monitor.check()?;
        dense::add_gram(reduced.as_mut(), sign, images.as_ref());
        for j in 1..blocks {
            (0..j).for_each(|i| reduced[(i, j)] = reduced[(j, i)]);
        }
        Ok(reduced)
    }
}
