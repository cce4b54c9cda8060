//! What the checker must refuse, and how it says so. Random forgeries are in the engine's tests.

mod attacks;
mod command;
mod damage;
mod reading;

use presburger_check::Claim;

/// Numbers the steps, which are separated by `;`. The last is the `end` line.
fn certificate(steps: &str) -> String {
    let number = |(step, number): (&str, usize)| match step.trim() {
        end if end.starts_with("end") => format!("{end}\n"),
        step => format!("{number} {step}\n"),
    };
    "presburger-certificate 1\n".to_owned() + &steps.split(';').zip(1..).map(number).collect::<String>()
}

#[track_caller]
fn assert_refused(problem: &str, answer: &str, certificate: impl AsRef<[u8]>, reason: &str) {
    let refusal = Claim::new(problem, answer).check(certificate.as_ref()).unwrap_err().to_string();
    assert!(refusal.contains(reason) && refusal.len() < 400 && !refusal.contains('\n'), "{refusal}");
}
