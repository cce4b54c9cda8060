//! One attack on each side condition. Every claim here is false.

use crate::{assert_refused, certificate};

#[track_caller]
fn assert_not_unsat(assertion: &str, steps: &str, reason: &str) {
    let problem = format!("(declare-const x Int) (declare-const p Bool) (assert {assertion})");
    assert_refused(&problem, "unsat", certificate(steps), reason);
}

#[test]
fn a_witness_cannot_be_captured() {
    // With v for u, the instance would be `∀v. v ≤ v`.
    let steps = "var 3; var 4; le 1 1 1 -1 2; exists 3 2; exists -4 1; instance 5 2; resolve 5 by 6; end 7";
    assert_not_unsat("(not (exists ((u Int)) (forall ((v Int)) (<= v u))))", steps, "would be captured");
    let inside =
        "var 3; var 4; le 1 1 1 -1 2; exists 3 2; exists -4 1; div 2 2; sum 1 2 6; instance 5 7; end 8";
    assert_not_unsat("(not (exists ((u Int)) (forall ((v Int)) (<= v u))))", inside, "would be captured");
}

#[test]
fn a_variable_is_not_replaced_under_its_own_binder() {
    assert_not_unsat(
        "true",
        "var 1; le 0 1 1; exists 2 1; exists -3 1; sum 1; instance 4 5; end 6",
        "captured",
    );
}

#[test]
fn a_chosen_variable_is_new_each_time() {
    // Were both choices one variable, it would be negative and positive.
    let problem = "(and (exists ((u Int)) (< u 0)) (exists ((v Int)) (> v 0)))";
    let steps = "var 3; le 1 1 1; exists 2 1; var 4; le 1 -1 4; exists 5 4; and 3 6; gate -7 3; gate -7 6;
        choose 3; choose 6; var 5; le 1 1 12; le 1 -1 12; farkas 1 -13 1 -14; resolve -7 by 8 9 10 11 15; end 16";
    assert_not_unsat(problem, steps, "step 16");
    assert_not_unsat(problem, "var 5; end 1", "no such variable");
}

#[test]
fn a_replacement_has_no_chosen_variable() {
    // `∃u. u ≤ x` does say the same as `c ≤ x`, but only for the one x for which c was chosen.
    let steps = "var 1; var 3; le 0 -1 1 1 2; exists 3 2; choose 4; var 4; le 0 -1 1 1 6; instance 4 6; replace 4 7 5 8";
    assert_not_unsat("(exists ((u Int)) (<= u x))", steps, "has a chosen variable");
}

#[test]
fn a_replacement_is_proved_both_ways_and_is_no_cycle() {
    let start = "var 1; var 3; le 0 -1 1 1 2; exists 3 2; le 1; resolve 4 -5 by";
    let problem = "(exists ((u Int)) (<= u x))";
    assert_not_unsat(problem, &format!("{start}; replace 4 5 6 6"), "not the implication");
    assert_not_unsat(problem, &format!("{start}; resolve -4 -5 by; replace 4 -5 7 7"), "not the converse");
    assert_not_unsat(problem, &format!("{start}; resolve 4 -4 by; replace 4 4 7 7"), "has a quantifier");
    assert_not_unsat(problem, &format!("{start}; replace -4 5 6 6"), "not an `exists`");
}

#[test]
fn quantifier_rules_take_only_what_fits() {
    let (problem, start) = ("(exists ((u Int)) (<= u x))", "var 1; var 3; le 0 -1 1 1 2; exists 3 2");
    for (step, reason) in [
        ("choose -4", "not an `exists`"),
        ("instance -4 1", "not an `exists`"),
        ("instance 3 1", "not an `exists`"),
        ("instance 4", "one term for each"),
        ("instance 4 1 1", "one term for each"),
        ("instance 4 3", "another sort"),
        ("exists 3 3", "only a variable"),
        ("div 1 2; exists 3 5", "only a variable"),
        ("sum 1 1 1; exists 3 5", "only a variable"),
    ] {
        assert_not_unsat(problem, &format!("{start}; {step}"), reason);
    }
}

#[test]
fn ground_rules_take_only_what_follows() {
    let start = "var 1; var 2; le 0 1 1; le -5 1 1; and 2 3";
    for (step, reason) in [
        ("farkas -1 -3 1 -4", "not positive"),
        ("farkas 0 -3", "not positive"),
        ("farkas", "no contradiction"),
        ("farkas 1 -3", "do not cancel"),
        ("farkas 1 3 1 -4", "no contradiction"),
        ("le -1 1 1; farkas 1 3 1 -6", "no contradiction"),
        ("farkas 1 -5", "not an inequality"),
        ("gate -5 4", "no operand"),
        ("gate -5 -2", "no operand"),
        ("gate 5 -2", "lacks the negation"),
        ("gate -3 3", "not a conjunction"),
        ("and; gate -6", "no operand"),
        ("gate", "empty"),
        ("define 1", "neither"),
        ("div 1 2; sum 0 2 6; define 7", "neither"),
        ("div 1 0", "division by zero"),
        ("resolve -5 by", "no contradiction"),
        ("gate -5 2; resolve -5 by 6", "no contradiction"),
        ("gate -5 2; resolve by 6", "two literals"),
        ("resolve -5 by 5", "not an earlier clause"),
        ("gate -5 2; end 6", "not what this problem"),
    ] {
        assert_not_unsat("(and p (<= x 0))", &format!("{start}; {step}"), reason);
    }
}

#[test]
fn one_implication_is_no_equivalence() {
    let steps = certificate("var 1; le 0 1 1; le -1 1 1; farkas 1 -2 1 3; end 4 4");
    assert_refused("(declare-const x Int) (assert (<= x 0))", "(<= x 1)", steps, "clause 2 is not");
}

#[test]
fn a_model_may_leave_out_only_what_does_not_matter() {
    let truth = certificate("and; resolve 1 by; end 2");
    let problem = "(declare-const x Int) (assert (= x 0))";
    assert_refused(problem, "sat ()", &truth, "clause 1 is not");
    assert_refused(problem, "sat ((define-fun x () Int 1))", &truth, "clause 1 is not");
    assert_refused(
        problem,
        "sat ((define-fun x () Int 1) (define-fun x () Int 0))",
        &truth,
        "a value already",
    );
    assert_refused(problem, "sat ((define-fun x () Bool true))", &truth, "another sort");
    assert_refused(
        problem,
        "sat ((define-fun x () Int 0) (define-fun y () Int 0))",
        &truth,
        "does not declare",
    );
    assert_refused(problem, "sat", &truth, "a model must follow");
}
