//! The `presburger` command. Answers go to stdout, and everything else to stderr.
//!
//! Most runs take about a millisecond, so nothing here starts a thread, touches the terminal or installs
//! a signal handler unless that run needs it.

mod abstraction;
mod arguments;
mod bug;
mod certificate;
mod closure;
mod count;
mod eliminate;
mod failure;
mod foreign;
mod input;
mod job;
mod memory;
mod parametric;
mod progress;
mod prompt;
mod script;
mod simplify;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use clap::CommandFactory;

use arguments::{Arguments, Command, Idle};
use failure::Failure;

fn main() -> ExitCode {
    bug::silence_panics();
    let arguments = Arguments::read(foreign::translate(std::env::args_os()));
    bug::contain(|| run(arguments)).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments) -> Result<(), Failure> {
    match arguments.command {
        Some(Command::Eliminate(arguments)) => eliminate::run(&arguments),
        Some(Command::Simplify(arguments)) => {
            arguments.common.options.warn_of(&[Idle::Solver], "simplify");
            simplify::run(&arguments)
        }
        Some(Command::Lexmin(arguments)) => parametric::lexmin(&arguments),
        Some(Command::Lexmax(arguments)) => parametric::lexmax(&arguments),
        Some(Command::Count(arguments)) => count::run(&arguments),
        Some(Command::Closure(arguments)) => closure::run(&arguments),
        Some(Command::Compose(arguments)) => job::run(&arguments.common, |job| job.compose(&arguments)),
        Some(Command::Abstract(arguments)) => abstraction::run(&arguments),
        Some(Command::Check { certify, common }) => {
            common.options.warn_of(&[Idle::Effort, Idle::Form, Idle::Pure], "check");
            job::run(&common, |job| certify.request(job, &[], &[]).and_then(|()| job.check()))
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "presburger", &mut script);
            std::io::stdout().write_all(&script).map_err(Failure::Output)
        }
        None if arguments.script.wants_prompt() && std::io::stdin().is_terminal() => {
            arguments.script.warn_of_script_options("the prompt");
            if arguments.script.total_timeout.is_some() {
                failure::warn("--total-timeout has no effect on the prompt");
            }
            prompt::run(&arguments.script.options)
        }
        None => script::run(&arguments.script),
    }
}
