//! The names in force, with what each one hides.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// One table and a log of changes, so that a look-up costs the same at any depth of loops.
pub(crate) struct Environment<T = crate::value::Binding> {
    names: FxHashMap<Arc<str>, T>,
    hidden: Vec<(Arc<str>, Option<T>)>,
}

impl<T> Environment<T> {
    pub fn new(names: FxHashMap<Arc<str>, T>) -> Self {
        Self { names, hidden: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.names.get(name)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.names.get_mut(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(|name| &**name)
    }

    pub fn bind(&mut self, name: &Arc<str>, meaning: T) {
        let before = self.names.insert(name.clone(), meaning);
        self.hidden.push((name.clone(), before));
    }

    /// A state to go back to at the end of a block.
    pub fn mark(&self) -> usize {
        self.hidden.len()
    }

    pub fn restore(&mut self, mark: usize) {
        for (name, before) in self.hidden.drain(mark..).rev() {
            match before {
                Some(meaning) => self.names.insert(name, meaning),
                None => self.names.remove(&name),
            };
        }
    }

    /// Lets go of the values that have been replaced, when no block is open.
    pub fn commit(&mut self) {
        self.hidden.clear();
    }

    pub fn take(&mut self) -> FxHashMap<Arc<str>, T> {
        std::mem::take(&mut self.names)
    }
}
