//! Equality saturation with egg, on the disjunctions and their duals.
//!
//! Literals are leaves, so sums stay canonical, and connectives are flat sorted lists, so there is no
//! rule for associativity or commutativity. The loop is ours: it counts ticks where egg's `Runner`
//! reads the clock, and it names nothing, since egg never frees a `Symbol`.

mod arithmetic;
mod extract;
mod graph;
mod knowledge;
mod rules;
#[cfg(test)]
mod tests;

use graph::Graph;
use rules::Rule;

use super::goal::Vocabulary;
use crate::logic::{Limited, Node, Prop, Store};
use crate::tuning::tuning;

/// Beyond this size the pairwise rules cost more than the allowance.
const LARGEST: usize = 2_000;

/// The shortest equivalent that the rules lead to within about `ticks`. Extraction is greedy about
/// sharing, so that may be longer than `formula`.
pub(super) fn saturate(
    store: &mut Store,
    formula: Prop,
    vocabulary: Vocabulary,
    ticks: u64,
) -> Limited<Prop> {
    let rules = match useful_rules(store, formula) {
        [without_floors @ .., _] if vocabulary == Vocabulary::Linear => without_floors,
        rules => rules,
    };
    if rules.is_empty() || store.size(formula)? > LARGEST {
        return Ok(formula);
    }
    saturate_with(store, formula, rules, ticks)
}

/// A flat list of literals needs only the arithmetic rules, and those only for a congruence or for
/// three literals on one form.
fn useful_rules(store: &Store, formula: Prop) -> &'static [Rule] {
    let operands = store.node(formula).operands();
    if operands.iter().any(|&operand| !store.is_literal(operand)) {
        return &rules::ALL;
    }
    let mut forms: Vec<_> = operands.iter().filter_map(|&operand| store.node(operand).form()).collect();
    forms.sort_unstable();
    let has_congruence =
        operands.iter().any(|&operand| matches!(store.node(operand), Node::Congruent { .. }));
    if has_congruence || forms.windows(3).any(|run| run[0] == run[2]) {
        &rules::ALL[rules::FIRST_ARITHMETIC..]
    } else {
        &[]
    }
}

fn saturate_with(store: &mut Store, formula: Prop, rules: &[Rule], ticks: u64) -> Limited<Prop> {
    let mut graph = Graph::default();
    let root = graph.import(store, formula)?;
    let most_nodes = tuning().simplify.saturation_growth * graph.node_count();
    store.attempt(ticks, |store| {
        for _ in 0..tuning().simplify.saturation_rounds {
            if !graph.apply(store, rules, most_nodes)? {
                break;
            }
        }
        Ok(())
    })?;
    graph.rebuild();
    extract::smallest(store, &graph, root)
}
