//! A call that a limit stops, at whatever tick, leaves its solver or script able to give the right answer.

use presburger::{Engine, ErrorKind, Formula, Meter, Procedure, Script, Solver, Var};

use crate::{finished, formula};

/// Assertions, an assumption that contradicts them, and the greatest `x` that they allow.
const PROBLEMS: [(&str, &str, i64); 4] = [
    ("0 <= y <= 20 and 7x + 11y <= 300 and 5 | x + y and (x mod 4 = 1 or y > 15)", "x > 37", 37),
    ("forall a, b. a >= 0 and b >= 0 -> x != 7a + 11b", "x > 59", 59),
    ("x = 3y + 5z and 0 <= y < z <= 9 and (if y > 4 then y else z) != 8", "x = 69", 66),
    ("exists k. x <= 13k + 2 <= n and n div 3 <= 40 and 2 | k", "x >= 107", 106),
];

fn limits(total: u64) -> impl Iterator<Item = u64> {
    (0..40).map(move |step| total * step * step / 1600)
}

#[test]
fn the_limit_on_work_is_exact_and_repeatable() {
    for (text, ..) in PROBLEMS {
        let (problem, meter) = (formula(text), Meter::new());
        let answer = Engine::new().meter(&meter).eliminate(["y"], &problem).unwrap();
        let cost = meter.take();
        assert!(cost.memory() > 0);
        assert_eq!(Engine::new().meter(&meter).work(cost.work()).eliminate(["y"], &problem), Ok(answer));
        assert_eq!(meter.take(), cost);
        for ticks in limits(cost.work() * 9 / 10) {
            let error = Engine::new().work(ticks).eliminate(["y"], &problem).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Work);
        }
    }
}

#[test]
fn a_solver_goes_on_after_each_cut_off() {
    for (text, contradiction, greatest) in PROBLEMS {
        let (problem, contradiction, meter) = (formula(text), formula(contradiction), Meter::new());
        for &procedure in Procedure::ALL {
            let engine = Engine::new().procedure(procedure);
            let ask = |solver: &mut Solver| {
                let verdicts = [finished(solver.check()), finished(solver.check_assuming([&contradiction]))];
                assert!(verdicts[0] != Some(false) && verdicts[1] != Some(true), "{text}");
                let optimum = finished(solver.maximize(Var::int("x")));
                assert!(optimum.iter().all(|it| it.value() == Some(&greatest.into())), "{text}: {optimum:?}");
                verdicts.iter().all(Option::is_some) && optimum.is_some()
            };
            let asserting = || {
                let mut solver = Solver::with_engine(engine.clone().meter(&meter));
                solver.assert(&problem).unwrap();
                solver
            };
            assert!(ask(&mut asserting()));
            let mut lasting = asserting();
            for ticks in limits(meter.take().work() / 2).step_by(4) {
                let mut fresh = asserting();
                for solver in [&mut fresh, &mut lasting] {
                    solver.set_engine(engine.clone().work(ticks));
                    ask(solver);
                }
                fresh.set_engine(engine.clone());
                assert!(ask(&mut fresh));
            }
            lasting.set_engine(engine);
            assert!(ask(&mut lasting));
        }
    }
}

#[test]
fn a_script_never_turns_a_cut_off_into_a_wrong_verdict() {
    let mut verdicts = 0;
    for (text, contradiction, _) in PROBLEMS {
        let contradiction: Formula = formula(contradiction);
        let script = format!(
            "{} (check-sat) (push) (assert {}) (check-sat) (pop) (check-sat)",
            formula(text).to_smtlib_script().unwrap(),
            contradiction.to_smtlib().unwrap()
        );
        for ticks in limits(100_000) {
            let replies = Script::new(Engine::new().work(ticks)).execute(&script);
            let replies = replies.lines().filter(|reply| !reply.starts_with("(error"));
            for (reply, expected) in replies.zip(["sat", "unsat", "sat"]) {
                assert!(reply == expected || reply == "unknown", "{text} at {ticks}: {reply}");
                verdicts += usize::from(reply == expected);
            }
        }
    }
    assert!((200..480).contains(&verdicts), "{verdicts} verdicts: the limits must straddle the cost");
}
