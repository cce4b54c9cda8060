//! CUTSAT++ against the Omega test, brute force, and the problems on which CUTSAT fails.

use fastrand::Rng;

use super::{CutsatRule, Used, decide_in_order};
use crate::linear::Congruence;
use crate::logic::random::{points, variables};
use crate::logic::{Linear, Model, Store, Var};
use crate::number::Int;
use crate::solve::conjunction::{Conjunction, Divisibility, Finding, Inequality, Origins};
use crate::solve::omega;

/// A modulus, then the coefficients, then the constant. The modulus 0 stands for `≤ 0`.
type Row = (i64, Vec<i64>, i64);

fn build(vars: &[Var], rows: &[Row]) -> Conjunction {
    let mut conjunction = Conjunction::default();
    for (number, (modulus, factors, constant)) in rows.iter().enumerate() {
        let term =
            Linear::new(vars.iter().zip(factors).map(|(v, f)| (*v, Int::from(*f))), Int::from(*constant));
        let origins = Origins::single(number);
        match *modulus {
            0 => conjunction.inequalities.push(Inequality { term, origins }),
            modulus => {
                let congruence = Congruence { modulus: modulus.into(), term };
                conjunction.divisibilities.push(Divisibility { congruence, origins });
            }
        }
    }
    conjunction
}

fn holds(rows: &[Row], point: &[i64]) -> bool {
    rows.iter().all(|(modulus, factors, constant)| {
        let value = factors.iter().zip(point).map(|(factor, value)| factor * value).sum::<i64>() + constant;
        if *modulus == 0 { value <= 0 } else { value % modulus == 0 }
    })
}

/// Whether the verdict is a solution. Checks the solution, or the conflict with the Omega test.
fn checked(store: &mut Store, vars: &[Var], rows: &[Row], verdict: Finding) -> bool {
    let at = |model: &Model| vars.iter().map(|&var| model.get(var).to_i64().unwrap()).collect::<Vec<_>>();
    match verdict {
        Finding::Solution(model) => {
            assert!(holds(rows, &at(&model)), "{rows:?}");
            true
        }
        Finding::Conflict(origins) => {
            let core: Vec<Row> =
                (0..rows.len()).filter(|&n| origins.contains(n)).map(|n| rows[n].clone()).collect();
            assert!(matches!(omega::decide(store, build(vars, &core)), Ok(Finding::Conflict(_))), "{rows:?}");
            false
        }
    }
}

/// The answer on which both procedures agree, and the rules that CUTSAT++ used.
fn solve(rows: &[Row], order: &[usize]) -> (bool, Used) {
    let mut store = Store::default();
    let vars = variables(&mut store, order.len());
    let order: Vec<Var> = order.iter().map(|&index| vars[index]).collect();
    let (verdict, used) = decide_in_order(&mut store, build(&vars, rows), &order).unwrap();
    let answer = checked(&mut store, &vars, rows, verdict);
    let verdict = omega::decide(&mut store, build(&vars, rows)).unwrap();
    assert_eq!(checked(&mut store, &vars, rows, verdict), answer, "{rows:?}");
    let verdict = super::decide(&mut store, build(&vars, rows)).unwrap();
    assert_eq!(checked(&mut store, &vars, rows, verdict), answer, "{rows:?}");
    (answer, used)
}

fn random_rows(rng: &mut Rng, vars: usize, count: usize, reach: i64) -> Vec<Row> {
    let row = |_| {
        let modulus = if rng.u8(0..3) == 0 { rng.i64(2..=6) } else { 0 };
        (modulus, (0..vars).map(|_| rng.i64(-reach..=reach)).collect(), rng.i64(-6..=6))
    };
    (0..count).map(row).collect()
}

fn guards(vars: usize, var: usize, low: i64, high: i64) -> [Row; 2] {
    let unit = |sign: i64| (0..vars).map(|index| if index == var { sign } else { 0 }).collect();
    [(0, unit(-1), low), (0, unit(1), -high)]
}

fn boxed_problem(seed: u64) -> Vec<Row> {
    let mut rows = random_rows(&mut Rng::with_seed(seed), 3, 4, 5);
    rows.extend((0..3).flat_map(|var| guards(3, var, -3, 3)));
    rows
}

fn unbounded_problem(seed: u64) -> Vec<Row> {
    let mut rows = random_rows(&mut Rng::with_seed(seed), 3, 2 + seed as usize % 4, 2);
    if seed.is_multiple_of(3) {
        rows.extend(guards(3, 0, -1, 2));
    }
    rows
}

/// One more pigeon than holes, with a constraint for each two pigeons in one hole.
fn pigeons(holes: usize) -> Vec<Row> {
    let count = holes * (holes + 1);
    let sum =
        |sign: i64, chosen: &dyn Fn(usize) -> bool| (0..count).map(|v| sign * i64::from(chosen(v))).collect();
    let mut rows: Vec<Row> = (0..count).flat_map(|var| guards(count, var, 0, 1)).collect();
    rows.extend((0..=holes).map(|pigeon| (0, sum(-1, &|var| var / holes == pigeon), 1)));
    for first in 0..count {
        let others = (first + holes..count).step_by(holes);
        rows.extend(others.map(|second| (0, sum(1, &|var| var == first || var == second), -1)));
    }
    rows
}

#[test]
fn the_problems_on_which_cutsat_fails_are_decided_in_every_order() {
    let rows =
        |rows: &[(i64, [i64; 3], i64)]| -> Vec<Row> { rows.iter().map(|r| (r.0, r.1.into(), r.2)).collect() };
    let frozen = rows(&[(0, [-1, 0, 0], 0), (0, [1, 0, 0], -1), (0, [0, -1, 0], 0), (6, [1, 4, 0], 0)]);
    let frozen_at_one = [frozen.clone(), rows(&[(0, [-1, 0, 0], 1)])].concat();
    let two_congruences = rows(&[(4, [2, 2, 0], 0), (2, [1, 0, 1], 0)]);
    let orthant = rows(&[(0, [-1, 0, 0], 0), (0, [0, -1, 0], 0), (0, [0, 0, -1], 0), (0, [0, 0, 1], 0)]);
    let guarded_conflict = rows(&[(0, [0, 0, 1], 1), (0, [-1, 1, 0], 1), (0, [1, -1, 0], 0)]);
    let unguarded_conflict = rows(&[(0, [-1, 1, 1], 1), (0, [1, -1, -1], 0)]);
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        assert!(solve(&frozen, &order).0);
        assert!(!solve(&frozen_at_one, &order).0);
        assert!(solve(&two_congruences, &order).0);
        assert!(!solve(&[&orthant[..], &guarded_conflict].concat(), &order).0);
        assert!(!solve(&[&orthant[..], &unguarded_conflict].concat(), &order).0);
    }
}

#[test]
fn agrees_with_brute_force_in_a_box() {
    let points = points(3, 3);
    for seed in 0..500 {
        let rows = boxed_problem(seed);
        assert_eq!(solve(&rows, &[0, 1, 2]).0, points.iter().any(|point| holds(&rows, point)), "seed {seed}");
    }
}

#[test]
fn agrees_with_the_omega_test_on_unbounded_problems_with_congruences() {
    let solvable = (0..600).filter(|&seed| solve(&unbounded_problem(seed), &[0, 1, 2]).0).count();
    assert!((100..550).contains(&solvable), "both answers should be common, but {solvable} are solvable");
}

#[test]
fn every_rule_fires() {
    let mut store = Store::default();
    let vars = variables(&mut store, 42);
    let (verdict, mut used) = decide_in_order(&mut store, build(&vars, &pigeons(6)), &vars).unwrap();
    assert!(matches!(verdict, Finding::Conflict(_)));
    for seed in 0..150 {
        used.0 |=
            solve(&boxed_problem(seed), &[0, 1, 2]).1.0 | solve(&unbounded_problem(seed), &[0, 1, 2]).1.0;
    }
    let unused: Vec<u32> = (0..=CutsatRule::UnsatDiv as u32).filter(|rule| used.0 >> rule & 1 == 0).collect();
    assert!(unused.is_empty(), "the rules {unused:?} never fired");
}
