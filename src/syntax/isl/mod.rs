//! Reads sets and maps in the notation of isl, the integer set library: `[n] -> { S[i] : 0 <= i < n }`.
//!
//! A text denotes a formula over its parameters and the variables of its tuples. `pieces` reads the frame
//! and the tuples, `constraint` the formulas, and `affine` the terms; all are methods of one `Parser`.

mod affine;
mod constraint;
mod lexer;
mod parser;
mod pieces;
mod tuple;

pub(crate) use lexer::{is_isl_name, starts_isl};
pub(crate) use pieces::read;
pub(crate) use tuple::{Frame, Tuple};
