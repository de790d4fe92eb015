//! Reading R values. R has checked the user's input, so a mismatch here is the package's fault.

use std::path::Path;

use extendr_api::prelude::*;
use sglig_core::design::{Encoding, FileMatrix, Matrix};
use sglig_core::{Error, Result};

fn expected<T>(value: Option<T>, what: &str) -> Result<T> {
    value.ok_or_else(|| Error::Internal(format!("expected {what} from R")))
}

/// A double vector, borrowed.
pub fn doubles(value: &Robj) -> Result<&[f64]> {
    // R gives an empty vector a pointer that is not aligned, which a slice may not have.
    if value.is_real() && value.is_empty() {
        return Ok(&[]);
    }
    expected(value.as_real_slice(), "a double vector")
}

/// An integer vector, borrowed.
pub fn integers(value: &Robj) -> Result<&[i32]> {
    if value.is_integer() && value.is_empty() {
        return Ok(&[]);
    }
    expected(value.as_integer_slice(), "an integer vector")
}

/// One number, integer or double.
pub fn number(value: &Robj) -> Result<f64> {
    expected(value.as_real().or_else(|| value.as_integer().map(f64::from)), "a number")
}

/// One whole number that is not negative.
pub fn count(value: &Robj) -> Result<usize> {
    number(value).map(|number| number as usize)
}

/// `TRUE` or `FALSE`.
pub fn flag(value: &Robj) -> Result<bool> {
    expected(value.as_bool(), "a flag")
}

/// The option that a string names.
pub fn choice<T: Copy>(value: &Robj, options: &[(&str, T)]) -> Result<T> {
    let found = options.iter().find(|(name, _)| value.as_str() == Some(name));
    expected(found.map(|&(_, option)| option), "a known option")
}

/// R's indices, counted from 0. One below 1 becomes too large for any range check to pass.
pub fn indices(value: &Robj) -> Result<Vec<usize>> {
    Ok(integers(value)?.iter().map(|&index| (index as usize).wrapping_sub(1)).collect())
}

/// `None` for `NULL`, and otherwise what `read` makes of the value.
pub fn optional<'a, T>(
    value: &'a Robj,
    read: impl FnOnce(&'a Robj) -> Result<T>,
) -> Result<Option<T>> {
    (!value.is_null()).then(|| read(value)).transpose()
}

/// The elements of a list.
pub fn elements(value: &Robj) -> Result<Vec<Robj>> {
    Ok(expected(value.as_list(), "a list")?.values().collect())
}

/// A named list, which keeps its elements alive while slices of them are borrowed.
///
/// It has exactly the keys that its reader declares, so that a misspelling on either side is an
/// error and never means "use the default". R gives `NULL` for a field that does not apply.
pub struct Fields {
    keys: &'static [&'static str],
    values: Vec<Robj>,
}

impl Fields {
    /// Reads a list that has each of the `keys` once, and no other.
    pub fn new(value: &Robj, keys: &'static [&'static str]) -> Result<Self> {
        let refuse =
            |fault: &str, key: &str| Error::Internal(format!("{fault} key `{key}` from R"));
        let mut values = vec![None; keys.len()];
        for (key, element) in expected(value.as_list(), "a list")?.iter() {
            let place = keys.iter().position(|&known| known == key);
            if values[place.ok_or_else(|| refuse("unknown", key))?].replace(element).is_some() {
                return Err(refuse("repeated", key));
            }
        }
        let found = values.into_iter().zip(keys);
        let values = found.map(|(value, key)| value.ok_or_else(|| refuse("absent", key)));
        Ok(Self { keys, values: values.collect::<Result<_>>()? })
    }

    /// The element under one of the declared keys.
    pub fn get(&self, key: &str) -> &Robj {
        let place = self.keys.iter().position(|&known| known == key);
        &self.values[place.unwrap_or_else(|| panic!("undeclared key `{key}`"))]
    }
}

/// A double matrix, a `dgCMatrix` or a file, kept alive for a [`Matrix`] to borrow.
#[derive(Clone)]
pub enum Predictors {
    /// The parts of a matrix in R's memory.
    Memory { dimensions: Robj, values: Robj, pattern: Option<(Robj, Robj)> },
    /// A mapped file.
    File(FileMatrix),
}

impl Predictors {
    /// Reads a double matrix, a `dgCMatrix`, or a list that describes a file.
    pub fn new(x: &Robj) -> Result<Self> {
        if x.is_list() {
            let keys = &["path", "type", "shape", "rows", "columns", "dimnames", "state"];
            return open_file(&Fields::new(x, keys)?).map(Self::File);
        }
        let part = |name: &str| expected(x.get_attrib(name), "a matrix");
        Ok(if x.is_real() {
            Self::Memory { dimensions: part("dim")?, values: x.clone(), pattern: None }
        } else {
            Self::Memory {
                dimensions: part("Dim")?,
                values: part("x")?,
                pattern: Some((part("p")?, part("i")?)),
            }
        })
    }

    /// A view of R's memory, or of the file.
    pub fn matrix(&self) -> Result<Matrix<'_>> {
        let (dimensions, values, pattern) = match self {
            Self::Memory { dimensions, values, pattern } => (dimensions, doubles(values)?, pattern),
            Self::File(file) => return Ok(file.clone().into()),
        };
        let &[rows, columns] = expected(integers(dimensions)?.first_chunk(), "two dimensions")?;
        match pattern {
            None => Matrix::dense(rows as usize, columns as usize, values),
            Some((starts, entry_rows)) => {
                Matrix::sparse(rows as usize, integers(starts)?, integers(entry_rows)?, values)
            }
        }
    }
}

/// Maps the file at `path`, of the given `type` and `shape`, and takes its `rows` and `columns`.
fn open_file(x: &Fields) -> Result<FileMatrix> {
    let encodings = [
        ("char", Encoding::Char),
        ("raw", Encoding::Raw),
        ("short", Encoding::Short),
        ("integer", Encoding::Integer),
        ("float", Encoding::Float),
        ("double", Encoding::Double),
    ];
    let path = Path::new(expected(x.get("path").as_str(), "a path")?);
    let &[rows, columns] = expected(doubles(x.get("shape"))?.first_chunk(), "two dimensions")?;
    let shape = (rows as usize, columns as usize);
    let mut file = FileMatrix::open(path, choice(x.get("type"), &encodings)?, shape)?;
    if let Some(rows) = optional(x.get("rows"), indices)? {
        file = file.select_rows(&rows)?;
    }
    if let Some(columns) = optional(x.get("columns"), indices)? {
        file = file.select_columns(&columns)?;
    }
    Ok(file)
}
