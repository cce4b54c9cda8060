//! Inputs that once ended in a panic or ran past every limit, and what a failed invariant leaves behind.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use presburger::{Engine, ErrorKind, Formula, Method, Script, Solver, Var, equivalent};

use crate::formula;

fn engine() -> Engine {
    Engine::new().work(20_000_000).memory(50 << 20)
}

fn reply(script: &str) -> Formula {
    let vars = [Var::int("t"), Var::int("x"), Var::int("u"), Var::bool("p"), Var::bool("q")];
    Formula::from_smtlib_term(&Script::new(engine()).execute(script), &vars).unwrap()
}

#[test]
fn a_cut_off_inside_a_shared_subformula() {
    let problem = Formula::from_smtlib(include_str!("../faults/panic-cutoff.smt2")).unwrap();
    let by_projection = Engine::new().method(Method::Projection).eliminate_quantifiers(&problem).unwrap();
    assert!(equivalent(&Engine::new().eliminate_quantifiers(&problem).unwrap(), &by_projection));
}

#[test]
fn a_tower_of_floors_under_an_equation() {
    assert!(equivalent(&reply(include_str!("../faults/hang-floor-tower.smt2")), &formula("t = 1")));
}

#[test]
fn a_shared_conjunction_away_from_the_bound_variable() {
    let expected = formula("x >= 1 and (2 | x or (p and q and u < 0 and x <= 3))");
    assert!(equivalent(&reply(include_str!("../faults/hang-shared-conjunction.smt2")), &expected));
}

#[test]
fn a_shared_conjunction_as_an_assumption() {
    let assumption = Formula::from_smtlib(include_str!("../faults/hang-shared-assumption.smt2")).unwrap();
    let answer = engine().simplify_assuming(&formula("u < 5 or x > 0"), &assumption).unwrap();
    assert_eq!(answer.as_bool(), Some(true));
}

/// Its first poll panics, in the middle of whatever the engine is doing then.
fn engine_that_fails_once() -> Engine {
    let has_failed = AtomicBool::new(false);
    Engine::new().on_poll(move || {
        assert!(has_failed.swap(true, Relaxed), "planted");
        ControlFlow::Continue(())
    })
}

#[test]
fn a_failed_invariant_is_an_error_and_loses_no_assertion() {
    let holes = |pigeon: usize| (0..6).map(move |hole| Var::bool(format!("p{pigeon}_{hole}")));
    let apart = |(a, b)| Formula::all(holes(a).zip(holes(b)).map(|(left, right)| !(left & right)));
    let one_each = Formula::all((0..7).flat_map(|b| (0..b).map(move |a| (a, b))).map(apart));
    let housed = Formula::all((0..7).map(|pigeon| Formula::any(holes(pigeon))));

    let error = engine_that_fails_once().satisfy(&(&one_each & &housed)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Internal);
    assert!(error.message().contains("planted") && error.message().contains("report"), "{error}");

    let mut solver = Solver::with_engine(engine_that_fails_once());
    solver.assert(&one_each).unwrap();
    assert_eq!(solver.check_assuming([&housed]).unwrap_err().kind(), ErrorKind::Internal);
    assert_eq!(solver.check_assuming([&housed]), Ok(false));
    assert_eq!(solver.check(), Ok(true));
}
