//! A resource that is rebuilt when what it was built from changes.

use anyhow::Result;

pub struct Cached<K, V>(Option<(K, V)>);

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    /// If `build` fails, the old value stays. If not, frames in flight may still use the old value,
    /// and a dropped resource waits for them.
    pub fn get(&mut self, key: K, build: impl FnOnce() -> Result<V>) -> Result<&mut V> {
        let entry = match self.0.take_if(|(held, _)| *held == key) {
            Some(entry) => entry,
            None => (key, build()?),
        };
        Ok(&mut self.0.insert(entry).1)
    }
}

#[test]
fn a_failed_build_keeps_the_old_value() {
    let mut cached = Cached::default();
    assert_eq!(*cached.get("a", || Ok(1)).unwrap(), 1);
    assert!(cached.get("b", || anyhow::bail!("broken")).is_err());
    assert_eq!(*cached.get("a", || Ok(2)).unwrap(), 1);
}
