//! Clients drive the command over a pipe: easy-smt itself, and Why3 and SBV from recordings.
//! `tests/pysmt_client.py` does the same with pySMT.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use easy_smt::{ContextBuilder, Response};

#[test]
fn easy_smt_needs_only_another_path() -> std::io::Result<()> {
    for defaults in [ContextBuilder::with_z3_defaults, ContextBuilder::with_cvc5_defaults] {
        let mut smt =
            defaults(&mut ContextBuilder::new()).solver(env!("CARGO_BIN_EXE_presburger")).build()?;
        let (x, p) = (smt.declare_const("x", smt.int_sort())?, smt.declare_const("p", smt.bool_sort())?);
        let doubled = smt.times(smt.numeral(2), smt.atom("k"));
        smt.assert(smt.exists([("k", smt.int_sort())], smt.eq(x, doubled)))?;
        smt.assert(smt.named("low", smt.gt(x, smt.numeral(4))))?;

        smt.push()?;
        smt.assert(smt.named("high", smt.lt(x, smt.numeral(6))))?;
        assert_eq!(smt.check()?, Response::Unsat);
        let core = smt.get_unsat_core()?;
        assert_eq!(smt.display(core).to_string(), "(low high)");
        smt.pop()?;

        assert!(smt.declare_const("x", smt.int_sort()).is_err());
        smt.assert(smt.imp(p, smt.lt(x, smt.numeral(8))))?;
        assert_eq!(smt.check_assuming([p])?, Response::Sat);
        let values = smt.get_value(vec![x])?;
        assert_eq!(smt.get_i64(values[0].1), Some(6));
        let model = smt.get_model()?;
        assert_eq!(smt.get_list(model).map(<[_]>::len), Some(2));
        smt.exit()?;
    }
    Ok(())
}

/// In a recording, `$` gives the flags of a new process, `>` a line sent to it, and `<` a line of its reply,
/// which the client waits for before it goes on. A reply that ends in `…` may go on in any way.
fn replay(recording: &str) {
    let sessions: Vec<&str> = recording.split("\n$ ").skip(1).collect();
    assert!(!sessions.is_empty());
    for session in sessions {
        let mut lines = session.lines();
        let flags = lines.next().unwrap().split(' ').map(|flag| if flag == "FILE" { "-" } else { flag });
        let mut command = Command::new(env!("CARGO_BIN_EXE_presburger"));
        command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        for line in lines {
            match line.split_at_checked(2) {
                Some(("> ", sent)) => writeln!(input, "{sent}").unwrap(),
                Some(("< ", expected)) => {
                    let reply = output.next().unwrap().unwrap();
                    let fits = expected
                        .strip_suffix('…')
                        .map_or(reply == expected, |start| reply.starts_with(start));
                    assert!(fits, "{reply} in place of {expected} in\n{session}");
                }
                _ => {}
            }
        }
        drop(input);
        assert!(output.next().is_none(), "{session}");
        let has_errors = session.contains("< (error");
        assert_eq!(child.wait().unwrap().code(), Some(has_errors.into()), "{session}");
    }
}

#[test]
fn why3_proves_integer_goals() {
    replay(include_str!("../clients/why3.txt"));
}

#[test]
fn sbv_proves_satisfies_and_optimises() {
    replay(include_str!("../clients/sbv.txt"));
}
