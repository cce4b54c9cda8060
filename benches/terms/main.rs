//! The time of one library call on generated index terms. It prints a line of JSON for each, which the script
//! beside this file compares with TVM's simplifier:
//!
//!     cargo bench --bench terms | python benches/terms/against_tvm.py

#[path = "../../tests/terms/layouts.rs"]
mod layouts;

use std::hint::black_box;
use std::time::Instant;

use layouts::Case;
use presburger::{Formula, Term, simplify_term_assuming};

const CASES: u64 = 400;
const RUNS: usize = 5;

fn main() -> Result<(), presburger::Error> {
    for seed in 0..CASES {
        let case = Case::new(seed);
        let term: Term = case.term.infix().parse()?;
        let assumption: Formula = case.assumption().parse()?;
        let call = |_| {
            let start = Instant::now();
            drop(black_box(simplify_term_assuming(&term, &assumption)));
            start.elapsed()
        };
        let seconds = (0..RUNS).map(call).min().unwrap_or_default().as_secs_f64();
        let answer = simplify_term_assuming(&term, &assumption).to_string().replace('\n', " ");
        println!(
            r#"{{"extents": {:?}, "term": "{}", "plain": "{}", "answer": "{answer}", "seconds": {seconds}}}"#,
            case.extents,
            case.term.infix(),
            case.plain.infix(),
        );
    }
    Ok(())
}
