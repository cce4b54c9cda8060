//! Decides which phrases get a name with `let`, and where each definition goes.
//!
//! A *scope* is the whole text (`None`) or the body of a quantifier. A definition goes at the head of
//! the innermost scope that holds all its uses, so every variable in it is bound there.

use super::phrase::{Id, Phrase, Phrases};
use crate::logic::{Budget, Limited, Memo};

/// A shared connective with this many variables and numbers, such as `0 <= i < n`, is quicker to read
/// again than to look up.
const SMALL_CONNECTIVE: usize = 4;
/// The same for an atom or a term.
const SMALL_TERM: usize = 8;
/// Deeper phrases are named even if they occur once. That bounds indentation and the reader's nesting.
const MOST_DEPTH: usize = 32;

pub(super) type Scope = Option<Id>;

/// What a phrase looks like from outside, once the named phrases in it are names.
#[derive(Clone, Copy, Default)]
struct Footprint {
    leaves: usize,
    depth: usize,
    /// The longest chain of definitions that it needs, its own included.
    level: usize,
    named: bool,
}

pub(super) struct Sharing {
    /// For each scope, its definitions with their levels. Each needs only lower levels.
    definitions: Memo<Scope, Vec<(usize, Id)>>,
}

impl Sharing {
    pub fn plan(phrases: &Phrases, root: Id, budget: &Budget) -> Limited<Sharing> {
        let extents = measure(phrases, root, budget)?;
        let mut definitions = Memo::<Scope, Vec<_>>::default();
        let mut scopes = Scopes { around: vec![None; extents.len()], nesting: Memo::default() };
        scopes.around[root.index()] = Some(None);
        for id in phrases.ids().rev().filter(|id| extents[id.index()].level > 0) {
            let Some(mut scope) = scopes.around[id.index()] else { continue };
            if extents[id.index()].named {
                definitions.entry(scope).or_default().push((extents[id.index()].level, id));
            }
            if let Phrase::Quantified { .. } = phrases[id] {
                scopes.nesting.insert(id, scopes.nesting(scope) + 1);
                scope = Some(id);
            }
            for part in phrases[id].parts().into_iter().filter(|part| extents[part.index()].level > 0) {
                let common = scopes.common(scope, scopes.around[part.index()].unwrap_or(scope), budget)?;
                scopes.around[part.index()] = Some(common);
            }
        }
        definitions.values_mut().for_each(|list| list.sort_unstable());
        Ok(Sharing { definitions })
    }

    pub fn definitions(&self, scope: Scope) -> &[(usize, Id)] {
        self.definitions.get(&scope).map_or(&[], |list| list)
    }
}

fn measure(phrases: &Phrases, root: Id, budget: &Budget) -> Limited<Vec<Footprint>> {
    let mut uses = vec![0u32; phrases.ids().len()];
    for id in phrases.ids() {
        budget.tick(2)?;
        phrases[id].parts().iter().for_each(|part| uses[part.index()] += 1);
    }
    let mut extents: Vec<Footprint> = Vec::with_capacity(uses.len());
    for id in phrases.ids() {
        budget.tick(2)?;
        let (phrase, parts) = (&phrases[id], phrases[id].parts());
        let mut extent = Footprint { leaves: own_leaves(phrase), ..Footprint::default() };
        for part in parts.iter().map(|part| extents[part.index()]) {
            extent.leaves += part.leaves;
            extent.depth = extent.depth.max(part.depth + 1);
            extent.level = extent.level.max(part.level);
        }
        let small = if phrase.is_connective() { SMALL_CONNECTIVE } else { SMALL_TERM };
        let repeats = uses[id.index()] > 1 && extent.leaves > small && !parts.is_empty();
        if id != root && (repeats || extent.depth > MOST_DEPTH) {
            extent = Footprint { leaves: 1, depth: 0, level: extent.level + 1, named: true };
        }
        extents.push(extent);
    }
    Ok(extents)
}

/// The variables and numbers that a phrase writes itself.
fn own_leaves(phrase: &Phrase) -> usize {
    match phrase {
        Phrase::Sum(_, constant) => usize::from(!constant.is_zero()),
        Phrase::Compare(..) | Phrase::Not(_) | Phrase::Junction(..) | Phrase::Iff(_) | Phrase::Ite(..) => 0,
        // Never small: a binder is written once.
        Phrase::Quantified { .. } => SMALL_TERM + 1,
        _ => 1,
    }
}

struct Scopes {
    /// For each phrase, the innermost scope around the uses seen so far.
    around: Vec<Option<Scope>>,
    nesting: Memo<Id, usize>,
}

impl Scopes {
    fn nesting(&self, scope: Scope) -> usize {
        scope.map_or(0, |quantifier| self.nesting[&quantifier])
    }

    /// The innermost scope that holds both.
    fn common(&self, mut first: Scope, mut second: Scope, budget: &Budget) -> Limited<Scope> {
        while let (Some(left), Some(right)) = (first, second) {
            budget.tick(2)?;
            match self.nesting(first) < self.nesting(second) {
                _ if left == right => return Ok(first),
                true => second = self.around[right.index()].flatten(),
                false => first = self.around[left.index()].flatten(),
            }
        }
        Ok(None)
    }
}
