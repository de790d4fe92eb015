//! A weighted sum of standardised columns.

/// A node's residual, or just the node.
#[derive(Clone, Copy)]
pub(super) struct Combination<'a> {
    pub columns: &'a [u32],
    pub coefficients: &'a [f64],
}

impl<'a> Combination<'a> {
    pub fn single(column: &'a u32) -> Self {
        Self { columns: std::slice::from_ref(column), coefficients: &[1.0] }
    }

    /// The columns with a non-zero coefficient.
    pub fn terms(self) -> impl Iterator<Item = (usize, f64)> + 'a {
        let terms = self.columns.iter().zip(self.coefficients);
        terms.filter(|(_, &c)| c != 0.0).map(|(&k, &c)| (k as usize, c))
    }

    /// The sum of the coefficients' sizes.
    pub fn size(self) -> f64 {
        self.coefficients.iter().map(|c| c.abs()).sum()
    }
}
