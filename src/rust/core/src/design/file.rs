//! A matrix that stays in its file, and is read through a memory map.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use memmap2::Mmap;

use super::{Encoded, Encoding};
use crate::run::error::require;
use crate::{Error, Result};

/// Some rows and columns of a file that holds one column after another, in native byte order.
#[derive(Debug, Clone)]
pub struct FileMatrix {
    map: Arc<Mmap>,
    encoding: Encoding,
    /// The rows and columns of the whole file.
    shape: (usize, usize),
    /// The rows from the first chosen to the last, and unless all are, the choice among them.
    span: Range<usize>,
    picks: Option<Arc<[usize]>>,
    columns: Option<Arc<[usize]>>,
}

impl FileMatrix {
    /// Maps a whole file, for reading only.
    pub fn open(path: &Path, encoding: Encoding, shape: (usize, usize)) -> Result<Self> {
        let failure = |problem: String| {
            Error::Invalid(format!("The matrix's file \"{}\" {problem}.", path.display()))
        };
        let unreadable = |cause: std::io::Error| failure(format!("cannot be read: {cause}"));
        let file = std::fs::File::open(path).map_err(unreadable)?;
        // SAFETY: a map is sound while no other process changes the file, which no reader can
        // enforce. The manual forbids it during a call. Every bit pattern is a valid number, and no
        // index is taken from the file.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(&file) }.map_err(unreadable)?;
        let needed = shape.0.saturating_mul(shape.1).saturating_mul(encoding.width());
        if map.len() < needed {
            return Err(failure(format!("is too short: it has {} of {needed} bytes", map.len())));
        }
        Ok(Self { map: map.into(), encoding, shape, span: 0..shape.0, picks: None, columns: None })
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.picks.as_ref().map_or(self.span.len(), |picks| picks.len())
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.columns.as_ref().map_or(self.shape.1, |columns| columns.len())
    }

    /// How the numbers are stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// A view of the given rows, which may repeat.
    pub fn select_rows(&self, kept: &[usize]) -> Result<Self> {
        require(kept.iter().all(|&i| i < self.nrows()), "A row is out of the file's range.")?;
        let in_file = |&i: &usize| self.span.start + self.picks.as_ref().map_or(i, |rows| rows[i]);
        let rows = || kept.iter().map(in_file);
        let span = rows().min().unwrap_or(0)..rows().max().map_or(0, |last| last + 1);
        let picks = (!rows().eq(span.clone())).then(|| rows().map(|i| i - span.start).collect());
        Ok(Self { span, picks, ..self.clone() })
    }

    /// A view of the given columns, which may repeat.
    pub fn select_columns(&self, kept: &[usize]) -> Result<Self> {
        require(kept.iter().all(|&j| j < self.ncols()), "A column is out of the file's range.")?;
        Ok(Self { columns: Some(kept.iter().map(|&j| self.in_file(j)).collect()), ..self.clone() })
    }

    fn in_file(&self, j: usize) -> usize {
        self.columns.as_ref().map_or(j, |columns| columns[j])
    }

    pub(super) fn encoded(&self, j: usize) -> Encoded<'_> {
        let (width, first) = (self.encoding.width(), self.in_file(j) * self.shape.0);
        let bytes = &self.map[(first + self.span.start) * width..(first + self.span.end) * width];
        Encoded { bytes, encoding: self.encoding, picks: self.picks.as_deref() }
    }
}
