//! One name space of a script: entries in the order of their making, of which later ones hide earlier ones.

use std::sync::Arc;

use crate::logic::Memo;

struct TableEntry<T> {
    name: Arc<str>,
    value: T,
    hidden: Option<usize>,
}

pub(super) struct Table<T> {
    rows: Vec<TableEntry<T>>,
    newest: Memo<Arc<str>, usize>,
    /// The oldest entries, as many as this, no longer keep their names from being declared again.
    retired: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { rows: Vec::new(), newest: Memo::default(), retired: 0 }
    }
}

impl<T> Table<T> {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, name: impl Into<Arc<str>>, value: T) {
        let name = name.into();
        let hidden = self.newest.insert(Arc::clone(&name), self.rows.len());
        self.rows.push(TableEntry { name, value, hidden });
    }

    pub fn truncate(&mut self, len: usize) {
        for row in self.rows.drain(len.min(self.rows.len())..).rev() {
            match row.hidden {
                Some(earlier) => self.newest.insert(row.name, earlier),
                None => self.newest.remove(&row.name),
            };
        }
        self.retired = self.retired.min(len);
    }

    pub fn retire(&mut self) {
        self.retired = self.rows.len();
    }

    /// The entries of this name among the oldest `horizon`, newest first, each with its index.
    #[inline]
    pub fn all(&self, name: &str, horizon: usize) -> impl Iterator<Item = (usize, &T)> {
        let indices = std::iter::successors(self.newest.get(name).copied(), |&at| self.rows[at].hidden);
        indices.filter(move |&at| at < horizon).map(|at| (at, &self.rows[at].value))
    }

    #[inline]
    pub fn get(&self, name: &str, horizon: usize) -> Option<&T> {
        self.all(name, horizon).next().map(|entry| entry.1)
    }

    /// The entries of this name that are not retired, newest first.
    pub fn current(&self, name: &str) -> impl Iterator<Item = &T> {
        self.all(name, usize::MAX).take_while(|entry| entry.0 >= self.retired).map(|entry| entry.1)
    }

    /// The entries that none hides, oldest first.
    pub fn visible(&self) -> impl Iterator<Item = (&str, &T)> {
        let rows = self.rows.iter().enumerate().filter(|(at, row)| self.newest[&row.name] == *at);
        rows.map(|(_, row)| (&*row.name, &row.value))
    }
}
