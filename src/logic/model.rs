//! Values of plain variables.

use super::{Evaluator, Limited, Linear, Map, Prop, Sort, Store, Substitution, Var};
use crate::number::Int;

/// A table by index may have this many slots for each value. Evaluation is mostly look-ups, and the
/// variables of one formula are usually neighbours.
const SLOTS_PER_VALUE: usize = 8;

/// A Boolean is 0 or 1, and a variable that is absent is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Model {
    /// The index of the variable in the first slot.
    first: usize,
    slots: Vec<Option<(Var, Int)>>,
    /// The variables that have no slot.
    others: Map<Var, Int>,
}

impl Model {
    #[inline]
    pub fn get(&self, var: Var) -> Int {
        let value = match self.slots.get(var.index().wrapping_sub(self.first)) {
            Some(slot) => slot.as_ref().map(|(_, value)| value),
            None => self.others.get(&var),
        };
        value.cloned().unwrap_or_default()
    }

    pub fn set(&mut self, var: Var, value: Int) {
        match self.slots.get_mut(var.index().wrapping_sub(self.first)) {
            Some(slot) => *slot = Some((var, value)),
            None => drop(self.others.insert(var, value)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, &Int)> {
        let slots = self.slots.iter().flatten().map(|(var, value)| (*var, value));
        slots.chain(self.others.iter().map(|(var, value)| (*var, value)))
    }

    /// The literal which says that `var` has its value here.
    pub fn pin(&self, store: &mut Store, var: Var) -> Prop {
        match store.sort(var) {
            Sort::Bool => store.boolean(var).negate_if(self.get(var).is_zero()),
            Sort::Int => store.zero(Linear::var(var).plus(-self.get(var))),
        }
    }

    /// Puts for each of `vars` its value here.
    pub fn substitution(&self, store: &Store, vars: impl IntoIterator<Item = Var>) -> Substitution {
        let mut values = Substitution::default();
        for var in vars {
            match store.sort(var) {
                Sort::Int => values.set_int(var, Linear::constant(self.get(var))),
                Sort::Bool => values.set_bool(var, Prop::constant(!self.get(var).is_zero())),
            }
        }
        values
    }

    /// The sentence that `formula` is at these values.
    pub fn instantiate(&self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        self.substitution(store, store.free_vars(formula)?).apply(store, formula)
    }

    /// For one question; an [`Evaluator`] shares work between several.
    pub fn satisfies(&self, store: &Store, formula: Prop) -> bool {
        Evaluator::new(self.clone()).holds(store, formula)
    }
}

impl FromIterator<(Var, Int)> for Model {
    fn from_iter<I: IntoIterator<Item = (Var, Int)>>(values: I) -> Model {
        let values: Vec<(Var, Int)> = values.into_iter().collect();
        let indices = || values.iter().map(|(var, _)| var.index());
        let first = indices().min().unwrap_or(0);
        let span = indices().max().map_or(0, |last| last + 1 - first);
        let slots = vec![None; span.min(SLOTS_PER_VALUE * values.len())];
        let mut model = Model { first, slots, others: Map::default() };
        values.into_iter().for_each(|(var, value)| model.set(var, value));
        model
    }
}
