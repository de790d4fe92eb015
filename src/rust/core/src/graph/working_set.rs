//! A copy of a few sparse columns, each with the rows that it shares moved to its front.

use std::ops::Range;

use pulp::as_arrays;

use super::compressed::SparseColumns;
use super::residual::Residual;
use crate::linalg::for_each_marked;

/// Entries are taken in blocks of this many, so that most loops over a column run once.
pub(super) const BLOCK: usize = 4;

/// Rows beyond those of x, with which the last block of a column is filled. Were there only one,
/// each column's step would wait for the one before.
const SPARE_ROWS: usize = 64;

const SHARED: u32 = u32::MAX;

/// A column with its coefficient. Its entries run from `first` to `end`, and those before `shared`
/// are in rows that another column has too.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub column: u32,
    pub first: u32,
    pub shared: u32,
    pub end: u32,
    pub offset: f64,
    pub threshold: f64,
    pub coefficient: f64,
    /// The reciprocal of the sum of squares of all its entries.
    pub step: f64,
    /// The sum of squares of the entries after its head.
    pub tail: f64,
}

impl Variable {
    /// The blocks that hold a shared row.
    #[inline(always)]
    pub fn head(&self) -> Range<usize> {
        self.first as usize / BLOCK..(self.shared as usize).div_ceil(BLOCK)
    }
}

#[derive(Default)]
pub(super) struct WorkingSet {
    /// The node, with coefficient 1, and then the columns that may be its neighbours.
    pub variables: Vec<Variable>,
    /// Its `rows` are those of the entries, whose `values` are beside them.
    pub residual: Residual,
    pub values: Vec<f64>,
    /// For each row: 0 if no column has it, [`SHARED`], or else its one entry, counted from 1.
    holders: Vec<u32>,
    /// The variable of each block.
    owners: Vec<u32>,
    /// A new column's entries in rows that were held already.
    meetings: Vec<usize>,
}

impl WorkingSet {
    /// Starts again with the node alone, keeping the buffers.
    pub fn restart(&mut self, data: &SparseColumns, node: u32) {
        let Residual { stored, rows, offset, .. } = &mut self.residual;
        stored.resize(data.length + SPARE_ROWS, 0.0);
        self.holders.resize(stored.len(), 0);
        let (stored, holders) = (&mut stored[..], &mut self.holders[..]);
        for &block in as_arrays::<BLOCK, _>(rows).0 {
            for row in block {
                (stored[row as usize], holders[row as usize]) = (0.0, 0);
            }
        }
        data.columns.add_to(stored, node as usize, 1.0);
        *offset = data.offsets[node as usize];
        rows.clear();
        self.values.clear();
        self.owners.clear();
        self.variables.clear();
        self.push(data, node, 0.0);
        self.variables[0].coefficient = 1.0;
    }

    /// Adds a column with coefficient 0.
    pub fn push(&mut self, data: &SparseColumns, column: u32, threshold: f64) {
        let (entries, rows) = (data.columns.get(column as usize), &mut self.residual.rows);
        let (first, place) = (rows.len(), self.variables.len());
        let end = first + entries.len().next_multiple_of(BLOCK);
        let spare = data.length + place * BLOCK % SPARE_ROWS;
        rows.extend(entries.iter().map(|&(row, _)| row));
        rows.extend(std::array::from_fn::<_, BLOCK, _>(|k| (spare + k) as u32));
        rows.truncate(end);
        self.values.extend(entries.iter().map(|&(_, value)| value));
        self.values.extend([0.0; BLOCK]);
        self.values.truncate(end);
        self.owners.resize(end / BLOCK, place as u32);
        let offset = data.offsets[column as usize];
        self.variables.push(Variable {
            column,
            first: first as u32,
            shared: first as u32,
            end: end as u32,
            offset,
            threshold,
            coefficient: 0.0,
            step: (1.0 + offset * offset).recip(),
            tail: 0.0,
        });

        let is_held = |k: usize| self.holders[entries[k].0 as usize] != 0;
        self.meetings.clear();
        for_each_marked(entries.len(), is_held, |k| self.meetings.push(k));
        for meeting in 0..self.meetings.len() {
            let k = self.meetings[meeting];
            let holder = self.holders[entries[k].0 as usize];
            if holder != SHARED {
                self.share(holder as usize - 1);
            }
            self.share(first + k);
        }
        let (rows, holders) = (&self.residual.rows, &mut self.holders[..]);
        let own = self.variables[place].shared;
        for (start, &block) in (first as u32..).step_by(BLOCK).zip(as_arrays(&rows[first..]).0) {
            for (entry, row) in (start..).zip::<[u32; BLOCK]>(block) {
                holders[row as usize] = if entry < own { SHARED } else { entry + 1 };
            }
        }
    }

    #[inline(always)]
    fn share(&mut self, entry: usize) {
        let shared = &mut self.variables[self.owners[entry / BLOCK] as usize].shared;
        let (front, rows) = (*shared as usize, &mut self.residual.rows[..]);
        *shared += 1;
        self.holders[rows[front] as usize] = entry as u32 + 1;
        self.holders[rows[entry] as usize] = SHARED;
        rows.swap(entry, front);
        self.values.swap(entry, front);
    }

    /// Brings each `tail` up to date, once columns have been added.
    pub fn measure_tails(&mut self) {
        let blocks = as_arrays::<BLOCK, _>(&self.values).0;
        let squares = |&[a, b, c, d]: &[f64; BLOCK]| (a * a + b * b) + (c * c + d * d);
        for variable in &mut self.variables {
            let head: f64 = blocks[variable.head()].iter().map(squares).sum();
            variable.tail = 1.0 + variable.offset * variable.offset - head;
        }
    }

    /// Brings the residual up to date in the rows after each head, once coefficients have changed.
    pub fn write_tails(&mut self) {
        let Residual { stored, rows, .. } = &mut self.residual;
        let (rows, values) = (as_arrays::<BLOCK, _>(rows).0, as_arrays::<BLOCK, _>(&self.values).0);
        let stored = &mut stored[..];
        for variable in &self.variables {
            let (tail, coefficient) =
                (variable.head().end..variable.end as usize / BLOCK, variable.coefficient);
            for (&rows, values) in rows[tail.clone()].iter().zip(&values[tail]) {
                (0..BLOCK).for_each(|k| stored[rows[k] as usize] = coefficient * values[k]);
            }
        }
    }

    /// The sum of the coefficients' sizes.
    pub fn size(&self) -> f64 {
        self.variables.iter().map(|variable| variable.coefficient.abs()).sum()
    }
}
