//! The names that `let`, quantifiers and parameters bind.

use super::Operand;
use crate::logic::Memo;

struct Local<'t> {
    name: &'t str,
    value: Operand,
    shadowed: Option<usize>,
}

/// A stack. Of two bindings of one name the later counts, even within one binder, as in z3.
#[derive(Default)]
pub(super) struct Locals<'t> {
    stack: Vec<Local<'t>>,
    visible: Memo<&'t str, usize>,
}

impl<'t> Locals<'t> {
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<&Operand> {
        self.visible.get(name).map(|&at| &self.stack[at].value)
    }

    pub fn bind(&mut self, name: &'t str, value: Operand) {
        let shadowed = self.visible.insert(name, self.stack.len());
        self.stack.push(Local { name, value, shadowed });
    }

    pub fn truncate(&mut self, len: usize) {
        for local in self.stack.drain(len..).rev() {
            match local.shadowed {
                Some(earlier) => self.visible.insert(local.name, earlier),
                None => self.visible.remove(local.name),
            };
        }
    }
}
