//! What costs a pass over `x`, kept for the paths, rounds and models that share some training rows.

use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Result;

/// The most bytes that a store keeps.
const ROOM: usize = 256 << 20;

type Item = Arc<dyn Any + Send + Sync>;

/// Results on one data set that outlast a job. What it lacks is computed again, so neither a full
/// store nor the lack of one can change a fit.
#[derive(Debug, Default)]
pub struct Store(Mutex<Shelves>);

#[derive(Debug, Default)]
struct Shelves {
    items: HashMap<(u64, &'static str), Item>,
    bytes: usize,
}

impl Store {
    /// Frees all that it holds.
    pub fn clear(&self) {
        *self.open() = Shelves::default();
    }

    fn open(&self) -> MutexGuard<'_, Shelves> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One problem's results. It holds all of them while it lives, and shares those that fit in a store.
#[derive(Debug)]
pub struct Memo<'a> {
    own: Store,
    shared: Option<&'a Store>,
    key: u64,
}

impl<'a> Memo<'a> {
    /// Problems on the data of the `shared` store are the same if they have the same `key`.
    pub fn new(shared: Option<&'a Store>, key: u64) -> Self {
        Self { own: Store::default(), shared, key }
    }

    /// The result of this `name`. If it is not at hand, `make` gives it, and `bytes` its size.
    pub fn recall<T: Any + Send + Sync>(
        &self,
        name: &'static str,
        make: impl FnOnce() -> Result<T>,
        bytes: impl FnOnce(&T) -> usize,
    ) -> Result<Arc<T>> {
        let place = (self.key, name);
        let find = |store: &Store| store.open().items.get(&place).cloned()?.downcast().ok();
        if let Some(known) = self.shared.and_then(find) {
            return Ok(known);
        }
        if let Some(known) = find(&self.own) {
            return Ok(known);
        }
        // No lock is held meanwhile. Two threads may both make it, and get the same.
        let made = Arc::new(make()?);
        self.own.open().items.insert(place, made.clone());
        if let Some(mut shelves) = self.shared.map(Store::open) {
            let total = shelves.bytes + bytes(&made);
            if total <= ROOM && shelves.items.insert(place, made.clone()).is_none() {
                shelves.bytes = total;
            }
        }
        Ok(made)
    }

    /// [`Memo::recall`] for a vector.
    pub fn recall_vector<T: Any + Send + Sync>(
        &self,
        name: &'static str,
        make: impl FnOnce() -> Result<Vec<T>>,
    ) -> Result<Arc<Vec<T>>> {
        self.recall(name, make, |items| size_of_val(&items[..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_is_shared_under_its_key_while_there_is_room() {
        let store = Store::default();
        let ask = |key, value: i32, bytes| {
            *Memo::new(Some(&store), key).recall("value", || Ok(value), |_| bytes).unwrap()
        };
        assert_eq!([ask(1, 10, ROOM - 1), ask(1, 11, 0), ask(2, 20, 2)], [10, 10, 20]);
        assert_eq!(ask(2, 21, 2), 21);
        store.clear();
        assert_eq!(ask(1, 12, 0), 12);
    }
}
