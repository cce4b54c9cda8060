//! Names for variables that were bound, or made up, and now have to be shown as free ones.

use crate::api::Var;
use crate::logic::{self, Limited, Memo, Prop, Store};

/// The names in use, each with the last number that was added to it.
pub(crate) struct FreshNames(Memo<String, usize>);

impl FreshNames {
    /// The names of the free variables of `formula` are taken from the start.
    pub fn new(store: &Store, formula: Prop) -> Limited<FreshNames> {
        let mut names = FreshNames(Memo::default());
        store.free_vars(formula)?.into_iter().for_each(|var| names.take(&Var::of(store, var)));
        Ok(names)
    }

    pub fn take(&mut self, var: &Var) {
        self.0.entry(var.name().to_owned()).or_insert(1);
    }

    /// The name that `var` was written with, or that name with a number if it is taken.
    pub fn unique(&mut self, store: &Store, var: logic::Var) -> Var {
        let hint = store.name(var).map_or("t", |name| name);
        let mut name = hint.to_owned();
        while self.0.contains_key(&name) {
            let number = self.0.get_mut(hint).expect("the hint was tried first");
            *number += 1;
            name = format!("{hint}_{number}");
        }
        let unique = Var::new(name, store.sort(var));
        self.take(&unique);
        unique
    }
}
