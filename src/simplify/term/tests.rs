use super::*;
use crate::logic::Evaluator;
use crate::logic::random::{self, BOX, Generator, model_at, points, rounds, variables, with_random_cutoffs};
use crate::syntax::infix::{read_formula, read_term};
use crate::tuning::tuned;

/// Adds minima, maxima and shared parts, which the general generator hardly ever makes.
fn nest(generator: &mut Generator, depth: u32) -> random::Term {
    use random::{Term, Tree};
    if depth == 0 {
        return generator.term(2, 1);
    }
    let [left, right] = [(); 2].map(|()| nest(generator, depth - 1));
    let divisor = generator.rng.i64(2..=8);
    let ordered = Box::new(Tree::AtMost(left.clone(), right.clone()));
    match generator.rng.u8(0..6) {
        0 => Term::Ite(ordered, left.into(), right.into()),
        1 => Term::Ite(ordered, right.into(), left.into()),
        2 => Term::Sum(vec![(1, left), (generator.rng.i64(-4..=4), right)]),
        3 => {
            Term::Div(Term::Sum(vec![(divisor, left), (1, right)]).into(), divisor * generator.rng.i64(1..=3))
        }
        4 => Term::Sum(vec![
            (1, Term::Mod(left.clone().into(), divisor)),
            (3, Term::Div(left.into(), divisor)),
        ]),
        _ => Term::Ite(generator.tree(2, 1).into(), left.into(), right.into()),
    }
}

/// Checks one generated term at every point of a box, and says whether it got shorter.
fn check(seed: u64) -> bool {
    let mut store = Store::default();
    let vars = variables(&mut store, 2);
    let mut generator = Generator { huge: seed.is_multiple_of(11), ..Generator::new(seed) };
    let tree = if seed.is_multiple_of(2) { generator.term(2, 3) } else { nest(&mut generator, 2) };
    let assumed = seed.is_multiple_of(3).then(|| generator.tree(2, 1));
    let is_boxed = seed % 5 < 3;
    let term = tree.build(&mut store, &vars);
    let bounds = if is_boxed { random::within_box(&mut store, &vars) } else { Prop::TRUE };
    let care = assumed.as_ref().map_or(Prop::TRUE, |assumed| assumed.build(&mut store, &vars));
    let care = store.and([bounds, care]);
    let effort = if seed.is_multiple_of(7) { Effort::Fast } else { Effort::Normal };
    let answer = simplify_term(&mut store, &term, care, effort).unwrap();
    for point in points(2, if is_boxed { BOX } else { 3 * BOX }) {
        if assumed.as_ref().is_none_or(|assumed| assumed.holds(&point)) {
            let value = Evaluator::new(model_at(&vars, &point)).value(&store, &answer);
            assert_eq!(*value.to_big(), tree.value(&point), "seed {seed} at {point:?}");
        }
    }
    let known = parts::vars_below(&store, &term).unwrap();
    let vars = parts::vars_below(&store, &answer).unwrap();
    assert!(vars.iter().all(|var| known.contains(var) || !store.is_plain(*var)), "seed {seed}");
    let [before, after] = [&term, &answer].map(|term| store.term_length(term).unwrap());
    assert!(after <= before, "seed {seed}");
    after < before
}

#[test]
fn an_answer_agrees_with_brute_force_and_is_often_shorter() {
    let seeds = rounds(90);
    let shorter = seeds.clone().filter(|&seed| check(seed)).count();
    assert!(6 * shorter > seeds.count(), "only {shorter} got shorter");
}

#[test]
fn a_stage_may_be_cut_off_anywhere() {
    for seed in rounds(60) {
        with_random_cutoffs(seed, || check(1_000_000 + seed));
    }
}

fn length_of_answer(text: &str, assumption: &str) -> usize {
    let mut store = Store::default();
    let term = read_term(&mut store, text).unwrap();
    let care = read_formula(&mut store, assumption).unwrap();
    let answer = simplify_term(&mut store, &term, care, Effort::Normal).unwrap();
    store.term_length(&answer).unwrap()
}

#[test]
fn each_stage_finds_what_the_others_do_not() {
    for (switch, text, assumption, length) in [
        ("terms.hull=false", "x div 3 + (x + 1) div 3 + (x + 2) div 3", "true", 1),
        ("terms.branches=false", "if x <= y + 1 then y else x", "x != y + 1", 3),
        ("terms.saturation=false", "max(-(x div 16), -(y div 16))", "true", 6),
        ("terms.saturation=false", "(171*x) div 512", "0 <= x <= 255", 3),
    ] {
        assert_eq!(length_of_answer(text, assumption), length, "{text}");
        assert!(tuned(switch, || length_of_answer(text, assumption)) > length, "{text} with {switch}");
    }
}

#[test]
fn a_grid_refutes_an_identity_that_fails_late_in_its_period() {
    for (text, is_zero) in [
        ("x div 2 + (x + 1) div 2 - x", true),
        ("(3*(x div 5) + y) div 7 - (3*((x + 35) div 5) + y) div 7 + 3", true),
        ("(x + 1) div 60 - x div 60", false),
        ("x div 60", false),
        ("(2*(x div 5) + 1) div 21 - (2*(x div 5)) div 21", false),
    ] {
        let mut store = Store::default();
        let term = read_term(&mut store, text).unwrap();
        let domain: Vec<_> = store.named_vars().map(|var| (var, Default::default())).collect();
        let grid = periods::Grid::of(&store, &term, &domain).unwrap().unwrap();
        assert_eq!(grid.is_zero(&store, &term).unwrap(), is_zero, "{text}");
    }
}
