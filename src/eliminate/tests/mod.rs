//! Elimination against brute force over a box, and against the solver where nothing is bounded.

mod derivations;
mod methods;
mod techniques;

use super::*;
use crate::logic::random::{Generator, Tree, model_at, points, rounds, variables};
use crate::logic::{Evaluator, Linear, Model, Prop, Store, Substitution};
use crate::number::Int;
use crate::solve::satisfy;

#[test]
fn agrees_with_brute_force_under_alternation() {
    for seed in rounds(150) {
        let tree = Generator { quantifiers: 3, huge: seed % 4 == 0, ..Generator::new(seed) }.tree(2, 2);
        let mut store = Store::default();
        let vars = variables(&mut store, 2);
        let formula = tree.build(&mut store, &vars);
        let answer = remove_quantifiers(&mut store, formula, &mut Trace::default()).unwrap();
        assert!(store.free_vars(answer).unwrap().iter().all(|var| vars.contains(var)), "seed {seed}");
        for point in points(2, 2) {
            assert_eq!(model_at(&vars, &point).satisfies(&store, answer), tree.holds(&point), "seed {seed}");
        }
        match decide(&mut store, formula).unwrap() {
            Some(model) => assert!(model.satisfies(&store, answer), "seed {seed}"),
            None => assert!(points(2, 2).iter().all(|point| !tree.holds(point)), "seed {seed}"),
        }
    }
}

/// A conjunction of `rows` inequalities with coefficients up to 7, and some congruences.
fn random_cube(
    generator: &mut Generator,
    store: &mut Store,
    vars: &[crate::logic::Var],
    rows: usize,
) -> Prop {
    let rng = &mut generator.rng;
    let mut literals = Vec::new();
    for _ in 0..rows {
        let terms: Vec<_> =
            vars.iter().map(|&var| (var, Int::from(rng.i64(-7..=7) * rng.i64(0..3).min(1)))).collect();
        let term = Linear::new(terms, Int::from(rng.i64(-20..=10)));
        match rng.u8(0..10) {
            0 => literals.push(store.zero(term).negate_if(rng.bool())),
            1 => literals.push(store.divisible(&Int::from(rng.i64(2..9)), term).negate_if(rng.bool())),
            2..=4 => literals
                .extend([store.non_positive((-&term).plus(-rng.i64(0..30))), store.non_positive(term)]),
            _ => literals.push(store.non_positive(term)),
        }
    }
    store.and(literals)
}

fn pinned(store: &mut Store, formula: Prop, model: &Model) -> Prop {
    let mut pins = Substitution::default();
    model.iter().for_each(|(var, value)| pins.set_int(var, Linear::constant(value.clone())));
    pins.apply(store, formula).unwrap()
}

#[test]
fn unbounded_projections_agree_with_the_solver_at_each_point() {
    for seed in rounds(100) {
        let (mut store, mut generator) = (Store::default(), Generator::new(seed));
        let vars = variables(&mut store, 4);
        let body = if seed % 2 == 0 {
            random_cube(&mut generator, &mut store, &vars, 3)
        } else {
            generator.tree(4, 2).build(&mut store, &vars)
        };
        let answer =
            strategy::exists(&mut store, &vars[2..], body, Prop::TRUE, &mut Trace::default()).unwrap();
        for point in
            points(2, 1).iter().map(|point| model_at(&vars, &[7 * point[0] + point[1], 3 * point[1]]))
        {
            let instance = pinned(&mut store, body, &point);
            assert_eq!(
                point.satisfies(&store, answer),
                satisfy(&mut store, instance).unwrap().is_some(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_witness_satisfies_the_formula_at_its_point() {
    for seed in rounds(200) {
        let (mut store, mut generator) = (Store::default(), Generator::new(seed));
        let vars = variables(&mut store, 5);
        let body = random_cube(&mut generator, &mut store, &vars, 4);
        let Some(mut model) = satisfy(&mut store, body).unwrap() else { continue };
        let mut point = Evaluator::new(model.clone());
        let terms = witness_at(&mut store, &vars[2..], body, &mut point).unwrap();
        for (&var, term) in vars[2..].iter().zip(&terms) {
            let atom = store.zero(term.clone());
            assert!(
                store.free_vars(atom).unwrap().iter().all(|free| vars[..2].contains(free)),
                "seed {seed}"
            );
            model.set(var, point.value(&store, term));
        }
        assert!(model.satisfies(&store, body), "seed {seed}");
    }
}

#[test]
fn a_block_that_occurs_in_both_signs_is_opened_apart_from_itself() {
    for seed in rounds(60) {
        let mut store = Store::default();
        let vars = variables(&mut store, 2);
        let mut generator = Generator { quantifiers: 2, ..Generator::new(seed) };
        let shared = Tree::Exists(Box::new(generator.tree(3, 2))).build(&mut store, &vars);
        let guard = generator.tree(2, 0).build(&mut store, &vars);
        let cases = [store.and([guard, shared]), store.and([!guard, !shared])];
        let formula = store.or(cases);
        let (opened, body) = open_existentials(&mut store, formula).unwrap();
        let closed = store.exists(&opened, body);
        let [before, after] =
            [formula, closed].map(|p| remove_quantifiers(&mut store, p, &mut Trace::default()).unwrap());
        let differ = !store.iff(before, after);
        assert_eq!(satisfy(&mut store, differ).unwrap(), None, "seed {seed}");
    }
}

#[test]
fn under_an_assumption_the_result_is_exact_where_that_holds() {
    for seed in rounds(100) {
        let tree = Generator { quantifiers: 2, ..Generator::new(seed) }.tree(2, 2);
        let assumed = Generator::new(!seed).tree(2, u32::from(seed % 2 == 0));
        let mut store = Store::default();
        let vars = variables(&mut store, 2);
        let [formula, given] = [&tree, &assumed].map(|tree| tree.build(&mut store, &vars));
        let answer =
            Method::Auto.remove_quantifiers_given(&mut store, formula, given, &mut Trace::default()).unwrap();
        for point in points(2, 2).into_iter().filter(|point| assumed.holds(point)) {
            assert_eq!(model_at(&vars, &point).satisfies(&store, answer), tree.holds(&point), "seed {seed}");
        }
    }
}
