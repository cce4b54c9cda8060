//! Checks that an answer to a problem in linear integer arithmetic is right, given a certificate.
//!
//! ```
//! use presburger_check::{Claim, Verdict};
//!
//! let problem = "(declare-const x Int) (assert (< x 0)) (assert (> x 5))";
//! let certificate = "presburger-certificate 1
//! 1 var 1
//! 2 le 1 1 1
//! 3 le 6 -1 1
//! 4 and 2 3
//! 5 gate -4 2
//! 6 gate -4 3
//! 7 farkas 1 -2 1 -3
//! 8 resolve -4 by 5 6 7
//! end 8
//! ";
//! assert_eq!(Claim::new(problem, "unsat").check(certificate.as_bytes()), Ok(Verdict::Unsatisfiable));
//! assert!(Claim::new(problem, "true").check(certificate.as_bytes()).is_err());
//! ```
//!
//! An audit reads the modules in this order:
//!
//! | Module | What has to be right |
//! |---|---|
//! | `sum`, `terms` | Each constructor returns a term with the meaning that its name promises. |
//! | `read` | The text of the problem and of the answer becomes terms with SMT-LIB's meaning. |
//! | `claim` | The goal clauses say what the answer claims. |
//! | `substitute` | No variable is captured. |
//! | `rules` | Each rule derives only what follows. |
//! | `certificate` | Every step goes through its rule, and the goals are among the results. |
//! | `work` | Nothing: it can only refuse. |

mod certificate;
mod claim;
mod read;
mod rules;
mod substitute;
mod sum;
mod terms;
mod work;

use std::fmt;
use std::io::BufRead;

/// A result, or the reason for a refusal.
type Checked<T> = Result<T, String>;

/// A problem, and what is said to be its answer. A certificate has no say in what is claimed.
#[derive(Clone, Debug)]
pub struct Claim<'t> {
    problem: &'t str,
    answer: &'t str,
    eliminated: Vec<&'t str>,
    assumptions: Vec<&'t str>,
}

/// What a certificate has proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The answer has no quantifier, and is equivalent to the problem wherever the assumptions hold.
    Equivalent,
    /// The problem holds in the model, whatever the constants are that the model leaves out.
    Satisfied,
    /// The problem has no model.
    Unsatisfiable,
}

/// Why a claim was not accepted, with the place. It does not mean that the claim is false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(String);

impl<'t> Claim<'t> {
    /// `problem` is an SMT-LIB script. `answer` is a term, or `unsat`, or `sat` and a model.
    pub fn new(problem: &'t str, answer: &'t str) -> Claim<'t> {
        Claim { problem, answer, eliminated: Vec::new(), assumptions: Vec::new() }
    }

    /// The answer is for the problem with this constant quantified existentially.
    #[must_use]
    pub fn eliminating(mut self, name: &'t str) -> Claim<'t> {
        self.eliminated.push(name);
        self
    }

    /// The answer needs to be right only where this SMT-LIB term holds.
    #[must_use]
    pub fn assuming(mut self, term: &'t str) -> Claim<'t> {
        self.assumptions.push(term);
        self
    }

    /// Follows `certificate` to its end, or to the first step that fails.
    ///
    /// # Errors
    ///
    /// If a text cannot be read, a step is wrong, or the steps prove something else.
    pub fn check(&self, certificate: impl BufRead + Send) -> Result<Verdict, Refusal> {
        let checking = || {
            let mut terms = terms::Terms::new();
            let (verdict, goals) = self.goals(&mut terms)?;
            certificate::check(terms, &goals, certificate).map(|()| verdict)
        };
        std::thread::scope(|scope| {
            let thread =
                std::thread::Builder::new().stack_size(work::STACK_BYTES).spawn_scoped(scope, checking);
            let thread = thread.map_err(|error| format!("cannot reserve a stack: {error}"))?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
        .map_err(Refusal)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Verdict::Equivalent => "the answer is equivalent to the problem",
            Verdict::Satisfied => "the model satisfies the problem",
            Verdict::Unsatisfiable => "the problem is unsatisfiable",
        })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

/// Untrusted text, made short and harmless enough for a message.
fn quote(text: &str) -> String {
    const MOST_QUOTED: usize = 40;
    let mut characters = text.chars();
    let start: String = characters.by_ref().take(MOST_QUOTED).collect();
    format!("`{}{}`", start.escape_debug(), if characters.next().is_some() { "..." } else { "" })
}

fn require(condition: bool, otherwise: &str) -> Checked<()> {
    if condition { Ok(()) } else { Err(otherwise.to_owned()) }
}
