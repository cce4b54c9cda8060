//! The flag `--certificate`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use presburger_check::{Claim, Verdict};

const PROBLEM: &str = "(declare-const x Int) (declare-const y Int) (assert (and (= y (* 2 x)) (> x 0)))";

struct Run {
    code: i32,
    answer: String,
    messages: String,
    certificate: PathBuf,
}

fn run(test: &str, arguments: &[&str]) -> Run {
    let certificate = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{test}.cert"));
    fs::write(&certificate, "left from an earlier run").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_presburger"));
    let output = command.args(arguments).arg("--certificate").arg(&certificate).output().unwrap();
    let [answer, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), answer, messages, certificate }
}

impl Run {
    fn verdict(&self, claim: Claim) -> Verdict {
        assert_eq!(self.code, 0, "{}", self.messages);
        claim.check(&fs::read(&self.certificate).unwrap()[..]).unwrap()
    }
}

#[test]
fn each_command_certifies_what_it_prints() {
    let eliminated = run("each", &["eliminate", "--var", "x", "-e", PROBLEM]);
    assert_eq!(
        eliminated.verdict(Claim::new(PROBLEM, &eliminated.answer).eliminating("x")),
        Verdict::Equivalent
    );
    let simplified = run("each", &["simplify", "--assume", "(> y 4)", "-e", PROBLEM]);
    assert_eq!(
        simplified.verdict(Claim::new(PROBLEM, &simplified.answer).assuming("(> y 4)")),
        Verdict::Equivalent
    );
    let checked = run("each", &["check", "-e", PROBLEM]);
    assert_eq!(checked.verdict(Claim::new(PROBLEM, &checked.answer)), Verdict::Satisfied);
}

#[test]
fn an_infix_problem_is_translated_into_a_file() {
    let run = run("infix", &["check", "--to", "smtlib", "-e", "forall x. exists y. x = 2y"]);
    let problem = fs::read_to_string(run.certificate.with_added_extension("smt2")).unwrap();
    assert_eq!(run.verdict(Claim::new(&problem, &run.answer)), Verdict::Unsatisfiable);
    assert!(run.messages.contains("a translation that is not checked"));
}

#[test]
fn the_answer_is_printed_where_there_is_no_certificate() {
    let run = run("none", &["check", "-e", "(push 1) (assert false)"]);
    assert_eq!((run.code, run.answer.as_str()), (6, "unsat\n"));
    assert!(run.messages.starts_with("error: no certificate: line 1, column 2"), "{}", run.messages);
    assert_eq!(fs::read_to_string(run.certificate).unwrap(), "");
}

#[test]
fn what_cannot_be_certified_is_refused_before_the_work() {
    for (arguments, code, reason) in [
        (&["eliminate", "-e", "x > 0"][..], 1, "--to smtlib"),
        (&["simplify", "--assume", "y > 4", "-e", PROBLEM], 1, "as an SMT-LIB term"),
        (&["eliminate", "--approximate", "over", "-e", PROBLEM], 2, "cannot be used with"),
        (&["eliminate", "--witness", "-e", PROBLEM], 2, "cannot be used with"),
    ] {
        let run = run("refused", arguments);
        assert!(
            run.code == code && run.answer.is_empty() && run.messages.contains(reason),
            "{}",
            run.messages
        );
    }
}
