//! The reader gives each term the meaning that SMT-LIB gives it, or refuses it.

use presburger_check::Claim;

use crate::{assert_refused, certificate};

/// A term without variables folds to a constant, so two steps are proof enough.
fn holds(script: &str) -> bool {
    Claim::new(script, "sat ()").check(certificate("and; resolve 1 by; end 2").as_bytes()).is_ok()
}

#[test]
fn terms_have_their_standard_values() {
    for fact in [
        "(and (= (div 7 2) 3) (= (div (- 7) 2) (- 4)) (= (div 7 (- 2)) (- 3)) (= (div -7 -2) 4))",
        "(and (= (mod (- 7) 2) 1) (= (mod 7 (- 3)) 1) (= (mod -7 -3) 2) (= (div 100 3 4) 8))",
        "(and (= (- 9 4 3) 2) (= (* 2 3 4) 24) (= (abs -3) (abs 3) 3) ((_ divisible 3) -6))",
        "(and (< 1 2 3) (not (< 1 2 2)) (>= 2 2 1) (not (> 2 2)) (not (distinct 1 2 1)))",
        "(and (=> false true false) (not (=> true true false)) (xor true true true) (not (= true false true)))",
        "(and (= (ite (> 1 2) 3 4) 4) (ite false false true) (! true :named n))",
        "(let ((a 1) (b 2)) (and (let ((a b) (b a)) (= a (+ b 1))) (= |a| 1)))",
        "(forall ((a Int)) (let ((a 1)) (= a 1)))",
    ] {
        assert!(holds(&format!("(assert {fact})")), "{fact}");
        assert!(!holds(&format!("(assert (not {fact}))")), "{fact}");
    }
}

#[test]
fn a_function_does_not_see_the_names_of_its_caller() {
    let definitions = "(define-const a Int 1) (define-fun f ((b Int)) Int (+ a b))";
    assert!(holds(&format!("{definitions} (assert (let ((a 10)) (= (f a) 11)))")));
}

#[test]
fn comments_and_strings_hide_nothing() {
    assert!(holds(
        "; (assert false)\n(echo \"\"\") (assert false) (echo \"\"\") (set-info :a |) (assert false) (|)"
    ));
    assert!(!holds("; a comment\r(assert false)"));
    assert!(!holds("(check-sat) (assert false)"));
    assert!(holds("(exit) (assert false)"));
}

#[test]
fn what_is_not_read_is_refused_with_its_place() {
    for (problem, reason) in [
        ("\n(push 1)", "problem, line 2, at `(push 1)`: the checker does not read this command"),
        ("(declare-const p Bool) (check-sat p)", "does not read this command"),
        ("#| (assert false) |#", "expected a list"),
        ("(declare-const r Real)", "only the sorts Int and Bool"),
        ("(declare-fun f (Int) Int)", "does not read this command"),
        ("(declare-const x Int) (assert (= (rem x 2) 0))", "does not read this function"),
        ("(declare-const x Int) (assert (= (* x x) 0))", "not linear"),
        ("(declare-const x Int) (assert (= (div 1 x) 0))", "must be a number"),
        ("(assert (= (mod 1 0) 0))", "division by zero"),
        ("(assert (= 1 true))", "expected an Int"),
        ("(assert (< 1.5 2))", "expected a name or an integer term"),
        ("(assert (let ((a 1) (a 2)) (= a 1)))", "one name twice"),
        ("(declare-const x Int) (declare-const x Bool)", "a meaning already"),
        ("(declare-const false Bool)", "a meaning already"),
        ("(define-fun mod ((a Int) (b Int)) Int 0)", "cannot be defined"),
        ("(assert (and true", "never closed"),
        ("(assert true))", "closes nothing"),
    ] {
        assert_refused(problem, "unsat", "", reason);
    }
    assert_refused("", "(exists ((x Int)) (> x 0))", "", "the answer has a quantifier");
    assert_refused("", "true false", "", "expected one term");
    assert_refused("(assert (exists ((x Int)) (> x 0)))", "(> x 0)", "", "not declared");
}
