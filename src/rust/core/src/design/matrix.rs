//! The predictors as the caller stores them.

use std::borrow::Cow;

use super::{Encoded, FileMatrix};
use crate::run::error::require;
use crate::run::memory;
use crate::Result;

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
    /// Every entry, as a file holds it.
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
            Storage::File(file) => Storage::File(file.clone()),
        };
        Matrix { storage, ..*self }
    }

    /// The given rows, which may repeat. Sparse stays sparse, and a file is not copied.
    pub fn select_rows(&self, kept: &[usize]) -> Result<Matrix<'static>> {
        let storage = match &self.storage {
            Storage::Dense(all) => {
                let mut values = memory::with_capacity(kept.len() * self.columns)?;
                for column in all.chunks_exact(self.rows.max(1)) {
                    values.extend(kept.iter().map(|&i| column[i]));
                }
                Storage::Dense(values.into())
            }
            Storage::Sparse(entries) => Storage::Sparse(entries.select_rows(self.rows, kept)?),
            Storage::File(file) => Storage::File(file.select_rows(kept)?),
        };
        Ok(Matrix { rows: kept.len(), columns: self.columns, storage })
    }
}

impl Entries<'_> {
    fn select_rows(&self, nrows: usize, kept: &[usize]) -> Result<Entries<'static>> {
        let mut destinations = vec![Vec::new(); nrows];
        for (new, &old) in kept.iter().enumerate() {
            destinations[old].push(new as i32);
        }
        let stored = self.rows.iter().map(|&i| destinations[i as usize].len()).sum();
        let (mut rows, mut values) =
            (memory::with_capacity(stored)?, memory::with_capacity(stored)?);
        let mut starts = vec![0];
        let mut column = Vec::new();
        for ends in self.starts.windows(2) {
            for entry in ends[0] as usize..ends[1] as usize {
                let copies = &destinations[self.rows[entry] as usize];
                column.extend(copies.iter().map(|&row| (row, self.values[entry])));
            }
            column.sort_unstable_by_key(|&(row, _)| row);
            for (row, value) in column.drain(..) {
                rows.push(row);
                values.push(value);
            }
            starts.push(rows.len() as i32);
        }
        Ok(Entries { starts: starts.into(), rows: rows.into(), values: values.into() })
    }
}
