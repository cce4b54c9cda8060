//! The stages that only a hard question reaches: that each pays, and that none changes an answer.

use fastrand::Rng;

use super::Problem;
use crate::logic::random::{BOX, Generator, Tree, points, variables, with_random_cutoffs, within_box};
use crate::logic::{Limited, Linear, Model, Prop, Store};
use crate::solve::preprocess::with_diagrams;
use crate::solve::{Procedure, Question, Solver, satisfy};
use crate::tuning::tuned;

const PROCEDURES: [Procedure; 4] =
    [Procedure::Auto, Procedure::BranchAndBound, Procedure::Omega, Procedure::Cutsat];

/// Settings under which every question counts as hard at once.
const ALL_HARD: &str = "solve.first_turn=1,solve.easy_conflicts=1,solve.conflicts_before_lemmas=2,\
    solve.stable_conflicts=3,solve.focused_conflicts=3,\
    solve.focused_restart_unit=1,solve.stable_restart_unit=1,solve.most_pairs_at_once=0";

/// The answer, which must take more than `factor` times the work once `setting` is made.
#[track_caller]
fn suffers_from(setting: &str, factor: u64, problem: &mut Problem) -> bool {
    let start = problem.store.budget().spent();
    let answer = problem.satisfy(20_000_000);
    let ticks = problem.store.budget().spent() - start;
    let formula = problem.store.and(problem.conjuncts.iter().copied());
    let without = tuned(setting, || problem.store.attempt(factor * ticks, |store| satisfy(store, formula)));
    assert_eq!(
        without.map(|verdict| verdict.is_some()),
        Ok(false),
        "with {setting}, within {factor} times {ticks}"
    );
    answer
}

/// Each of a chain of tasks is short or long, and the deadline leaves no room for a long one.
#[test]
fn interval_propagation_decides_the_atoms_of_a_schedule() {
    let mut problem = Problem::new(61);
    problem.between(0, &problem.var(0), 1000);
    for at in 0..60 {
        let step = &problem.var(at + 1) - &problem.var(at);
        problem.at_least(&step, 1);
        let mut cases: Vec<Prop> = (1..12)
            .map(|late| {
                problem.store.at_most(
                    &Linear::constant(at as i64 + 1),
                    &problem.sum(&[late]).add_scaled(&(-1).into(), &problem.var(at + 1)),
                )
            })
            .collect();
        cases.push(problem.store.non_positive(step.plus(-1)));
        problem.conjuncts.push(problem.store.or(cases));
    }
    problem.at_most(&problem.var(60), 60);
    assert!(suffers_from("solve.intervals=false", 2, &mut problem));
}

#[test]
fn the_farthest_bound_goes_first_among_long_rows() {
    let (mut problem, mut rng) = (Problem::new(12), Rng::with_seed(3));
    let centre: Vec<i64> = (0..12).map(|_| rng.i64(-5000..5000)).collect();
    for _ in 0..120 {
        let factors: Vec<i64> = (0..12).map(|_| rng.i64(-3..=3)).collect();
        let value: i64 = factors.iter().zip(&centre).map(|(factor, x)| factor * x).sum();
        problem.at_most(&problem.sum(&factors), value + rng.i64(20..5000));
    }
    assert!(suffers_from("solve.farthest_bound=false", 2, &mut problem));
}

#[test]
fn transitivity_shows_that_some_number_is_greatest() {
    let mut problem = Problem::new(12);
    for at in 0..12 {
        let others: Vec<Prop> =
            (0..12).map(|other| problem.store.less(&problem.var(at), &problem.var(other))).collect();
        problem.conjuncts.push(problem.store.or(others));
    }
    assert!(!suffers_from("solve.transitivity_lemmas_per_gate=0", 2, &mut problem));
}

/// Two counters see the same events, the second in pairs that are swapped.
#[test]
fn atoms_for_derived_bounds_compare_two_counters() {
    let mut problem = Problem::new(48);
    problem.equal(&problem.var(0), &Linear::constant(0));
    problem.equal(&problem.var(16), &Linear::constant(0));
    for at in 0..14 {
        for (first, event) in [(0, at), (16, at ^ 1)] {
            let happens = problem.store.non_positive(problem.var(32 + event));
            let step = &problem.var(first + at + 1) - &problem.var(first + at);
            let [counts, stays] = [-1, 0].map(|size| problem.store.zero(step.clone().plus(size)));
            problem.conjuncts.push(problem.store.ite(happens, counts, stays));
        }
    }
    problem.at_least(&problem.var(14), 8);
    problem.at_most(&problem.var(30), 7);
    assert!(!suffers_from("solve.widest_named_range=0", 2, &mut problem));
}

/// Random clauses, written as inequalities.
#[test]
fn diagrams_turn_short_sums_of_bits_into_clauses() {
    let (mut problem, mut rng) = (Problem::new(70), Rng::with_seed(1));
    (0..70).for_each(|at| problem.between(0, &problem.var(at), 1));
    for _ in 0..320 {
        let literals = [(); 3].map(|()| (problem.var(rng.usize(0..70)), rng.bool()));
        let values = literals.map(|(var, negated)| if negated { (-var).plus(1) } else { var });
        problem.at_least(&values.iter().fold(Linear::default(), |sum, value| &sum + value), 1);
    }
    suffers_from("solve.largest_diagram=0,solve.cutsat=false", 2, &mut problem);
}

/// Each variable is at least its share of the total, and no total below 77 has room to round them all up.
#[test]
fn the_classical_procedures_refute_a_thin_cone() {
    let shares = [2, 3, 5, 7, 11, 13, 17, 19];
    for procedure in [Procedure::Omega, Procedure::Cutsat] {
        let mut problem = Problem::new(shares.len());
        let total = problem.sum(&[1; 8]);
        for (at, share) in shares.into_iter().enumerate() {
            problem.at_least(&problem.var(at), 0);
            problem.at_most(&total.scaled(&share.into()).add_scaled(&(-78).into(), &problem.var(at)), 0);
        }
        problem.at_least(&total, 1);
        if procedure == Procedure::Cutsat {
            assert!(problem.within(1_000_000, |store, cone| procedure.satisfy(store, cone)).is_some());
        }
        problem.at_most(&total, 76);
        assert_eq!(problem.within(500_000, |store, cone| procedure.satisfy(store, cone)), None);
    }
}

/// One question is stopped again and again, and must still come to the right answer.
fn answer_with_stops(store: &mut Store, formula: Prop, procedure: Procedure, rng: &mut Rng) -> Limited<bool> {
    let mut question = Question::new(formula, procedure);
    for _ in 0..12 {
        let magnitude = 1 << rng.u32(0..12);
        if let Some(verdict) = store.attempt(rng.u64(0..magnitude), |store| question.answer(store))? {
            return Ok(verdict.is_some());
        }
    }
    Ok(question.answer(store)?.is_some())
}

#[test]
fn every_procedure_agrees_with_brute_force_when_all_is_hard_and_cut_off() {
    let points = points(3, BOX);
    let mut satisfiable = 0;
    for seed in 0..120 {
        let (mut generator, mut rng) = (Generator::new(seed), Rng::with_seed(!seed));
        let tree = Tree::And((0..3).map(|_| generator.tree(3, 1 + seed as u32 % 2)).collect());
        let mut store = Store::default();
        let vars = variables(&mut store, 3);
        let parts = [tree.build(&mut store, &vars), within_box(&mut store, &vars)];
        let formula = store.and(parts);
        let expected = points.iter().any(|point| tree.holds(point));
        satisfiable += usize::from(expected);
        for procedure in PROCEDURES {
            let ask = || answer_with_stops(&mut store, formula, procedure, &mut rng);
            assert_eq!(
                tuned(ALL_HARD, || with_random_cutoffs(seed, ask)),
                Ok(expected),
                "seed {seed}, {procedure:?}"
            );
        }
    }
    assert!((20..100).contains(&satisfiable), "{satisfiable}");
}

/// Clauses over differences and short sums in a small box reach the lemmas and the diagrams.
#[test]
fn lemmas_and_diagrams_agree_with_brute_force() {
    let points = points(4, 1);
    let mut satisfiable = 0;
    for seed in 0..150 {
        let (mut problem, mut rng) = (Problem::new(4), Rng::with_seed(seed));
        (0..4).for_each(|at| problem.between(-1, &problem.var(at), 1));
        for _ in 0..16 {
            let mut literal = || {
                let sum = match rng.u8(0..4) {
                    0 => problem.sum(&[(); 4].map(|()| rng.i64(-3..=3))),
                    _ => &problem.var(rng.usize(0..4)) - &problem.var(rng.usize(0..4)),
                };
                problem.store.non_positive(sum.plus(rng.i64(0..=1)))
            };
            let clause = [literal(), literal(), literal()];
            problem.conjuncts.push(problem.store.or(clause));
        }
        problem.equal(&problem.sum(&[1, 2, -1, 3]), &Linear::constant(rng.i64(-2..=2)));
        let formula = problem.store.and(problem.conjuncts.iter().copied());
        let model =
            |point: &Vec<i64>| problem.vars.iter().zip(point).map(|(&var, &x)| (var, x.into())).collect();
        let expected = points.iter().map(model).any(|at: Model| at.satisfies(&problem.store, formula));
        satisfiable += usize::from(expected);
        let store = &mut problem.store;
        assert_eq!(
            tuned(ALL_HARD, || Solver::default().check(store, &problem.conjuncts)),
            Ok(expected),
            "seed {seed}"
        );
        assert_eq!(tuned(ALL_HARD, || satisfy(store, formula)).unwrap().is_some(), expected, "seed {seed}");
        if let Some(boolean) = with_diagrams(store, formula).unwrap() {
            let model = satisfy(store, boolean.formula).unwrap().map(|model| boolean.restore(store, model));
            assert_eq!(
                model.map(|model| model.satisfies(store, formula)),
                expected.then_some(true),
                "seed {seed}"
            );
        }
    }
    assert!((20..130).contains(&satisfiable), "{satisfiable}");
}

/// Each level uses the one below twice, so a walk that does not remember never ends.
#[test]
fn towers_cost_their_height() {
    for (kind, procedure) in (0..4).flat_map(|kind| PROCEDURES.map(|procedure| (kind, procedure))) {
        let mut problem = Problem::new(201);
        let mut term = problem.var(200);
        let mut formula = problem.store.non_positive(term.clone());
        for at in 0..200 {
            let own = problem.var(at);
            let store = &mut problem.store;
            let [low, high] = [0, -5].map(|bound| store.non_positive(own.clone().plus(bound)));
            match kind {
                0 => {
                    let sides = [low, high].map(|side| store.and([formula, side]));
                    formula = store.and(sides);
                }
                1 => {
                    let sides = [low, high].map(|side| store.or([formula, side]));
                    formula = store.or(sides);
                }
                2 => term = store.ite_term(low, term.clone().plus(1), term.plus(2)),
                _ => {
                    let dividend = &term + &own;
                    let [first, second] = [5, 7].map(|divisor| store.floor(&dividend, &divisor.into()));
                    term = (&first - &second).scaled(&2.into());
                }
            }
        }
        problem.conjuncts.push(formula);
        problem.at_most(&term, 0);
        let formula = problem.store.and(problem.conjuncts.iter().copied());
        let verdict = problem.store.attempt(300_000, |store| procedure.satisfy(store, formula)).unwrap();
        // The classical procedures may run out of ticks, which shows that they poll.
        let may_stop = matches!(procedure, Procedure::Omega | Procedure::Cutsat);
        assert!(verdict.map_or(may_stop, |model| model.is_some()), "tower {kind}, {procedure:?}");
    }
}
