//! Sets of columns that may overlap.

use std::sync::OnceLock;

use crate::run::error::require;
use crate::run::memory;
use crate::Result;

/// Groups of columns, stored end to end, each in increasing order.
#[derive(Debug, Clone)]
pub struct Groups {
    starts: Vec<usize>,
    members: Vec<u32>,
    columns: usize,
    responses: usize,
    /// The groups of each column, made on first use. `None` if memory is short.
    transpose: OnceLock<Option<Box<Groups>>>,
}

impl Groups {
    /// Cuts `members` into groups of the given sizes, over a matrix with `columns` columns.
    pub fn new(mut members: Vec<u32>, sizes: &[usize], columns: usize) -> Result<Self> {
        require(sizes.iter().sum::<usize>() == members.len(), "The group sizes do not add up.")?;
        let mut starts = vec![0];
        for size in sizes {
            let start = starts[starts.len() - 1];
            let group = &mut members[start..start + size];
            if !group.is_sorted_by(|a, b| a < b) {
                group.sort_unstable();
                require(group.is_sorted_by(|a, b| a < b), "A group holds a column twice.")?;
            }
            let in_range = group.last().is_none_or(|&j| (j as usize) < columns);
            require(in_range, "A group holds a column that `x` lacks.")?;
            starts.push(start + size);
        }
        Ok(Self::from_parts(starts, members, columns))
    }

    fn from_parts(starts: Vec<usize>, members: Vec<u32>, columns: usize) -> Self {
        Self { starts, members, columns, responses: 1, transpose: OnceLock::new() }
    }

    /// The same groups on a design with several responses: each holds all columns of its predictors.
    pub fn stacked(&self, responses: usize) -> Result<Self> {
        let mut members = memory::with_capacity(self.total_size() * responses)?;
        for group in self.iter() {
            for first in (0..responses).map(|k| (k * self.columns) as u32) {
                members.extend(group.iter().map(|j| first + j));
            }
        }
        let starts = self.starts.iter().map(|start| start * responses).collect();
        Ok(Self { responses, ..Self::from_parts(starts, members, self.columns * responses) })
    }

    /// How many columns each predictor has.
    pub fn responses(&self) -> usize {
        self.responses
    }

    /// The number of groups.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no groups.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The sum of the group sizes.
    pub fn total_size(&self) -> usize {
        self.members.len()
    }

    /// The columns of group `i`.
    pub fn members(&self, i: usize) -> &[u32] {
        &self.members[self.starts[i]..self.starts[i + 1]]
    }

    /// The columns of each group in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len()).map(|i| self.members(i))
    }

    /// The same groups without the columns marked in `removed`. Where the first are `centred`
    /// neighbourhoods, a removed node takes its own group with it, which stays in place, empty.
    pub fn without(&self, removed: &[bool], centred: bool) -> Result<Self> {
        let (mut starts, mut members) = (vec![0], memory::with_capacity(self.total_size())?);
        for (i, group) in self.iter().enumerate() {
            if !(centred && removed.get(i) == Some(&true)) {
                members.extend(group.iter().filter(|&&j| !removed[j as usize]));
            }
            starts.push(members.len());
        }
        Ok(Self::from_parts(starts, members, self.columns))
    }

    /// The same memberships by column: "group" `j` of the result lists the groups that hold `j`.
    pub fn by_column(&self) -> Option<&Self> {
        self.transpose.get_or_init(|| self.transposed().ok().map(Box::new)).as_deref()
    }

    fn transposed(&self) -> Result<Self> {
        let mut starts = vec![0; self.columns + 1];
        self.members.iter().for_each(|&j| starts[j as usize + 1] += 1);
        (0..self.columns).for_each(|j| starts[j + 1] += starts[j]);
        let (mut next, mut members) = (starts.clone(), memory::filled(self.total_size(), 0)?);
        for (i, group) in self.iter().enumerate() {
            for &j in group {
                members[next[j as usize]] = i as u32;
                next[j as usize] += 1;
            }
        }
        Ok(Self::from_parts(starts, members, self.len()))
    }
}
