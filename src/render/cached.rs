//! A resource that is rebuilt when what it was built from changes.

use anyhow::Result;

pub struct Cached<K, V>(Option<(K, V)>);

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    /// Frames in flight may still use the old value: a dropped resource waits for them.
    pub fn get(&mut self, key: K, build: impl FnOnce() -> Result<V>) -> Result<&mut V> {
        let entry = match self.0.take() {
            Some(entry) if entry.0 == key => entry,
            _ => (key, build()?),
        };
        Ok(&mut self.0.insert(entry).1)
    }
}
