//! The e-class analysis: the ranges that hold where a class is true, and where it is false.

use egg::{Analysis, DidMerge, EGraph, Id};

use super::graph::{BooleanNode, ListKind};
use crate::logic::{Form, Memo, Prop, Store};
use crate::simplify::range::Range;

/// Ranges of some forms. `None` says that there is no such point at all.
type Ranges = Option<Vec<(Form, Range)>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Knowledge {
    /// Indexed by the class's truth.
    ranges: [Ranges; 2],
}

impl Knowledge {
    const NOTHING: Knowledge = Knowledge { ranges: [Some(Vec::new()), Some(Vec::new())] };

    pub fn constant(&self) -> Option<bool> {
        self.ranges.iter().position(Option::is_none).map(|impossible| impossible == 0)
    }

    /// Whether this class can be seen never to be `own` while `other` is `theirs`.
    pub fn excludes(&self, own: bool, other: &Knowledge, theirs: bool) -> bool {
        let (Some(left), Some(right)) = (&self.ranges[usize::from(own)], &other.ranges[usize::from(theirs)])
        else {
            return true;
        };
        left.iter().any(|(form, a)| right.iter().any(|(same, b)| form == same && a.meet(b).is_empty()))
    }
}

fn meet(left: Ranges, right: &Ranges) -> Ranges {
    let mut both = left?;
    for (form, range) in right.as_ref()? {
        match both.binary_search_by_key(form, |entry| entry.0) {
            Ok(at) => both[at].1 = Some(both[at].1.meet(range)).filter(|range| !range.is_empty())?,
            Err(at) => both.insert(at, (*form, range.clone())),
        }
    }
    Some(both)
}

fn join(left: Ranges, right: &Ranges) -> Ranges {
    let (Some(left), Some(right)) = (&left, right) else { return left.or_else(|| right.clone()) };
    let joined = |(form, range): &(Form, Range)| {
        Some((*form, right.iter().find(|other| other.0 == *form)?.1.join(range)))
    };
    Some(left.iter().filter_map(joined).filter(|(_, range)| *range != Range::default()).collect())
}

/// Holds what each leaf says, because egg's `make` cannot see the store.
#[derive(Default)]
pub(super) struct Arithmetic(Memo<Prop, Knowledge>);

impl Arithmetic {
    pub fn learn(&mut self, store: &Store, literal: Prop) {
        let Some(form) = store.node(literal).form() else { return };
        let ranges = [!literal, literal].map(|side| {
            let mut range = Range::default();
            Some(if range.narrow(store, side) { vec![(form, range)] } else { Vec::new() })
        });
        self.0.insert(literal, Knowledge { ranges });
    }
}

impl Analysis<BooleanNode> for Arithmetic {
    type Data = Knowledge;

    fn make(egraph: &mut EGraph<BooleanNode, Arithmetic>, node: &BooleanNode, _: Id) -> Knowledge {
        let of = |id: &Id, truth: bool| &egraph[*id].data.ranges[usize::from(truth)];
        let ranges = [false, true].map(|truth| match node {
            BooleanNode::Leaf(literal) if *literal == Prop::constant(!truth) => None,
            BooleanNode::Leaf(literal) => {
                egraph.analysis.0.get(literal).unwrap_or(&Knowledge::NOTHING).ranges[usize::from(truth)]
                    .clone()
            }
            BooleanNode::Not(id) => of(id, !truth).clone(),
            BooleanNode::List(gate, ids) if truth == (*gate == ListKind::And) => {
                ids.iter().try_fold(Vec::new(), |all, id| meet(Some(all), of(id, truth)))
            }
            BooleanNode::List(_, ids) => ids.iter().fold(None, |any, id| join(any, of(id, truth))),
            BooleanNode::Ite([_, then, otherwise]) => join(of(then, truth).clone(), of(otherwise, truth)),
            BooleanNode::Iff(_) => Some(Vec::new()),
        });
        Knowledge { ranges }
    }

    fn merge(&mut self, kept: &mut Knowledge, other: Knowledge) -> DidMerge {
        let both =
            Knowledge { ranges: [0, 1].map(|truth| meet(kept.ranges[truth].clone(), &other.ranges[truth])) };
        let changed = DidMerge(both != *kept, both != other);
        *kept = both;
        changed
    }

    fn modify(egraph: &mut EGraph<BooleanNode, Arithmetic>, id: Id) {
        if let Some(truth) = egraph[id].data.constant() {
            let constant = egraph.add(BooleanNode::Leaf(Prop::constant(truth)));
            egraph.union(id, constant);
        }
    }
}
