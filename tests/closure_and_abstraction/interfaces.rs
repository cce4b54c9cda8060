//! The script commands and the subcommands.

use presburger::{Engine, Formula, Script, Var};

use crate::assert_means;

fn script(assertion: &str) -> Script {
    let mut script = Script::new(Engine::new());
    let declarations =
        "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const p Bool)";
    assert_eq!(script.execute(&format!("{declarations} (assert {assertion})")), "");
    script
}

fn term(reply: &str) -> Formula {
    Formula::from_smtlib_term(reply, &["x", "y", "z"].map(Var::int))
        .unwrap_or_else(|error| panic!("{reply}: {error}"))
}

fn claimed(reply: &str, claim: &str) -> Formula {
    let inner = reply.strip_prefix(&format!("({claim} ")).and_then(|rest| rest.strip_suffix(")\n"));
    term(inner.unwrap_or_else(|| panic!("not {claim}: {reply}")))
}

#[test]
fn scripts_close_and_compose() {
    let mut counting = script("(and (< x z) (= y (+ x 1)))");
    assert_means(&claimed(&counting.execute("(get-closure ((x y)))"), "exact"), "x < y <= z");
    assert_means(
        &claimed(&counting.execute("(get-reflexive-closure ((x y)))"), "exact"),
        "x = y or x < y <= z",
    );
    assert_means(
        &term(&counting.execute("(get-composition ((x y)) (= y (* 2 x)) (= y (+ x 1)))")),
        "y = 2x + 1",
    );
    assert_means(&claimed(&script("(= y (* 2 x))").execute("(get-closure ((x y)))"), "over"), "2 | y");
}

#[test]
fn scripts_abstract_bound_and_widen() {
    let mut script = script("(and (>= x 1) (= y (* (- 2) x)))");
    assert_means(&term(&script.execute("(get-abstraction intervals)")), "x >= 1 and y <= -2");
    assert_means(&term(&script.execute("(get-abstraction ((+ x y) z))")), "x + y <= -1");
    assert_eq!(
        script.execute("(get-bounds y) (get-bounds x)"),
        "(bounds (* (- 1) oo) (- 2))\n(bounds 1 oo)\n"
    );
    assert_means(&term(&script.execute("(get-widening (= x 0) (<= 0 x 1))")), "x >= 0");
    assert_eq!(script.execute("(assert (> y 0)) (get-bounds x) (get-abstraction affine)"), "unsat\nfalse\n");
}

#[test]
fn a_bad_command_says_why_and_loses_nothing() {
    let mut script = script("(= y (+ x 1))");
    let commands = [
        ("(get-closure ((x x)))", "twice"),
        ("(get-closure ((x p)))", "one sort"),
        ("(get-closure ((x (+ y 1))))", "declared constant"),
        ("(get-closure ((x w)))", "w"),
        ("(get-closure (x y))", "expected"),
        ("(get-abstraction boxes)", "octagons"),
        ("(get-abstraction (p))", "integer term"),
        ("(get-widening (or p (= x 0)) p)", "conjunction"),
    ];
    for (command, cause) in commands {
        let reply = script.execute(command);
        assert!(reply.starts_with("(error") && reply.contains(cause), "{command}: {reply}");
    }
    assert_means(&claimed(&script.execute("(get-closure ((x y)))"), "exact"), "x < y");
}

#[cfg(feature = "cli")]
mod command {
    use crate::{assert_means, formula};

    /// The exit code, stdout and stderr.
    fn run(arguments: &[&str]) -> (Option<i32>, String, String) {
        let output =
            std::process::Command::new(env!("CARGO_BIN_EXE_presburger")).args(arguments).output().unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    #[test]
    fn the_subcommands_answer() {
        let calls: [(&[&str], &str, &str); 7] = [
            (&["closure", "--verify", "-e", "i < n and i' = i + 1"], "exact\n", "i < i' <= n"),
            (
                &["closure", "--reflexive", "--var", "a=b", "-e", "b = a + 2"],
                "exact\n",
                "a <= b and 2 | b - a",
            ),
            (&["closure", "--to", "infix", "-e", "{ [i] -> [j] : j = 2i }"], "over\n", "2 | j"),
            (
                &["compose", "-e", "x' = x + 1", "--then", "y' = x", "--then", "x' = 0"],
                "",
                "x' = 0 and y' = x + 1",
            ),
            (
                &["abstract", "--domain", "intervals,congruences", "-e", "x = 1 or x = 7"],
                "",
                "x = 1 or x = 7",
            ),
            (&["abstract", "--template", "x - y", "-e", "x = y or x = y + 3"], "", "0 <= x - y <= 3"),
            (
                &["abstract", "--domain", "polyhedra", "--widen", "x = 0", "-e", "x = 0 or x = 2"],
                "",
                "x >= 0",
            ),
        ];
        for (arguments, claim, expected) in calls {
            let (code, answer, complaint) = run(arguments);
            assert_eq!((code, complaint.as_str()), (Some(0), ""), "{arguments:?}");
            assert_means(&formula(answer.strip_prefix(claim).unwrap()), expected);
        }
    }

    #[test]
    fn a_doubtful_call_is_warned_of_or_refused() {
        let calls: [(&[&str], i32, &str); 7] = [
            (&["closure", "-e", "y = x + 1"], 1, "--var"),
            (&["closure", "-e", "{ [i] -> [j, k] : j = i }"], 1, "one size"),
            (&["closure", "--var", "x", "--var", "x", "-e", "x' = x"], 1, "twice"),
            (&["closure", "--var", "x", "-e", "x' = x and y' = 1"], 0, "parameter"),
            (&["abstract", "-e", "x = 1"], 2, "--domain"),
            (&["abstract", "--template", "x +", "-e", "x = 1"], 1, "--template"),
            (&["abstract", "--domain", "affine", "--timeout", "0", "-e", "x = 1"], 3, "time"),
        ];
        for (arguments, expected, cause) in calls {
            let (code, _, complaint) = run(arguments);
            assert!(
                code == Some(expected) && complaint.contains(cause),
                "{arguments:?}: {code:?} {complaint}"
            );
        }
    }
}
