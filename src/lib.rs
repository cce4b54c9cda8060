//! Quantifier elimination, simplification and satisfiability for Presburger arithmetic: linear
//! constraints on integers, with `div` and `mod` by constants, Booleans, and any nesting of quantifiers.
//!
//! [`eliminate`](fn@eliminate) says for which values of the other variables some `x` exists:
//!
//! ```
//! let formula: presburger::Formula = "x > y + 2 and 2*x < 4*y + 3".parse()?;
//! assert_eq!(presburger::eliminate("x", &formula).to_string(), "y >= 2");
//! # Ok::<(), presburger::Error>(())
//! ```
//!
//! A [`Formula`] can also be built with operators, walked through its [`View`], evaluated, and
//! substituted into. It needs no context, and is cheap to clone and to send to another thread.
//!
//! ```
//! use presburger::{Formula, Var};
//!
//! let (i, n, size) = (Var::int("i"), Var::int("n"), Var::int("size"));
//! let in_loop = i.ge(0) & i.lt(&n);
//! let safe = Formula::forall([&i], in_loop.implies((2 * &i + 1).lt(&size)));
//! let precondition = presburger::eliminate_quantifiers(&safe);
//! assert_eq!(precondition.to_string(), "n <= 0 or 2*n <= size");
//!
//! let crash = presburger::satisfy(&!precondition).unwrap();
//! assert!(!safe.evaluate(&crash)?);
//! # Ok::<(), presburger::Error>(())
//! ```
//!
//! The free functions run until they have an answer. An [`Engine`] makes the same calls with options,
//! and under limits of time and memory:
//!
//! ```
//! use std::time::Duration;
//! use presburger::{Engine, Syntax};
//!
//! let engine = Engine::new().timeout(Duration::from_secs(10));
//! let script = "(declare-const y Int) (assert (exists ((x Int)) (= y (* 3 x))))";
//! let answer = engine.eliminate_quantifiers(&engine.parse(script, Syntax::SmtLib)?)?;
//! assert_eq!(engine.print(&answer, Syntax::SmtLib)?, "(= (mod y 3) 0)");
//! # Ok::<(), presburger::Error>(())
//! ```
//!
//! An engine also has what an analyser builds on elimination: [images](Engine::image) and
//! [weakest preconditions](Engine::weakest_precondition), [projections](Engine::cubes) cube by cube,
//! [witnesses](Engine::witnesses), [interpolants](Engine::interpolant) and [optima](Engine::maximize).
//! It [shortens terms](Engine::simplify_term), finds the [first point](Engine::lexmin) of a set and
//! [counts](Engine::count) its points, [closes loops](Engine::closure), [abstracts](Engine::abstraction),
//! and [certifies](Engine::certify) answers.
//!
//! A [`Solver`] answers many related questions, and a [`Script`] runs SMT-LIB commands.
//!
//! The default feature `cli` builds the `presburger` command. A library user can turn it off.

mod analysis;
mod api;
mod certify;
mod count;
mod eliminate;
mod linear;
mod logic;
mod number;
mod pipeline;
mod script;
mod simplify;
mod solve;
mod syntax;
#[cfg(test)]
mod tests;
mod tuning;

pub use api::*;
pub use eliminate::{Approximation, Method};
pub use logic::Sort;
pub use script::Script;
pub use simplify::{Effort, Shape};
pub use solve::Procedure;
pub use syntax::Syntax;

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/library.md")]
    struct Library;
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/analysis.md")]
    struct Analysis;
    #[doc = include_str!("../docs/counting.md")]
    struct Counting;
    #[doc = include_str!("../docs/loops.md")]
    struct Loops;
}
