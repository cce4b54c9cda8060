//! The prompt for infix formulas, with line editing and history.

use std::path::PathBuf;

use presburger::{Cancellation, Engine, Syntax};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::arguments::Options;
use crate::failure::{Failure, tell};
use crate::job::{Accepts, Job, print_line};
use crate::progress::Watch;

const HELP: &str = "\
FORMULA           an equivalent formula, small and without quantifiers
:check FORMULA    sat and a model, or unsat
:smtlib FORMULA   as FORMULA, but answered in SMT-LIB
:help             this text
:quit             leave, as Ctrl-D does; Ctrl-C stops a computation

For example:  exists x. 0 <= x < n and 2x = y + 1";

pub fn run(options: &Options) -> Result<(), Failure> {
    let no_terminal =
        |error: ReadlineError| Failure::Input(format!("cannot read from the terminal: {error}"));
    let mut editor = DefaultEditor::new().map_err(no_terminal)?;
    let cancellation = Cancellation::new();
    let engine = options.engine().cancellation(&cancellation);
    let on_interrupt = cancellation.clone();
    if let Err(error) = ctrlc::set_handler(move || on_interrupt.cancel()) {
        tell(format_args!("warning: Ctrl-C will end the program: {error}"));
    }
    // A history that cannot be read or written is no reason to stop.
    let history = history_file();
    history.iter().for_each(|file| _ = editor.load_history(file));
    tell(format_args!("presburger {}. Type a formula, or :help.", env!("CARGO_PKG_VERSION")));
    loop {
        let line = match editor.readline("> ") {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            line => line.map_err(no_terminal)?,
        };
        _ = editor.add_history_entry(line.trim());
        history.iter().for_each(|file| _ = editor.append_history(file));
        cancellation.reset();
        match line.trim() {
            "" => {}
            ":quit" | ":q" | "quit" | "exit" => return Ok(()),
            ":help" | "help" | "?" => tell(HELP),
            line => match answer(&engine, line) {
                Ok(text) => print_line(text)?,
                Err(failure) => _ = failure.report(),
            },
        }
    }
}

fn answer(engine: &Engine, line: &str) -> Result<String, Failure> {
    let (command, text) =
        if line.starts_with(':') { line.split_once(' ').unwrap_or((line, "")) } else { ("", line) };
    let (to, work): (_, fn(&mut Job) -> _) = match command {
        "" => (Syntax::Infix, Job::eliminate_quantifiers),
        ":smtlib" => (Syntax::SmtLib, Job::eliminate_quantifiers),
        ":check" => (Syntax::Infix, Job::check),
        _ => return Err(Failure::Input(format!("there is no command {command}; see :help"))),
    };
    let watch = Watch::start(None);
    watch.show_progress();
    let mut job = Job::parse(engine.clone(), text.to_owned(), Syntax::detect(text), Accepts::Formula)?;
    job.to = to;
    work(&mut job)
}

fn history_file() -> Option<PathBuf> {
    let home = std::env::var_os("HOME").or_else(|| std::env::var_os("USERPROFILE"))?;
    Some(PathBuf::from(home).join(".presburger_history"))
}
