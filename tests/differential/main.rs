//! All methods and solvers against each other, and against brute force. The short run checks a certificate
//! for each answer. In the long run, z3 judges
//! the formulas that brute force cannot.
//!
//! `cargo test --release --test differential -- --ignored --nocapture` is the long run.

#[expect(dead_code, reason = "this test has the texts")]
#[path = "../common/certified.rs"]
mod certified;
mod expr;
mod z3;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use expr::{DECLARATIONS, Expr, Generator};
use presburger::{Approximation, Effort, Engine, Error, ErrorKind, Formula, Method, Model, Procedure};
use z3::Z3;

/// The points at which each answer is evaluated, for each formula.
const POINTS: usize = 12;
/// Formulas between two signs of life, about a minute's worth.
const REPORT_EVERY: u64 = 10_000;

/// For each check, the percentage of the formulas on which it must come to an end. Brute force needs
/// boxed quantifiers, and each of the last seven gets one formula in seven.
const LEAST_CARRIED_OUT: [(&str, u64); 13] = [
    ("method Auto", 99),
    ("brute force", 50),
    ("method Cooper", 90),
    ("method WeakCooper", 90),
    ("method Omega", 90),
    ("method Projection", 90),
    ("pure", 12),
    ("unexpanded", 12),
    ("over", 12),
    ("under", 12),
    ("solver Omega", 12),
    ("solver Cutsat", 12),
    ("solver Auto", 12),
];
/// For each call.
const MOST_TICKS: u64 = 5_000_000;

struct Run {
    /// Its limit on work only keeps a method that is hopeless on one formula from holding up the rest.
    engine: Engine,
    z3: Option<Z3>,
    /// How often each check was carried out to its end.
    checks: BTreeMap<String, u64>,
}

/// `None` if a limit was reached.
fn finished<T>(result: Result<T, Error>) -> Option<T> {
    result
        .inspect_err(|error| {
            assert!(matches!(error.kind(), ErrorKind::Work | ErrorKind::TooLarge), "{error}")
        })
        .ok()
}

impl Run {
    fn note(&mut self, check: &str, outcome: Option<bool>) -> Result<(), String> {
        *self.checks.entry(check.to_owned()).or_default() += u64::from(outcome.is_some());
        if outcome == Some(false) { Err(check.to_owned()) } else { Ok(()) }
    }

    /// Names the first check that fails.
    fn check(&mut self, expr: &Expr, seed: u64) -> Result<(), String> {
        let (engine, text) = (self.engine.clone(), expr.to_string());
        let script = format!("{DECLARATIONS} (assert {text})");
        let formula = Formula::from_smtlib(&script).unwrap();
        let Some(answer) = finished(engine.eliminate_quantifiers(&formula)) else {
            println!("seed {seed} is skipped, for the default ran out of work: {text}");
            return Ok(());
        };
        self.note("method Auto", Some(answer.is_quantifier_free()))?;
        if self.z3.is_none() {
            certified::assert_certified_texts(&script, &answer.to_smtlib().unwrap());
        }
        let by_brute_force = agrees_with_brute_force(expr, &answer, seed);
        self.note("brute force", by_brute_force)?;
        if let (None, Some(z3)) = (by_brute_force, &mut self.z3) {
            let outcome = z3.are_equivalent(&text, &answer.to_smtlib().unwrap());
            self.note("z3", outcome)?;
        }
        // Without the default effort's simplification, these share the less with the answer that they check.
        let plain = engine.clone().effort(Effort::Fast);
        let same = |other: Result<Formula, Error>| {
            finished(other.and_then(|other| engine.equivalent(&other, &answer)))
        };
        for method in [Method::Cooper, Method::WeakCooper, Method::Omega, Method::Projection] {
            self.note(
                &format!("method {method:?}"),
                same(plain.clone().method(method).eliminate_quantifiers(&formula)),
            )?;
        }
        // The other options take turns.
        let implies = |side| {
            let bound = finished(plain.clone().approximation(side).eliminate_quantifiers(&formula))?;
            let (strong, weak) =
                if side == Approximation::Over { (&answer, &bound) } else { (&bound, &answer) };
            finished(engine.is_valid(&strong.implies(weak)))
        };
        let solves = |procedure| {
            let found = finished(engine.clone().procedure(procedure).satisfy(&formula))?;
            Some(match found {
                Some(model) => with_defaults(&model, &answer),
                None => finished(engine.satisfy(&answer))?.is_none(),
            })
        };
        match seed / 2 % 7 {
            0 => self.note("pure", same(plain.clone().pure(true).simplify(&answer))),
            1 => self.note("unexpanded", same(plain.bound_quantifiers([""; 0], &formula))),
            2 => self.note("over", implies(Approximation::Over)),
            3 => self.note("under", implies(Approximation::Under)),
            4 => self.note("solver Omega", solves(Procedure::Omega)),
            5 => self.note("solver Cutsat", solves(Procedure::Cutsat)),
            _ => self.note("solver Auto", solves(Procedure::Auto)),
        }
    }

    fn failure(&mut self, expr: &Expr, seed: u64) -> Option<String> {
        catch_unwind(AssertUnwindSafe(|| self.check(expr, seed))).unwrap_or(Err("a panic".to_owned())).err()
    }

    /// Checks the formulas of these seeds. Fails with a shrunk formula for each disagreement, and if too
    /// many checks were given up: a method that never answers disagrees with nobody.
    fn all(&mut self, seeds: std::ops::Range<u64>) {
        let (mut failures, total) = (0, seeds.end - seeds.start);
        for seed in seeds {
            if seed % REPORT_EVERY == REPORT_EVERY - 1 {
                println!("{} formulas so far", seed + 1);
            }
            let mut expr = Generator::formula_for(seed);
            let Some(check) = self.failure(&expr, seed) else { continue };
            while let Some(smaller) =
                expr.smaller().into_iter().find(|it| self.failure(it, seed).as_ref() == Some(&check))
            {
                expr = smaller;
            }
            println!("seed {seed} fails on {check}: {DECLARATIONS} (assert {expr})");
            failures += 1;
        }
        println!("checks carried out: {:#?}", self.checks);
        assert_eq!(failures, 0);
        for (check, percent) in LEAST_CARRIED_OUT {
            let count = self.checks.get(check).copied().unwrap_or(0);
            assert!(100 * count >= percent * total, "{check} was carried out on only {count} of {total}");
        }
    }
}

/// Whether `answer` holds in `model`, with 0 and false for what that leaves open.
fn with_defaults(model: &Model, answer: &Formula) -> bool {
    let mut point = point_model(&[0, 0, 0]);
    point.extend(model.iter());
    answer.evaluate(&point).unwrap()
}

fn point_model(point: &[i64]) -> Model {
    let mut model = Model::from_iter([("v0", point[0]), ("v1", point[1])]);
    model.set("v2", point[2] == 1);
    model
}

/// `None` if brute force cannot evaluate the formula.
fn agrees_with_brute_force(expr: &Expr, answer: &Formula, seed: u64) -> Option<bool> {
    let mut rng = fastrand::Rng::with_seed(!seed);
    (0..POINTS).try_fold(true, |agrees, round| {
        let reach = 2 + round as i64;
        let mut point = vec![rng.i64(-reach..=reach), rng.i64(-reach..=reach), rng.i64(0..=1)];
        Some(agrees && (expr.value(&mut point)? == 1) == answer.evaluate(&point_model(&point)).unwrap())
    })
}

fn run(z3: Option<Z3>) -> Run {
    Run { engine: Engine::new().work(MOST_TICKS), z3, checks: BTreeMap::new() }
}

#[test]
fn a_short_slice_shows_no_disagreement() {
    run(None).all(0..150);
}

#[test]
#[ignore = "takes minutes, and needs z3"]
fn a_hundred_thousand_formulas_show_no_disagreement() {
    run(Some(Z3::start())).all(0..100_000);
}
