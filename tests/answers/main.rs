//! The answers themselves: right, short, and the same every time.

#[path = "../common/certified.rs"]
mod certified;
mod gallery;
mod order;
mod problems;
mod scale;

use presburger::{Engine, Formula};

/// The answer of `engine`, once it is certified, and simplifying it again has not made it longer than
/// by what a list of values may cost more than a floor.
fn stable_answer(engine: Engine, problem: &Formula) -> Formula {
    let answer = engine.eliminate_quantifiers(problem).unwrap();
    assert!(answer.is_quantifier_free());
    certified::assert_certified(problem, &answer);
    let reread: Formula = answer.to_string().parse().unwrap();
    assert!(presburger::simplify(&reread).length() <= answer.length() + 2, "{answer}");
    answer
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn side_by_side(problem: &str, answer: &Formula) -> String {
    let indented = |text: &str| text.replace('\n', "\n    ");
    format!("in: {}\nout {}\n\n", indented(problem), indented(&answer.to_string()))
}
