//! Graphs over the predictors: their storage, and their estimation from data.
//!
//! Both estimators, `selection` and `correlation`, see the data only through the `Products` trait.
//! Its three kinds (`gram`, `wide` and `sparse`) differ in speed and memory, and not in the graph.
//! On very sparse data, `selection` first tries a `shortcut` to the same neighbours.
//! With a window, the columns are taken a `panel` at a time, so time and memory are linear.

mod adjacency;
mod cholesky;
mod combination;
mod compressed;
mod correlation;
mod dense;
mod descent;
mod estimate;
mod gram;
mod lasso;
mod lazy_screen;
mod overlaps;
mod panel;
mod products;
mod residual;
mod selection;
mod shortcut;
mod shortlist;
mod sparse;
#[cfg(test)]
mod tests;
mod wide;
mod working_set;

pub use adjacency::{is_simple_graph, Adjacency, Rule};
pub use estimate::{covariance, estimate, Estimate, Method, Settings};
