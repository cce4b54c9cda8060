//! Reads a short formula out of the e-graph, counting a shared subformula once.
//!
//! First each class gets its cheapest tree, by Knuth's form of Dijkstra's algorithm. The order in which
//! classes settle is then a topological order for later choices, so none can make a cycle. Second, each
//! class in use tries its other nodes, paying only for what nothing else uses ("area recovery" in
//! technology mapping).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use egg::{Id, Language};

use super::graph::{BooleanNode, Graph, ListKind};
use crate::logic::{Limited, Map, Memo, Prop, Store, deep};

struct ChosenNode<'a> {
    node: &'a BooleanNode,
    tree_cost: usize,
    users: usize,
}

/// The classes in the order in which they settled.
struct Choices<'a>(Map<Id, ChosenNode<'a>>);

pub(super) fn smallest(store: &mut Store, graph: &Graph, root: Id) -> Limited<Prop> {
    let root = graph.egraph.find(root);
    let mut choices = cheapest_trees(store, graph)?;
    choices.claim(store, root)?;
    for rank in (0..choices.0.len()).rev() {
        let Some((&class, ChosenNode { node: current, users: 1.., .. })) = choices.0.get_index(rank) else {
            continue;
        };
        let mut best = (usize::MAX, *current);
        let is_earlier = |child: &Id| choices.0.get_index_of(child) < Some(rank);
        let candidates: Vec<&BooleanNode> =
            graph.egraph[class].iter().filter(|node| node.children().iter().all(is_earlier)).collect();
        if candidates.len() > 1 {
            choices.release_node(best.1);
            for node in candidates {
                best = best.min((choices.claim_node(store, node)?, node));
                choices.release_node(node);
            }
            choices.claim_node(store, best.1)?;
            choices.0[rank].node = best.1;
        }
    }
    let mut formulas: Memo<Id, Prop> = Memo::default();
    for (&class, choice) in choices.0.iter().filter(|(_, choice)| choice.users > 0) {
        let formula = match choice.node {
            BooleanNode::Leaf(literal) => *literal,
            BooleanNode::Not(id) => !formulas[id],
            BooleanNode::List(ListKind::And, ids) => store.and(ids.iter().map(|id| formulas[id])),
            BooleanNode::List(ListKind::Or, ids) => store.or(ids.iter().map(|id| formulas[id])),
            BooleanNode::Iff([left, right]) => store.iff(formulas[left], formulas[right]),
            BooleanNode::Ite([condition, then, otherwise]) => {
                store.ite(formulas[condition], formulas[then], formulas[otherwise])
            }
        };
        formulas.insert(class, formula);
    }
    Ok(formulas[&root])
}

/// What a node adds to `Store::length`, beyond the 1 that each use of it costs: for a connective its
/// operators, and one for each operand but the first.
fn own_cost(store: &Store, node: &BooleanNode) -> Limited<usize> {
    Ok(match node {
        BooleanNode::Leaf(literal) => store.length(*literal)? - 1,
        _ => 2 * (node.len() - 1),
    })
}

fn cheapest_trees<'a>(store: &Store, graph: &'a Graph) -> Limited<Choices<'a>> {
    let nodes: Vec<(Id, &BooleanNode)> =
        graph.egraph.classes().flat_map(|class| class.iter().map(|node| (class.id, node))).collect();
    let mut waiting: Vec<usize> = nodes.iter().map(|(_, node)| node.len()).collect();
    let (mut parents, mut ready) = (Memo::<Id, Vec<usize>>::default(), BinaryHeap::new());
    for (index, &(class, node)) in nodes.iter().enumerate() {
        node.for_each(|child| parents.entry(child).or_default().push(index));
        if node.is_leaf() {
            ready.push(Reverse((own_cost(store, node)?, class, node)));
        }
    }
    let mut settled: Map<Id, ChosenNode> = Map::default();
    while let Some(Reverse((tree_cost, class, node))) = ready.pop() {
        store.tick(10)?;
        if settled.contains_key(&class) {
            continue;
        }
        settled.insert(class, ChosenNode { node, tree_cost, users: 0 });
        for &index in parents.get(&class).into_iter().flatten() {
            waiting[index] -= 1;
            if waiting[index] == 0 {
                let (class, node) = nodes[index];
                let cost = node
                    .fold(own_cost(store, node)?, |sum, child| sum.saturating_add(settled[&child].tree_cost));
                ready.push(Reverse((cost, class, node)));
            }
        }
    }
    Ok(Choices(settled))
}

impl Choices<'_> {
    /// Adds a user to `class`, and returns the cost of what thereby comes into use.
    fn claim(&mut self, store: &Store, class: Id) -> Limited<usize> {
        let choice = &mut self.0[&class];
        choice.users += 1;
        match (choice.users, choice.node) {
            (1, BooleanNode::Leaf(_)) => Ok(choice.tree_cost),
            (1, node) => deep(|| self.claim_node(store, node)),
            _ => Ok(0),
        }
    }

    fn claim_node(&mut self, store: &Store, node: &BooleanNode) -> Limited<usize> {
        store.tick(2 * node.len())?;
        node.children()
            .iter()
            .try_fold(own_cost(store, node)?, |sum, &child| Ok(sum + self.claim(store, child)?))
    }

    fn release_node(&mut self, node: &BooleanNode) {
        for child in node.children() {
            let choice = &mut self.0[child];
            choice.users -= 1;
            let below = choice.node;
            if choice.users == 0 {
                deep(|| self.release_node(below));
            }
        }
    }
}
