//! A matrix that stays in its file, and is read through a memory map.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bytemuck::{cast_slice, Pod};
use memmap2::Mmap;

use crate::linalg::{dot_shifted, dots, vectorised};
use crate::run::error::require;
use crate::{Error, Result};

/// Products read every row between the first and the last chosen, if at least one in this many is.
const MAX_SPREAD: usize = 4;

/// How a file stores its numbers: bigmemory's types, each with its code for a missing value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Encoding {
    /// Signed bytes; the least is missing.
    Char,
    /// Unsigned bytes; none is missing.
    Raw,
    /// 16-bit integers; the least is missing.
    Short,
    /// 32-bit integers; the least is missing.
    Integer,
    /// Single precision; the least positive normal number is missing.
    Float,
    /// Double precision.
    Double,
}

impl Encoding {
    /// The bytes in one number.
    pub fn width(self) -> usize {
        match self {
            Self::Char | Self::Raw => 1,
            Self::Short => 2,
            Self::Integer | Self::Float => 4,
            Self::Double => 8,
        }
    }
}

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

/// A column as its file holds it.
#[derive(Debug, Clone, Copy)]
pub struct Encoded<'a> {
    bytes: &'a [u8],
    encoding: Encoding,
    picks: Option<&'a [usize]>,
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

    /// The product of `r` with each of some columns, less its shift.
    pub(super) fn dots(&self, columns: &[(usize, f64)], r: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; r.len()];
        let mut one_by_one = |&(j, shift): &(usize, f64)| {
            self.encoded(j).decode(0, &mut values);
            dot_shifted(&values, shift, r)
        };
        let is_close = |picks: &&[usize]| self.span.len() <= MAX_SPREAD * picks.len();
        let Some(picks) = self.picks.as_deref().filter(is_close) else {
            return columns.iter().map(one_by_one).collect();
        };
        // Spreading `r` out once is quicker than picking the rows of every column.
        let mut spread = vec![0.0; self.span.len()];
        picks.iter().zip(r).for_each(|(&i, r)| spread[i] += r);
        let whole = Self { picks: None, ..self.clone() };
        let mut products = match self.encoding {
            Encoding::Double => {
                let borrow = |&(j, shift): &_| (cast_slice(whole.encoded(j).bytes), shift);
                dots(columns.iter().map(borrow), &spread)
            }
            _ => whole.dots(columns, &spread),
        };
        // A row that is left out may hold a missing value.
        for (product, column) in products.iter_mut().zip(columns).filter(|(x, _)| !x.is_finite()) {
            *product = one_by_one(column);
        }
        products
    }
}

impl<'a> Encoded<'a> {
    /// The column itself, if it lies in the file as consecutive doubles.
    pub(super) fn as_doubles(self) -> Option<&'a [f64]> {
        (self.encoding == Encoding::Double && self.picks.is_none()).then(|| cast_slice(self.bytes))
    }

    /// The number of rows.
    pub fn nrows(self) -> usize {
        self.picks.map_or(self.bytes.len() / self.encoding.width(), <[usize]>::len)
    }

    /// The whole column.
    pub fn to_vec(self) -> Vec<f64> {
        let mut values = vec![0.0; self.nrows()];
        self.decode(0, &mut values);
        values
    }

    /// Writes the rows from `first_row` on into `out`, as many as it holds. A missing value is NaN.
    pub fn decode(self, first_row: usize, out: &mut [f64]) {
        match self.encoding {
            Encoding::Char => self.decode_as::<i8>(i8::MIN.into(), first_row, out),
            Encoding::Raw => self.decode_as::<u8>(f64::NAN, first_row, out),
            Encoding::Short => self.decode_as::<i16>(i16::MIN.into(), first_row, out),
            Encoding::Integer => self.decode_as::<i32>(i32::MIN.into(), first_row, out),
            Encoding::Float => self.decode_as::<f32>(f32::MIN_POSITIVE.into(), first_row, out),
            Encoding::Double => self.decode_as::<f64>(f64::NAN, first_row, out),
        }
    }

    fn decode_as<T: Pod + Into<f64>>(self, missing: f64, first_row: usize, out: &mut [f64]) {
        let codes: &[T] = cast_slice(self.bytes);
        let value = move |code: T| if code.into() == missing { f64::NAN } else { code.into() };
        match self.picks {
            Some(picks) => {
                out.iter_mut().zip(&picks[first_row..]).for_each(|(out, &i)| *out = value(codes[i]))
            }
            None => vectorised(
                #[inline(always)]
                || out.iter_mut().zip(&codes[first_row..]).for_each(|(out, &c)| *out = value(c)),
            ),
        }
    }
}
