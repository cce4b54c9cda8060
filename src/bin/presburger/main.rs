//! The `presburger` command. Answers go to stdout, and everything else to stderr.
//!
//! Most runs take about a millisecond, so nothing here starts a thread, touches the terminal or installs
//! a signal handler unless that run needs it.

mod abstraction;
mod arguments;
mod certificate;
mod closure;
mod count;
mod failure;
mod foreign;
mod input;
mod job;
mod parametric;
mod progress;
mod prompt;
mod script;
mod simplify;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use clap::CommandFactory;

use arguments::{Arguments, Command};
use failure::Failure;

fn main() -> ExitCode {
    let arguments = Arguments::read(foreign::translate(std::env::args_os()));
    run(arguments).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments) -> Result<(), Failure> {
    match arguments.command {
        Some(Command::Eliminate(eliminate)) => job::run(&eliminate.common, |job| job.eliminate(&eliminate)),
        Some(Command::Simplify(arguments)) => simplify::run(&arguments),
        Some(Command::Lexmin(arguments)) => parametric::lexmin(&arguments),
        Some(Command::Lexmax(arguments)) => parametric::lexmax(&arguments),
        Some(Command::Count(arguments)) => count::run(&arguments),
        Some(Command::Closure(arguments)) => closure::run(&arguments),
        Some(Command::Abstract(arguments)) => abstraction::run(&arguments),
        Some(Command::Check(common)) => job::run(&common, job::Job::check),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "presburger", &mut script);
            std::io::stdout().write_all(&script).map_err(Failure::Output)
        }
        None if arguments.script.wants_prompt() && std::io::stdin().is_terminal() => {
            prompt::run(&arguments.script.options)
        }
        None => script::run(&arguments.script),
    }
}
