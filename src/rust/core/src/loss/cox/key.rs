//! The order of the rows in a Cox model.

use super::Survival;

/// A row as one number, for a quick sort: by stratum, from the last time to the first, censored
/// rows before events, and then by position. These take 32, 64, 1 and 31 bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(u128);

impl Key {
    pub fn new(data: &Survival, k: usize, position: u32) -> Self {
        let bits = (data.time[k] + 0.0).to_bits();
        let falling = if data.time[k] < 0.0 { bits } else { !bits << 1 >> 1 };
        let stratum = u128::from(data.stratum(k).abs_diff(i32::MIN));
        let event = u128::from(data.status[k] != 0.0);
        Self(stratum << 96 | u128::from(falling) << 32 | event << 31 | u128::from(position))
    }

    pub fn stratum(self) -> u128 {
        self.0 >> 96
    }

    pub fn is_tied_with(self, other: Self) -> bool {
        self.0 >> 31 == other.0 >> 31
    }

    pub fn is_event(self) -> bool {
        self.0 >> 31 & 1 == 1
    }

    pub fn row(self) -> usize {
        (self.0 % (1 << 31)) as usize
    }
}
