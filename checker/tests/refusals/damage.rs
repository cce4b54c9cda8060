//! Certificates that are damaged, cut short, circular or huge.

use std::io::{BufReader, Read, repeat};

use presburger_check::Claim;

use crate::{assert_refused, certificate};

pub const PROBLEM: &str = "(declare-const x Int) (assert (< x 0)) (assert (> x 5))";
pub const STEPS: &str =
    "var 1; le 1 1 1; le 6 -1 1; and 2 3; gate -4 2; gate -4 3; farkas 1 -2 1 -3; resolve -4 by 5 6 7; end 8";

#[test]
fn every_proper_prefix_is_refused() {
    let whole = certificate(STEPS);
    assert!(Claim::new(PROBLEM, "unsat").check(whole.as_bytes()).is_ok());
    for length in 0..whole.len() {
        assert_refused(PROBLEM, "unsat", &whole[..length], "cut short");
    }
    assert_refused(PROBLEM, "unsat", whole + "9 and\n", "goes on after the end");
}

#[test]
fn no_damaged_byte_proves_a_false_claim() {
    let satisfiable = PROBLEM.replace("(< x 0)", "(< x 9)");
    let fitted = certificate(&STEPS.replace("le 1 1 1", "le -8 1 1")).into_bytes();
    for at in 0..fitted.len() {
        for byte in *b"\0\n -019b\xff" {
            let mut damaged = fitted.clone();
            damaged[at] = byte;
            assert_refused(&satisfiable, "unsat", damaged, ": ");
        }
    }
}

#[test]
fn another_version_or_another_file_is_named_as_such() {
    assert_refused(PROBLEM, "unsat", "presburger-certificate 2\n", "reads version 1, not `2`");
    assert_refused(PROBLEM, "unsat", "(assert false)\n", "not a certificate");
}

#[test]
fn a_step_names_only_earlier_ones() {
    for steps in
        ["and 1", "and 2; and 1", "resolve by 1; end 1", "resolve by 2; resolve by 1; end 1", "and 0"]
    {
        assert_refused(PROBLEM, "unsat", certificate(steps), "is not an earlier");
    }
    assert_refused(PROBLEM, "unsat", certificate("and 99999999999999999999999"), "is not an earlier");
    assert_refused(PROBLEM, "unsat", "presburger-certificate 1\n2 and\n", "expected its number");
}

#[test]
fn an_endless_line_is_refused() {
    let endless = BufReader::new(b"presburger-certificate 1\n1 le ".chain(repeat(b'7')));
    let refusal = Claim::new(PROBLEM, "unsat").check(endless).unwrap_err();
    assert_eq!(refusal.to_string(), "step 1: the line is too long");
}

#[test]
fn a_short_text_cannot_ask_for_much() {
    let long_number = certificate(&format!("sum {}", "7".repeat(5_000_000)));
    assert_refused(PROBLEM, "unsat", long_number, "far more work");
    let squares = (0..60).fold("a".to_owned(), |body, _| format!("(let ((a (* a a))) {body})"));
    assert_refused(&format!("(assert (let ((a 3)) (> {squares} 0)))"), "unsat", "", "far more work");
}

#[test]
fn depth_is_refused_before_the_stack_ends() {
    let nest = |levels: usize| format!("(assert {}true{})", "(not ".repeat(levels), ")".repeat(levels));
    assert_refused(&nest(100_001), "unsat", "", "nested too deeply");
    assert_refused(
        "(define-fun f ((n Int)) Int (f (+ n 1))) (assert (= (f 0) 0))",
        "unsat",
        "",
        "too deeply",
    );
    let floors: String = (1..=100_001).map(|step| format!("div {step} 2;")).collect();
    let steps = format!("var 1; {floors} le 0 1 100002; exists 100003 1; choose 100004");
    assert_refused(PROBLEM, "unsat", certificate(&steps), "nested too deeply");
}
