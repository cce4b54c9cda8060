//! The e-graph: its language, and constructors that keep nodes canonical.

use egg::{EGraph, Id, Language};

use super::knowledge::{Arithmetic, Knowledge};
use super::rules::Rule;
use crate::logic::{Limited, Memo, Node, Prop, Seen, Store, deep};

/// What adding or matching one e-node costs.
const TICKS_PER_NODE: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum ListKind {
    And,
    Or,
}

impl ListKind {
    pub fn dual(self) -> ListKind {
        if self == ListKind::And { ListKind::Or } else { ListKind::And }
    }

    /// The value of an operand that decides the gate.
    pub fn absorbing(self) -> bool {
        self == ListKind::Or
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum BooleanNode {
    /// A literal or a constant.
    Leaf(Prop),
    /// Joins a subformula that occurs in both signs to its negation, so that it counts once.
    Not(Id),
    List(ListKind, Vec<Id>),
    Iff([Id; 2]),
    Ite([Id; 3]),
}

impl Language for BooleanNode {
    type Discriminant = std::mem::Discriminant<BooleanNode>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(self)
    }

    fn matches(&self, other: &BooleanNode) -> bool {
        match (self, other) {
            (BooleanNode::Leaf(a), BooleanNode::Leaf(b)) => a == b,
            (BooleanNode::List(a, left), BooleanNode::List(b, right)) => a == b && left.len() == right.len(),
            _ => self.discriminant() == other.discriminant(),
        }
    }

    fn children(&self) -> &[Id] {
        match self {
            BooleanNode::Leaf(_) => &[],
            BooleanNode::Not(id) => std::slice::from_ref(id),
            BooleanNode::List(_, ids) => ids,
            BooleanNode::Iff(ids) => ids,
            BooleanNode::Ite(ids) => ids,
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            BooleanNode::Leaf(_) => &mut [],
            BooleanNode::Not(id) => std::slice::from_mut(id),
            BooleanNode::List(_, ids) => ids,
            BooleanNode::Iff(ids) => ids,
            BooleanNode::Ite(ids) => ids,
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub egraph: EGraph<BooleanNode, Arithmetic>,
    /// The class of each formula that was imported.
    classes: Memo<Prop, Id>,
    /// Lists that the rules have seen.
    rewritten: Seen<(ListKind, Vec<Id>)>,
}

impl Graph {
    pub fn node_count(&self) -> usize {
        self.egraph.total_size()
    }

    pub fn rebuild(&mut self) {
        crate::simplify::term::rebuild(&mut self.egraph);
    }

    /// Adds `formula` in negation normal form.
    pub fn import(&mut self, store: &Store, formula: Prop) -> Limited<Id> {
        if let Some(&id) = self.classes.get(&formula) {
            return Ok(self.egraph.find(id));
        }
        store.tick(TICKS_PER_NODE)?;
        let mut below =
            |operand: Prop, negated: bool| deep(|| self.import(store, operand.negate_if(negated)));
        let negated = formula.is_negated();
        let id = match *store.node(formula) {
            Node::And(ref operands) => {
                let operands: Limited<Vec<Id>> =
                    operands.iter().map(|&operand| below(operand, negated)).collect();
                self.list(if negated { ListKind::Or } else { ListKind::And }, operands?)
            }
            Node::Iff([left, right]) => {
                let sides = [below(left, false)?, below(right, negated)?];
                self.egraph.add(BooleanNode::Iff(sides))
            }
            Node::Ite([condition, then, otherwise]) => {
                let operands = [below(condition, false)?, below(then, negated)?, below(otherwise, negated)?];
                self.egraph.add(BooleanNode::Ite(operands))
            }
            _ => {
                self.egraph.analysis.learn(store, formula);
                self.egraph.add(BooleanNode::Leaf(formula))
            }
        };
        self.classes.insert(formula, id);
        if let Some(&opposite) = self.classes.get(&!formula).filter(|_| !store.is_literal(formula)) {
            for (own, other) in [(id, opposite), (opposite, id)] {
                let negation = self.egraph.add(BooleanNode::Not(other));
                self.egraph.union(own, negation);
            }
        }
        Ok(self.egraph.find(id))
    }

    pub fn constant(&mut self, value: bool) -> Id {
        self.egraph.add(BooleanNode::Leaf(Prop::constant(value)))
    }

    pub fn list(&mut self, gate: ListKind, mut operands: Vec<Id>) -> Id {
        if operands.iter().any(|&id| self.knowledge(id).constant() == Some(gate.absorbing())) {
            return self.constant(gate.absorbing());
        }
        operands.retain(|&id| self.knowledge(id).constant().is_none());
        operands.iter_mut().for_each(|id| *id = self.egraph.find(*id));
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => self.constant(!gate.absorbing()),
            [only] => only,
            _ => self.egraph.add(BooleanNode::List(gate, operands)),
        }
    }

    pub fn knowledge(&self, id: Id) -> &Knowledge {
        &self.egraph[id].data
    }

    pub fn leaf(&self, id: Id) -> Option<Prop> {
        self.egraph[id]
            .iter()
            .find_map(|node| if let BooleanNode::Leaf(literal) = node { Some(*literal) } else { None })
    }

    /// The class as a list of this gate: its shortest such node, or else the class alone.
    pub fn operands(&self, gate: ListKind, id: Id) -> Vec<Id> {
        let lists =
            self.egraph[id].iter().filter(|node| matches!(node, BooleanNode::List(own, _) if *own == gate));
        let canonical =
            |node: &BooleanNode| node.children().iter().map(|&child| self.egraph.find(child)).collect();
        let mut operands =
            lists.min_by_key(|node| node.len()).map_or_else(|| vec![self.egraph.find(id)], canonical);
        operands.sort_unstable();
        operands
    }

    pub fn are_opposite(&self, left: Id, right: Id) -> bool {
        if let Some((a, b)) = self.leaf(left).zip(self.leaf(right)) {
            return a == !b;
        }
        let right = self.egraph.find(right);
        self.egraph[left]
            .iter()
            .any(|node| matches!(node, BooleanNode::Not(inner) if self.egraph.find(*inner) == right))
    }

    /// Applies each rule to each new list. False once nothing changes or the graph is full.
    pub fn apply(&mut self, store: &mut Store, rules: &[Rule], most_nodes: usize) -> Limited<bool> {
        self.rebuild();
        let mut lists = Vec::new();
        for class in self.egraph.classes() {
            for node in class.iter() {
                if let BooleanNode::List(gate, operands) = node
                    && self.rewritten.insert((*gate, operands.clone()))
                {
                    lists.push((class.id, *gate, operands.clone()));
                }
            }
        }
        lists.sort_unstable();
        let mut changed = false;
        for (class, gate, operands) in lists {
            for rule in rules {
                store.tick(operands.len() * (operands.len() + TICKS_PER_NODE) / 4)?;
                for equal in rule(self, store, gate, &operands)? {
                    store.tick(3 * TICKS_PER_NODE)?;
                    changed |= self.egraph.union(class, equal);
                }
            }
            if self.node_count() > most_nodes {
                return Ok(false);
            }
        }
        Ok(changed)
    }
}
