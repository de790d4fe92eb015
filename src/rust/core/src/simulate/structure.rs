//! The paper's five kinds of graph. It defines them at p = 100; class and block sizes grow with p.

use rand::Rng;

/// A kind of random graph.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    /// Edges at rate 0.1 where they touch the first fifth of the nodes, and 0.05 elsewhere.
    TwoClass,
    /// Edges at rate 0.1 between the first fifth of the nodes and the rest.
    Bipartite,
    /// Edges at rate 0.05.
    Random,
    /// Edges at rate 0.5 within three blocks, each a tenth of the nodes.
    Blockwise,
    /// Each node joined to the next.
    Band,
}

impl Structure {
    /// The sign of the off-diagonal entries of B. Their size cancels when the diagonal is scaled.
    pub(super) fn sign(self) -> f64 {
        if self == Self::Band {
            -1.0
        } else {
            1.0
        }
    }

    /// Draws the edges (i, j) with i < j, ordered by j and then i.
    pub(super) fn draw_edges(self, p: usize, rng: &mut impl Rng) -> Vec<(u32, u32)> {
        let class = ((p + 2) / 5).max(1);
        let block = ((p + 5) / 10).max(2);
        let rate = |i: usize, j: usize| match self {
            Self::TwoClass if i < class => 0.1,
            Self::TwoClass | Self::Random => 0.05,
            Self::Bipartite if i < class && j >= class => 0.1,
            Self::Blockwise if j < 3 * block && i / block == j / block => 0.5,
            Self::Band if i + 1 == j => 1.0,
            _ => 0.0,
        };
        (1..p)
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .filter(|&(i, j)| rate(i, j) > 0.0 && rng.random_bool(rate(i, j)))
            .map(|(i, j)| (i as u32, j as u32))
            .collect()
    }
}
