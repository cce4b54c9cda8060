//! Every method, approximation and solver against brute force.

use crate::eliminate::*;
use crate::logic::random::{Generator, Term, Tree, model_at, points, variables, within_box};
use crate::logic::{Limited, Linear, Prop, Signature, Store};
use crate::number::Int;
use crate::solve::Procedure;

/// A classical method may be hopeless on a random formula. A test skips what takes longer than this.
const TICKS: u64 = 100_000;

/// Runs `transform` on seeded formulas, and `check` on the truth of its result and of the formula.
fn compare(
    seeds: std::ops::Range<u64>,
    quantifiers: usize,
    transform: impl Fn(&mut Store, Prop) -> Limited<Prop>,
    check: impl Fn(bool, bool) -> bool,
) {
    let mut skipped = 0;
    for seed in seeds.clone() {
        let mut generator = Generator { quantifiers, huge: seed % 16 == 0, ..Generator::new(seed) };
        let tree = generator.tree(2, 1 + u32::from(seed % 3 == 0));
        let mut store = Store::default();
        let vars = variables(&mut store, 2);
        let formula = tree.build(&mut store, &vars);
        let Some(result) = store.attempt(TICKS, |store| transform(store, formula)).unwrap() else {
            skipped += 1;
            continue;
        };
        assert!(!store.is_quantified(result), "seed {seed}");
        for point in points(2, 2) {
            let truth = model_at(&vars, &point).satisfies(&store, result);
            assert!(check(truth, tree.holds(&point)), "seed {seed} at {point:?}");
        }
    }
    assert!(skipped * 5 < seeds.count(), "{skipped} formulas were skipped");
}

#[test]
fn each_method_agrees_with_brute_force() {
    for method in [Method::Cooper, Method::WeakCooper, Method::Omega, Method::Projection] {
        let eliminate =
            |store: &mut Store, formula| method.remove_quantifiers(store, formula, &mut Trace::default());
        compare(0..200, 2, eliminate, |ours, truth| ours == truth);
    }
}

#[test]
fn unexpanded_weak_cooper_is_equivalent() {
    let eliminate = |store: &mut Store, formula| {
        let bounded = bound_quantifiers(store, formula, &mut Trace::default())?;
        Method::Auto.remove_quantifiers(store, bounded, &mut Trace::default())
    };
    compare(200..400, 2, eliminate, |ours, truth| ours == truth);
}

#[test]
fn approximations_are_sound_under_negation_and_alternation() {
    for side in [Approximation::Over, Approximation::Under] {
        let is_sound = |ours, truth| if side == Approximation::Over { ours >= truth } else { ours <= truth };
        compare(
            400..550,
            3,
            |store, formula| approximate(store, formula, side, &mut Trace::default()),
            is_sound,
        );
        compare(400..550, 3, |store, formula| crude_bound(store, formula, side), is_sound);
    }
}

#[test]
fn a_pure_form_is_equivalent_and_has_no_floor_and_no_ite() {
    for seed in 0..400 {
        let mut generator = Generator::new(seed);
        let nested = Tree::AtMost(generator.term(2, 3), Term::Mod(Box::new(generator.term(2, 1)), 20));
        let tree = if seed % 4 == 0 { nested } else { generator.tree(2, 1) };
        let mut store = Store::default();
        let vars = variables(&mut store, 2);
        let formula = tree.build(&mut store, &vars);
        let pure = purify(&mut store, formula).unwrap().unwrap();
        assert!(!store.signature(pure).meets(Signature::FLOOR | Signature::ITE), "seed {seed}");
        for point in points(2, 4) {
            assert_eq!(model_at(&vars, &point).satisfies(&store, pure), tree.holds(&point), "seed {seed}");
        }
    }
}

#[test]
fn a_large_modulus_is_refused_only_where_its_quotient_is_free() {
    let mut store = Store::default();
    let vars = variables(&mut store, 2);
    let (word, [x, y]) = (Int::from(1_i64 << 32), [vars[0], vars[1]].map(Linear::var));
    let wrapped = store.modulo(&x, &word);
    let free = store.at_most(&wrapped, &y);
    let refusal = purify(&mut store, free).unwrap();
    assert!(matches!(refusal, Err(TooManyCases::Remainders { divisor, .. }) if divisor == word));
    let parts = [free, within_box(&mut store, &vars[..1])];
    let narrow = store.and(parts);
    let pure = purify(&mut store, narrow).unwrap().unwrap();
    assert!(store.size(pure).unwrap() < 20);
    for point in [[-1, 5], [-1, (1 << 32) - 1], [2, 2], [2, 1], [4, 9]] {
        let model = model_at(&vars, &point);
        assert_eq!(model.satisfies(&store, pure), model.satisfies(&store, narrow));
    }
}

#[test]
fn each_solver_agrees_with_brute_force() {
    for seed in 0..300 {
        let tree = Generator::new(seed).tree(3, 2);
        let mut store = Store::default();
        let vars = variables(&mut store, 3);
        let parts = [tree.build(&mut store, &vars), within_box(&mut store, &vars)];
        let formula = store.and(parts);
        let expected = points(3, 3).iter().any(|point| tree.holds(point));
        for procedure in [Procedure::Omega, Procedure::Cutsat] {
            assert_eq!(procedure.satisfy(&mut store, formula).unwrap().is_some(), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_second_opinion_shares_no_technique_with_the_first() {
    let mut store = Store::default();
    let vars = variables(&mut store, 1);
    let formula = Tree::Exists(Box::new(Tree::AtMost(Term::Var(0), Term::Var(1)))).build(&mut store, &vars);
    for first in [Method::Auto, Method::Cooper, Method::WeakCooper, Method::Omega, Method::Projection] {
        let (second, result) = second_opinion(&mut store, formula, first).unwrap();
        let by_cubes = |method| matches!(method, Method::Omega | Method::WeakCooper);
        assert!(second != first && !(by_cubes(first) && by_cubes(second)));
        assert!(first != Method::Auto || by_cubes(second));
        assert_eq!([3, 4].map(|value| model_at(&vars, &[value]).satisfies(&store, result)), [true, false]);
    }
}
