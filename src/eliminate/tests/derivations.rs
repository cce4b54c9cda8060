//! A derivation has the steps that the answer came from, and no others.

use crate::eliminate::{Trace, remove_quantifiers};
use crate::logic::Store;
use crate::syntax::infix::read_formula;
use crate::tuning::tuned;

/// Expansion gets far on this one before projection wins.
const CLAUSES: &str =
    "exists a,b,c,d,e,f. (2d - e <= 1 or 2v + f <= -4) and (2v - c <= -1 or 2v - e <= 2) and (-2c - b <=
    4 or u - 2f <= -3) and (2c + u <= 0 or a - u <= 2) and (-2u + 2d <= 3 or c + v <= -2) and (v - 2b <=
    2 or 2e - d <= 1) and (-u + e <= -4 or -2e - 2v <= -2) and (2f + 2e <= -3 or 2d + f <= 0) and (-b -
    2a <= 3 or b - c <= -2) and (-a - c <= -3 or 2a + e <= 2) and (f + 2e <= -1 or a + c <= -3) and (-a
    + b <= 0 or c + f <= 1) and (-f - b <= 3 or 2u - 2f <= 4) and (2b + e <= 2 or -d + c <= 4) and (e +
    v <= 2 or -f + 2a <= -2) and (-2a + f <= 3 or f + 2v <= 0) and (2v + a <= -4 or -2f - c <= 0) and (f
    - b <= 1 or 2f + u <= 0) and (u + 2a <= -2 or -e - 2v <= 0) and (-d - 2c <= 2 or 2b + a <= 1) and
    (-d + v <= 1 or -d + e <= -1) and (2b - a <= 1 or c + u <= -3)";

/// The rules of the derivation, with these settings.
fn rules(text: &str, settings: &str) -> Vec<&'static str> {
    let (mut store, mut trace) = (Store::default(), Trace::recording());
    let formula = read_formula(&mut store, text).unwrap();
    tuned(settings, || remove_quantifiers(&mut store, formula, &mut trace).unwrap());
    trace.steps().map(|step| step.rule).collect()
}

#[test]
fn the_steps_of_a_contender_that_lost_are_left_out() {
    let rules = rules(CLAUSES, "");
    assert!(rules.len() <= 3, "{rules:?}");
}

#[test]
fn results_remembered_from_an_abandoned_turn_keep_their_steps() {
    let text =
        "exists x, y. (x = a or x = b + 1 or x = 2c) and (y = a + b or y = c - 1) and x + y <= d and y <= 2x";
    let alone = "eliminate.projection=false,eliminate.plain_cooper=false";
    let at_once = rules(text, alone);
    assert!(at_once.len() > 4, "{at_once:?}");
    let short_turns = format!("{alone},eliminate.first_turn=1,eliminate.first_turn_per_literal=0");
    assert_eq!(rules(text, &short_turns), at_once);
}
