//! A memo that all questions and threads share.

use std::hash::Hash;
use std::sync::{PoisonError, RwLock};

use polystat_model::Derived;
use rustc_hash::FxHashMap;

pub struct Shared<K, V>(RwLock<FxHashMap<K, Derived<V>>>);

impl<K, V> Default for Shared<K, V> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<K: Hash + Eq, V: Clone> Shared<K, V> {
    /// Whoever asks first does the work, so `compute` must depend on nothing but the key and the model.
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return known.get().clone();
        }
        let value = Derived::by(compute);
        self.0.write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(value).get().clone()
    }
}
