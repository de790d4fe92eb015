//! Columns that cannot be borrowed as they stand: those of a file, and some rows of a matrix.

use bytemuck::{cast_slice, Pod};

use crate::linalg::{self, dot_shifted, vectorised};

/// Products read all the stored rows, if at least one in this many is picked. That is quicker than
/// picking the rows of every column.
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

/// A column as it is stored, and the rows that are picked from it unless all are.
#[derive(Debug, Clone, Copy)]
pub struct Encoded<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) encoding: Encoding,
    pub(super) picks: Option<&'a [usize]>,
}

impl<'a> Encoded<'a> {
    /// The column itself, if it is stored as consecutive doubles.
    pub(super) fn as_doubles(self) -> Option<&'a [f64]> {
        (self.encoding == Encoding::Double && self.picks.is_none()).then(|| cast_slice(self.bytes))
    }

    /// The number of rows.
    pub fn nrows(self) -> usize {
        self.picks.map_or(self.bytes.len() / self.encoding.width(), <[usize]>::len)
    }

    /// The column with all its stored rows, and the picks, if they are close enough together.
    fn surrounding(self) -> Option<(Self, &'a [usize])> {
        let whole = Self { picks: None, ..self };
        Some(whole).zip(self.picks.filter(|picks| whole.nrows() <= MAX_SPREAD * picks.len()))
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
            Some(picks) if missing.is_nan() => {
                out.iter_mut().zip(&picks[first_row..]).for_each(|(out, &i)| *out = codes[i].into())
            }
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

/// The product of `r` with each of some columns of one matrix, less its shift.
pub(super) fn dots(columns: &[(Encoded, f64)], r: &[f64]) -> Vec<f64> {
    let mut values = Vec::new();
    let mut one_by_one = |&(column, shift): &(Encoded, f64)| {
        values.resize(r.len(), 0.0);
        column.decode(0, &mut values);
        dot_shifted(&values, shift, r)
    };
    let Some((first, picks)) = columns.first().and_then(|(column, _)| column.surrounding()) else {
        return columns.iter().map(one_by_one).collect();
    };
    let mut spread = vec![0.0; first.nrows()];
    picks.iter().zip(r).for_each(|(&i, r)| spread[i] += r);
    let wholes = columns.iter().map(|&(column, shift)| (Encoded { picks: None, ..column }, shift));
    let mut products = match first.encoding {
        Encoding::Double => {
            linalg::dots(wholes.map(|(whole, shift)| (cast_slice(whole.bytes), shift)), &spread)
        }
        _ => dots(&wholes.collect::<Vec<_>>(), &spread),
    };
    // A row that is left out may hold a missing value.
    for (product, column) in products.iter_mut().zip(columns).filter(|(x, _)| !x.is_finite()) {
        *product = one_by_one(column);
    }
    products
}

/// Adds to `out` each of some columns of one matrix, less its shift and times its factor.
pub(super) fn add_combination(out: &mut [f64], terms: &[(f64, (Encoded, f64))]) {
    match terms.first().and_then(|(_, (column, _))| column.surrounding()) {
        Some((first, picks)) if first.encoding == Encoding::Double => {
            let mut all = vec![0.0; first.nrows()];
            let wholes =
                terms.iter().map(|(factor, (x, shift))| (*factor, (cast_slice(x.bytes), *shift)));
            linalg::add_combination(&mut all, wholes);
            out.iter_mut().zip(picks).for_each(|(out, &i)| *out += all[i]);
        }
        _ => {
            for &(factor, (column, shift)) in terms {
                linalg::add_combination(out, [(factor, (&column.to_vec()[..], shift))]);
            }
        }
    }
}
