//! The predictors as the caller stores them.

use std::borrow::Cow;
use std::iter::successors;

use bytemuck::cast_slice;

use super::{Encoded, Encoding, FileMatrix};
use crate::run::error::require;
use crate::run::memory;
use crate::{Error, Result};

/// A dense column-major or compressed sparse column matrix, usually borrowed, or one in a file.
#[derive(Debug, Clone)]
pub struct Matrix<'a> {
    rows: usize,
    columns: usize,
    storage: Storage<'a>,
}

#[derive(Debug, Clone)]
enum Storage<'a> {
    Dense(Cow<'a, [f64]>),
    /// Some rows of a dense matrix of this `height`.
    Picked {
        values: &'a [f64],
        height: usize,
        picks: Cow<'a, [usize]>,
    },
    Sparse(Entries<'a>),
    File(FileMatrix),
}

#[derive(Debug, Clone)]
struct Entries<'a> {
    starts: Cow<'a, [i32]>,
    rows: Cow<'a, [i32]>,
    values: Cow<'a, [f64]>,
}

/// One column of a [`Matrix`].
#[derive(Debug, Clone, Copy)]
pub enum Column<'a> {
    /// Every entry.
    Dense(&'a [f64]),
    /// The stored entries, fewer than all: their rows and their values.
    Sparse(&'a [i32], &'a [f64]),
    /// Every entry, among other rows or as a file holds it.
    Encoded(Encoded<'a>),
}

/// Inlined, this would slow every call of [`Matrix::column`], which shows on short columns.
#[inline(never)]
fn file_column(file: &FileMatrix, j: usize) -> Column<'_> {
    let encoded = file.encoded(j);
    encoded.as_doubles().map_or(Column::Encoded(encoded), Column::Dense)
}

impl From<FileMatrix> for Matrix<'_> {
    fn from(file: FileMatrix) -> Self {
        Self { rows: file.nrows(), columns: file.ncols(), storage: Storage::File(file) }
    }
}

impl<'a> Matrix<'a> {
    /// A dense matrix from its values, column by column.
    pub fn dense(rows: usize, columns: usize, values: impl Into<Cow<'a, [f64]>>) -> Result<Self> {
        let values = values.into();
        require(rows.checked_mul(columns) == Some(values.len()), "`x` has the wrong length.")?;
        Ok(Self { rows, columns, storage: Storage::Dense(values) })
    }

    /// A sparse matrix. Column `j` owns the entries `starts[j]..starts[j + 1]`, in order of row.
    pub fn sparse(
        rows: usize,
        starts: &'a [i32],
        entry_rows: &'a [i32],
        values: &'a [f64],
    ) -> Result<Self> {
        let is_column = |ends: &[i32]| {
            entry_rows.get(ends[0] as usize..ends[1] as usize).is_some_and(|column| {
                column.is_sorted_by(|a, b| a < b) && column.iter().all(|&i| (i as usize) < rows)
            })
        };
        let valid = starts.first() == Some(&0)
            && entry_rows.len() == values.len()
            && starts.windows(2).all(is_column);
        require(valid, "`x` is not a valid sparse matrix.")?;
        let entries =
            Entries { starts: starts.into(), rows: entry_rows.into(), values: values.into() };
        Ok(Self { rows, columns: starts.len() - 1, storage: Storage::Sparse(entries) })
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.columns
    }

    /// Whether zeros are left out.
    pub fn is_sparse(&self) -> bool {
        matches!(self.storage, Storage::Sparse(_))
    }

    /// The file that holds the matrix, if one does.
    pub fn file(&self) -> Option<&FileMatrix> {
        match &self.storage {
            Storage::File(file) => Some(file),
            _ => None,
        }
    }

    /// Column `j`. A sparse column that stores every entry counts as dense.
    #[inline]
    pub fn column(&self, j: usize) -> Column<'_> {
        match &self.storage {
            Storage::Dense(values) => Column::Dense(&values[j * self.rows..][..self.rows]),
            Storage::Sparse(Entries { starts, rows, values }) => {
                let entries = starts[j] as usize..starts[j + 1] as usize;
                if entries.len() == self.rows {
                    Column::Dense(&values[entries])
                } else {
                    Column::Sparse(&rows[entries.clone()], &values[entries])
                }
            }
            Storage::Picked { values, height, picks } => Column::Encoded(Encoded {
                bytes: cast_slice(&values[j * height..][..*height]),
                encoding: Encoding::Double,
                picks: Some(picks),
            }),
            Storage::File(file) => file_column(file, j),
        }
    }

    /// The same matrix, borrowed.
    pub fn view(&self) -> Matrix<'_> {
        let storage = match &self.storage {
            Storage::Dense(values) => Storage::Dense(Cow::Borrowed(values)),
            Storage::Sparse(Entries { starts, rows, values }) => Storage::Sparse(Entries {
                starts: Cow::Borrowed(starts),
                rows: Cow::Borrowed(rows),
                values: Cow::Borrowed(values),
            }),
            &Storage::Picked { values, height, ref picks } => {
                Storage::Picked { values, height, picks: Cow::Borrowed(picks) }
            }
            Storage::File(file) => Storage::File(file.clone()),
        };
        Matrix { storage, ..*self }
    }

    /// As [`Matrix::select_rows`], but without a copy of a dense matrix that keeps most of its rows.
    pub fn view_rows(&self, kept: &[usize]) -> Result<Matrix<'_>> {
        match &self.storage {
            _ if kept.iter().copied().eq(0..self.rows) => Ok(self.view()),
            Storage::Dense(values) if 3 * kept.len() >= 2 * self.rows => {
                let picks = kept.to_vec().into();
                let storage = Storage::Picked { values, height: self.rows, picks };
                Ok(Matrix { rows: kept.len(), columns: self.columns, storage })
            }
            _ => self.select_rows(kept),
        }
    }

    /// The given rows, which may repeat. Sparse stays sparse, and a file is not copied.
    pub fn select_rows(&self, kept: &[usize]) -> Result<Matrix<'static>> {
        match &self.storage {
            Storage::File(file) => Ok(file.select_rows(kept)?.into()),
            _ => self.select(kept, &(0..self.columns).collect::<Vec<_>>()),
        }
    }

    /// As [`Matrix::select_rows`], for some columns only.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Result<Matrix<'static>> {
        let copy = |all: &[f64], height: usize, rows: &[usize]| {
            let mut values = memory::with_capacity(rows.len() * columns.len())?;
            for column in columns.iter().map(|j| &all[j * height..][..height]) {
                values.extend(rows.iter().map(|&i| column[i]));
            }
            Ok::<_, Error>(Storage::Dense(values.into()))
        };
        let storage = match &self.storage {
            Storage::Dense(values) => copy(values, self.rows, rows)?,
            Storage::Picked { values, height, picks } => {
                copy(values, *height, &rows.iter().map(|&i| picks[i]).collect::<Vec<_>>())?
            }
            Storage::Sparse(entries) => Storage::Sparse(entries.select(self.rows, rows, columns)?),
            Storage::File(file) => Storage::File(file.select_rows(rows)?.select_columns(columns)?),
        };
        Ok(Matrix { rows: rows.len(), columns: columns.len(), storage })
    }
}

impl Entries<'_> {
    fn select(&self, nrows: usize, kept: &[usize], columns: &[usize]) -> Result<Entries<'static>> {
        // Each row's new positions form a list: its first, and for each position the next.
        const END: i32 = -1;
        let (mut firsts, mut nexts) = (vec![END; nrows], vec![END; kept.len()]);
        let mut copies = vec![0_u32; nrows];
        for (new, &old) in kept.iter().enumerate().rev() {
            nexts[new] = std::mem::replace(&mut firsts[old], new as i32);
            copies[old] += 1;
        }
        let entries = |&j: &usize| self.starts[j] as usize..self.starts[j + 1] as usize;
        let count =
            |j| self.rows[entries(j)].iter().map(|&i| copies[i as usize] as usize).sum::<usize>();
        let stored: usize = columns.iter().map(count).sum();
        let (mut rows, mut values) =
            (memory::filled(stored + 1, 0)?, memory::filled(stored + 1, 0.0)?);
        let (mut starts, mut end) = (vec![0], 0);
        let (is_in_order, mut column) = (kept.is_sorted_by(|a, b| a < b), Vec::new());
        for span in columns.iter().map(entries) {
            let pairs = self.rows[span.clone()].iter().zip(&self.values[span]);
            if is_in_order {
                // Writing every entry, and moving on only from those kept, saves a branch on each.
                for (&old, &value) in pairs {
                    (rows[end], values[end]) = (firsts[old as usize], value);
                    end += copies[old as usize] as usize;
                }
            } else {
                for (&old, &value) in pairs {
                    let list = successors(Some(firsts[old as usize]), |&new| {
                        nexts.get(new as usize).copied()
                    });
                    column.extend(list.filter(|&new| new != END).map(|new| (new, value)));
                }
                column.sort_unstable_by_key(|&(row, _)| row);
                for entry in column.drain(..) {
                    (rows[end], values[end]) = entry;
                    end += 1;
                }
            }
            starts.push(end as i32);
        }
        rows.truncate(end);
        values.truncate(end);
        Ok(Entries { starts: starts.into(), rows: rows.into(), values: values.into() })
    }
}
