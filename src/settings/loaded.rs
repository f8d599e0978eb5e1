//! The contents of a file that a setting names.

use std::sync::Arc;

/// Cheap to copy and to compare: two are equal if they came from one reading of the file.
#[derive(Clone, Debug)]
pub struct Loaded<T>(Arc<T>);

impl<T> Loaded<T> {
    pub fn new(contents: T) -> Self {
        Self(Arc::new(contents))
    }
}

impl<T> PartialEq for Loaded<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Loaded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
