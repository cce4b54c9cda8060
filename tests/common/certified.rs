//! Has the independent checker confirm an answer.

use presburger::{Claim, Engine, Formula};

/// Far more than any problem of the tests takes.
const MOST_TICKS: u64 = 200_000_000;

/// Panics unless a certificate is made and accepted. The texts are as for [`Claim::new`].
pub fn assert_certified_texts(problem: &str, answer: &str) {
    let certificate = Engine::new().work(MOST_TICKS).certify(&Claim::new(problem, answer));
    let certificate =
        certificate.unwrap_or_else(|error| panic!("no certificate: {error}\n{problem}\n{answer}"));
    if let Err(refusal) = presburger_check::Claim::new(problem, answer).check(certificate.as_bytes()) {
        panic!("the certificate is refused: {refusal}\n{problem}\n{answer}");
    }
}

/// Panics unless `answer`, which has no quantifier, is certified to be equivalent to `problem`.
pub fn assert_certified(problem: &Formula, answer: &Formula) {
    assert_certified_texts(&problem.to_smtlib_script().unwrap(), &answer.to_smtlib().unwrap());
}
