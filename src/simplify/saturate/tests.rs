//! Every rule is sound, whether or not extraction would choose what it makes.

use egg::{Id, Language};
use fastrand::Rng;

use super::graph::{BooleanNode, Graph, ListKind};
use super::*;
use crate::logic::random::{model_at, points, variables};
use crate::logic::{Evaluator, Linear, Memo, Var};
use crate::number::Int;

/// Few distinct literals, so that the rules find their patterns.
fn dense_formula(store: &mut Store, rng: &mut Rng, vars: &[Var], depth: u32) -> Prop {
    let (x, y) = (Linear::var(vars[0]), Linear::var(vars[1]));
    let formula = match (depth, rng.u8(0..7)) {
        (0, 0 | 1) => store.non_positive(x.plus(rng.i64(-2..2))),
        (0, 2) => store.zero(x.plus(rng.i64(-3..3))),
        (0, 3) => store.divisible(&Int::from(rng.i64(2..5)), x.plus(rng.i64(0..3))),
        (0, 4) => {
            let half = store.floor(&x.plus(rng.i64(0..2)), &Int::from(2));
            store.at_most(&half.scaled(&Int::from(3)), &y)
        }
        (0, 5) if rng.bool() => {
            let congruence =
                store.divisible(&Int::from(rng.i64(2..7)), x.add_scaled(&Int::from(rng.i64(-3..4)), &y));
            let parts = [
                store.non_positive(y.clone().plus(-1)),
                store.non_positive((-y).plus(rng.i64(-2..1))),
                congruence,
            ];
            store.and(parts)
        }
        (0, _) => store.zero(y.plus(rng.i64(0..2))),
        _ => {
            let depths: Vec<u32> =
                (0..rng.u8(2..4)).map(|_| depth - rng.u32(1..=depth).min(rng.u32(1..=depth))).collect();
            let operands: Vec<Prop> =
                depths.into_iter().map(|depth| dense_formula(store, rng, vars, depth)).collect();
            store.and(operands)
        }
    };
    formula.negate_if(rng.u8(0..4) < if depth == 0 { 2 } else { 3 })
}

/// Whether all nodes of each class have the same truth at `point`.
fn is_consistent(store: &Store, graph: &Graph, point: &mut Evaluator) -> bool {
    let mut truths: Memo<Id, bool> = Memo::default();
    loop {
        let known = truths.len();
        for (class, node) in
            graph.egraph.classes().flat_map(|class| class.iter().map(|node| (class.id, node)))
        {
            let Some(below): Option<Vec<bool>> =
                node.children().iter().map(|id| truths.get(id).copied()).collect()
            else {
                continue;
            };
            let truth = match node {
                BooleanNode::Leaf(literal) => point.holds(store, *literal),
                BooleanNode::Not(_) => !below[0],
                BooleanNode::List(ListKind::And, _) => !below.contains(&false),
                BooleanNode::List(ListKind::Or, _) => below.contains(&true),
                BooleanNode::Iff(_) => below[0] == below[1],
                BooleanNode::Ite(_) => below[if below[0] { 1 } else { 2 }],
            };
            if *truths.entry(class).or_insert(truth) != truth {
                return false;
            }
        }
        if truths.len() == known {
            return true;
        }
    }
}

#[test]
fn each_rule_fires_and_is_sound() {
    for (index, rule) in rules::ALL.into_iter().enumerate() {
        let mut fired = 0;
        for seed in 0..300 {
            let (mut store, mut graph) = (Store::default(), Graph::default());
            let vars = variables(&mut store, 2);
            let formula = dense_formula(&mut store, &mut Rng::with_seed(seed), &vars, 2);
            graph.import(&store, formula).unwrap();
            if graph.apply(&mut store, &[rule], usize::MAX).unwrap() {
                fired += 1;
                graph.rebuild();
                for point in points(2, 4) {
                    assert!(
                        is_consistent(&store, &graph, &mut Evaluator::new(model_at(&vars, &point))),
                        "rule {index}, seed {seed}"
                    );
                }
            }
        }
        assert!(fired > 0, "rule {index}");
    }
}

#[test]
fn all_rules_together_keep_the_meaning_and_shorten() {
    let (mut before, mut after) = (0, 0);
    for seed in 0..if cfg!(debug_assertions) { 150 } else { 20_000 } {
        let mut store = Store::default();
        let vars = variables(&mut store, 2);
        let formula = dense_formula(&mut store, &mut Rng::with_seed(seed), &vars, 3);
        let result = saturate(&mut store, formula, Vocabulary::Floors, u64::MAX).unwrap();
        before += store.length(formula).unwrap();
        after += store.length(result).unwrap();
        for point in points(2, 5).iter().map(|point| model_at(&vars, point)) {
            assert_eq!(point.satisfies(&store, result), point.satisfies(&store, formula), "seed {seed}");
        }
    }
    assert!(4 * after < 3 * before, "{after} of {before}");
}
