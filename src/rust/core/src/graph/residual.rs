//! A combination of sparse columns, written out so that a product with it is one pass over a column.

use super::combination::Combination;
use super::compressed::SparseColumns;

/// The combination that was last asked for. A search asks for the same one several times.
#[derive(Default)]
pub(super) struct Residual {
    pub stored: Vec<f64>,
    pub offset: f64,
    /// The rows of all its columns, with repeats. It stores nothing elsewhere.
    pub rows: Vec<u32>,
    columns: Vec<u32>,
    coefficients: Vec<f64>,
}

impl Residual {
    pub fn set(&mut self, data: &SparseColumns, combination: Combination) {
        let Combination { columns, coefficients } = combination;
        if self.columns == columns && self.coefficients == coefficients {
            return;
        }
        self.stored.resize(data.length, 0.0);
        let stored = &mut self.stored[..];
        self.rows.iter().for_each(|&row| stored[row as usize] = 0.0);
        if !columns.starts_with(&self.columns) {
            self.columns.clear();
            self.rows.clear();
        }
        for &column in &columns[self.columns.len()..] {
            self.rows.extend(data.columns.get(column as usize).iter().map(|&(row, _)| row));
        }
        columns.clone_into(&mut self.columns);
        coefficients.clone_into(&mut self.coefficients);
        self.offset = 0.0;
        for (column, coefficient) in combination.terms() {
            data.columns.add_to(stored, column, coefficient);
            self.offset += coefficient * data.offsets[column];
        }
    }
}
