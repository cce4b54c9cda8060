//! For each technique, a problem that is answered wrongly or over budget without it. `hard` has
//! those of the later stages.

use fastrand::Rng;

use super::Problem;
use crate::logic::random::points;
use crate::logic::{Budget, Linear, Prop, Sort};
use crate::number::Int;
use crate::solve::Solver;
use crate::solve::simplex::{Side, Simplex, SimplexVar, Term, sparse};

fn fresh_condition(problem: &mut Problem) -> Prop {
    let var = problem.store.fresh_var(None, Sort::Bool);
    problem.store.boolean(var)
}

#[test]
fn learning_and_forgetting_place_no_eight_pigeons_in_seven_holes() {
    let mut problem = Problem::new(0);
    let pigeons: Vec<Vec<Prop>> =
        (0..8).map(|_| (0..7).map(|_| fresh_condition(&mut problem)).collect()).collect();
    for (at, pigeon) in pigeons.iter().enumerate() {
        problem.conjuncts.push(problem.store.or(pigeon.iter().copied()));
        for (&mine, &theirs) in pigeons[..at].iter().flat_map(|other| pigeon.iter().zip(other)) {
            problem.conjuncts.push(!problem.store.and([mine, theirs]));
        }
    }
    assert!(!problem.check(5_000_000));
}

#[test]
fn a_core_is_small_and_prefers_earlier_assumptions() {
    let mut problem = Problem::new(3);
    problem.at_least(&problem.var(2), 0);
    problem.at_most(&problem.sum(&[1, 1]), 3);
    problem.at_least(&problem.var(0), 2);
    problem.at_least(&problem.var(1), 2);
    problem.at_least(&problem.sum(&[1, 1]), 9);
    let mut solver = Solver::default();
    assert_eq!(solver.check(&mut problem.store, &problem.conjuncts), Ok(false));
    assert_eq!(solver.core(), &problem.conjuncts[1..4]);
}

#[test]
fn a_shared_prefix_of_assumptions_is_not_redone() {
    let mut problem = Problem::new(1000);
    (0..1000).for_each(|at| problem.at_least(&problem.var(at), 1));
    let mut solver = Solver::default();
    for (bound, ticks) in [(5, 100_000), (4, 5000), (3, 500)] {
        let last = problem.store.non_positive(problem.sum(&[1, 1]).plus(-bound));
        assert!(problem.within(ticks, |store, all| solver.check(store, &[all, last])));
    }
}

#[test]
fn what_is_not_needed_causes_no_branching() {
    let mut problem = Problem::new(3);
    problem.between(0, &problem.sum(&[283_000, -245_001]), 999);
    problem.between(1, &problem.sum(&[283_001, -245_000]), 1000);
    let hard = problem.store.and(problem.conjuncts.drain(..));
    problem.at_least(&problem.var(2), 0);
    problem.conjuncts.push(problem.store.or([hard, problem.conjuncts[0]]));
    assert!(problem.check(300));
}

#[test]
fn equalities_are_solved_over_the_integers() {
    for (remainder, expected) in [(1, false), (7, true)] {
        let mut problem = Problem::new(4);
        problem.equal(&problem.sum(&[6, 10, 15]), &Linear::constant(0));
        problem.equal(&problem.sum(&[6, 31, 1, 700]), &Linear::constant(remainder));
        assert_eq!(problem.check(3000), expected);
    }
}

#[test]
fn implied_equalities_are_found() {
    let mut problem = Problem::new(5);
    // 0 ≤ first ≤ y ≤ second ≤ 0
    let (first, second) = (problem.sum(&[6, 10, 15]), problem.sum(&[6, 31, 1, 700]).plus(-1));
    problem.at_least(&first, 0);
    problem.at_most(&(&first - &problem.var(4)), 0);
    problem.at_most(&(&problem.var(4) - &second), 0);
    problem.at_most(&second, 0);
    assert!(!problem.check(5000));
}

#[test]
fn the_unit_cube_test_finds_a_point_in_a_wide_polytope() {
    let (mut problem, mut rng) = (Problem::new(14), Rng::with_seed(1));
    let centre: Vec<i64> = (0..14).map(|_| rng.i64(-5000..5000)).collect();
    for _ in 0..42 {
        let factors: Vec<i64> = (0..14).map(|_| rng.i64(-9..=9)).collect();
        let value: i64 = factors.iter().zip(&centre).map(|(factor, x)| factor * x).sum();
        problem.at_most(&problem.sum(&factors), value + 100);
    }
    assert!(problem.check(600_000));
}

#[test]
fn basis_reduction_finds_the_thin_direction_of_a_rhombus() {
    for (digits, ticks) in [(8, 5000), (400, 50_000)] {
        let mut problem = Problem::new(2);
        let scale = (0..digits).fold(Int::ONE, |power, _| power * 10);
        let slant = problem.sum(&[283, -245]).scaled(&scale);
        for side in [&slant - &problem.var(1), (&slant + &problem.var(0)).plus(-1)] {
            problem.at_least(&side, 0);
            problem.at_most(&side.plus(-&scale), -1);
        }
        assert!(!problem.check(ticks));
    }
}

/// Thirty dense rows that a unimodular change of variables turns into a small knapsack.
#[test]
fn a_dense_system_is_reduced_before_it_is_searched() {
    let (mut problem, mut rng) = (Problem::new(31), Rng::with_seed(2));
    let mut total = Linear::default();
    for _ in 0..30 {
        let row = problem.sum(&(0..31).map(|_| rng.i64(-4..=4)).collect::<Vec<_>>()).plus(rng.i64(-9..9));
        problem.at_least(&row, 0);
        total = total.add_scaled(&rng.i64(2..6).into(), &row);
    }
    problem.at_most(&total, 40);
    problem.at_least(&total, 39);
    assert!(problem.check(4_000_000));
}

#[test]
fn gomory_cuts_remove_the_vertex_and_no_integer_point() {
    let mut cuts = 0;
    for seed in 0..200 {
        let (mut rng, mut simplex) = (Rng::with_seed(seed), Simplex::<usize>::default());
        let variables: Vec<SimplexVar> = (0..3).map(|_| simplex.add_variable()).collect();
        let mut rows: Vec<(Vec<Term>, Side, Int)> = Vec::new();
        for _ in 0..5 {
            let terms: Vec<Term> =
                variables.iter().map(|&x| (x, Int::from(rng.i64(-4..4) * 2 + 1))).collect();
            let (sum, side) = (simplex.add_sum(&terms), Side::BOTH[rng.usize(0..2)]);
            let bound = Int::from(rng.i64(-6..6));
            simplex.restrict(sum, side, &bound, rows.len());
            rows.push((terms, side, bound));
        }
        if simplex.check(&Budget::default()) != Ok(true) {
            continue;
        }
        for &variable in &variables {
            let Some(cut) = simplex.is_fractional(variable).then(|| simplex.cut(variable)).flatten() else {
                continue;
            };
            let sum = simplex.add_sum(&cut.terms);
            assert!(simplex.value(sum).compare_to_integer(&cut.bound).is_lt());
            for point in
                points(3, 4).into_iter().map(|point| point.into_iter().map(Int::from).collect::<Vec<_>>())
            {
                let mut premises = cut.reasons.iter().map(|&at| &rows[at]);
                let is_inside = premises
                    .all(|(terms, side, bound)| !side.excludes(bound, &sparse::value_at(terms, &point)));
                assert!(!is_inside || sparse::value_at(&cut.terms, &point) >= cut.bound, "seed {seed}");
            }
            cuts += 1;
        }
    }
    assert!(cuts > 20, "{cuts}");
}

#[test]
fn hulls_refute_a_chain_of_diamonds() {
    let mut problem = Problem::new(61);
    for at in 0..60 {
        let (condition, step) = (fresh_condition(&mut problem), &problem.var(at + 1) - &problem.var(at));
        for (guard, size) in [(condition, 1), (!condition, 2 + at as i64)] {
            let taken = problem.store.zero(step.clone().plus(-size));
            problem.conjuncts.push(problem.store.implies(guard, taken));
        }
    }
    problem.at_most(&(&problem.var(60) - &problem.var(0)), 59);
    assert!(!problem.satisfy(50_000));
}

#[test]
fn an_ite_term_lies_between_its_branches() {
    let mut problem = Problem::new(0);
    let count = (0..40).fold(Linear::default(), |sum, at| {
        let condition = fresh_condition(&mut problem);
        &sum + &problem.store.ite_term(condition, Linear::constant(1), Linear::constant(-at))
    });
    problem.at_least(&count, 41);
    assert!(!problem.check(6000));
}

/// Each step of the program goes from an even line to one of two others, and stays put elsewhere.
#[test]
fn a_program_counter_becomes_boolean_structure() {
    for (target, expected) in [(22, true), (23, false)] {
        let mut problem = Problem::new(0);
        let counter = (0..25).fold(Linear::constant(0), |counter, _| {
            let input = fresh_condition(&mut problem);
            (0..30).fold(counter.clone(), |others, line| {
                let [first, second] =
                    [7, 11].map(|stride| Linear::constant((line * stride + stride) % 30 * 2));
                let next = problem.store.ite_term(input, first, second);
                let is_here = problem.store.equal(&counter, &Linear::constant(2 * line));
                problem.store.ite_term(is_here, next, others)
            })
        });
        problem.equal(&counter, &Linear::constant(target));
        assert_eq!(problem.satisfy(100_000), expected);
    }
}

/// Two ways to wrap a sum of doubled numbers to a byte cannot differ.
#[test]
fn the_common_part_of_an_ite_term_meets_the_gcd() {
    let mut problem = Problem::new(14);
    let (mut early, mut late) = (problem.sum(&[256]), problem.sum(&[0, 256]));
    for at in 2..14 {
        let (doubled, overflows) = (problem.var(at).scaled(&2.into()), fresh_condition(&mut problem));
        early = &early + &problem.store.ite_term(overflows, doubled.clone().plus(-256), doubled.clone());
        late = &late + &doubled;
    }
    problem.between(1, &(&early - &late), 255);
    assert!(!problem.satisfy(3000));
}
