//! The command's one line and its exit code.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::certificate;
use crate::damage::{PROBLEM, STEPS};

/// The exit code, and all that is printed.
fn run(test: &str, [problem, answer, steps]: [&str; 3], flags: &[&str]) -> (i32, String) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    fs::create_dir_all(&folder).unwrap();
    let files = [("problem", problem), ("answer", answer), ("cert", &certificate(steps))];
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_presburger-check"));
    let output = command.current_dir(folder).args(files.map(|file| file.0)).args(flags).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn it_names_the_verdict_or_the_step_that_fails() {
    let proved = run("verdict", [PROBLEM, "unsat\n", STEPS], &[]);
    assert_eq!(proved, (0, "proved: the problem is unsatisfiable\n".to_owned()));
    let refused = run("verdict", [PROBLEM, "unsat\n", &STEPS.replace("farkas 1", "farkas 2")], &[]);
    assert_eq!(refused, (1, "refused: step 7, `farkas`: the variables do not cancel\n".to_owned()));
    assert_eq!(run("verdict", [PROBLEM, "unsat", STEPS], &["--var"]).0, 2);
    assert_eq!(run("verdict", [PROBLEM, "unsat", STEPS], &["--var", "x"]).0, 1);
}

#[test]
fn the_flags_are_part_of_the_claim() {
    let problem = "(declare-const p Bool) (assert p)";
    let eliminated =
        [problem, "true", "var 1; exists 1 1; and; resolve 3 by; instance 2 3; resolve 2 by 5; end 4 6"];
    let assumed = [problem, "true", "var 1; resolve 1 -1 by; and; resolve 3 by; end 4 2"];
    assert_eq!(run("flags", eliminated, &["--var", "p"]).0, 0);
    assert_eq!(run("flags", assumed, &["--assume=p"]).0, 0);
    assert_eq!((run("flags", eliminated, &[]).0, run("flags", assumed, &[]).0), (1, 1));
}
