//! Orders definitions so that each comes after those it uses.

use smallvec::SmallVec;

use super::{Item, Limited, Linear, Map, Memo, Prop, Signature, Store, Var, deep};

/// What a variable is proposed to stand for.
pub(crate) trait Definition {
    /// The top of the value.
    fn items(&self) -> impl Iterator<Item = Item>;
}

impl Definition for Linear {
    fn items(&self) -> impl Iterator<Item = Item> {
        self.vars().map(Item::Var)
    }
}

impl Definition for Prop {
    fn items(&self) -> impl Iterator<Item = Item> {
        std::iter::once(Item::Formula(self.positive()))
    }
}

impl Store {
    /// Those of the proposed variables that can be substituted together: each value mentions, of them,
    /// only earlier ones. A depth-first walk withdraws one proposal on each cycle, so a chain of any
    /// length costs linear time.
    pub fn order_definitions<D: Definition>(&self, proposals: &Map<Var, D>) -> Limited<Vec<Var>> {
        let filter = proposals.keys().fold(Signature::default(), |all, &var| all | Signature::of(var));
        let mut order = DepthFirst { proposals, filter, visits: Memo::default(), accepted: Vec::new() };
        proposals.keys().try_for_each(|&var| order.visit(self, Item::Var(var)))?;
        Ok(order.accepted)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Open,
    Withdrawn,
    Done,
}

struct DepthFirst<'a, D> {
    proposals: &'a Map<Var, D>,
    filter: Signature,
    visits: Memo<Item, Visit>,
    accepted: Vec<Var>,
}

impl<D: Definition> DepthFirst<'_, D> {
    fn visit(&mut self, store: &Store, item: Item) -> Limited<()> {
        if !store.item_signature(item).meets(self.filter) {
            return Ok(());
        }
        store.tick(2)?;
        if let Some(visit) = self.visits.get_mut(&item) {
            if *visit == Visit::Open {
                *visit = Visit::Withdrawn;
            }
            return Ok(());
        }
        // Only a proposal is ever open. A cycle that re-enters another item walks it again, and so
        // arrives at the proposal to withdraw.
        let proposal = if let Item::Var(var) = item { self.proposals.get_key_value(&var) } else { None };
        let mut parts = SmallVec::<[Item; 4]>::new();
        match proposal {
            Some((_, value)) => {
                parts.extend(value.items());
                self.visits.insert(item, Visit::Open);
            }
            None => store.for_each_part(item, |part| parts.push(part)),
        }
        deep(|| parts.into_iter().try_for_each(|part| self.visit(store, part)))?;
        if self.visits.insert(item, Visit::Done) == Some(Visit::Open) {
            self.accepted.extend(proposal.map(|(var, _)| *var));
        }
        Ok(())
    }
}
