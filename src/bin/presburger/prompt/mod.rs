//! The prompt, with line editing and history.

mod commands;
mod completion;
mod names;
mod session;

use std::path::PathBuf;

use presburger::Cancellation;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::arguments::Options;
use crate::bug;
use crate::failure::{Failure, tell, warn};
use crate::job::print_line;
use crate::progress::Watch;
use completion::Completion;
use session::{Response, Session};

pub fn run(options: &Options) -> Result<(), Failure> {
    let no_terminal =
        |error: ReadlineError| Failure::Input(format!("cannot read from the terminal: {error}"));
    let config = Config::builder().completion_type(CompletionType::List).build();
    let mut editor = Editor::<Completion, DefaultHistory>::with_config(config).map_err(no_terminal)?;
    let cancellation = Cancellation::new();
    let mut session = Session::new(options.engine().cancellation(&cancellation));
    let on_interrupt = cancellation.clone();
    if let Err(error) = ctrlc::set_handler(move || on_interrupt.cancel()) {
        warn(format_args!("Ctrl-C will end the program: {error}"));
    }
    // A history that cannot be read or written is no reason to stop.
    let history = history_file();
    history.iter().for_each(|file| _ = editor.load_history(file));
    tell(format_args!("presburger {}. Type a formula, or :help.", env!("CARGO_PKG_VERSION")));
    loop {
        editor.set_helper(Some(Completion(session.names.iter().map(|name| name.0.to_owned()).collect())));
        // An assumption that is out of mind makes answers look wrong.
        let prompt = match session.assumptions.len() {
            0 => "> ".to_owned(),
            count => format!("assuming {count}> "),
        };
        let line = match editor.readline(&prompt) {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            line => line.map_err(no_terminal)?,
        };
        _ = editor.add_history_entry(line.trim());
        history.iter().for_each(|file| _ = editor.append_history(file));
        cancellation.reset();
        let watch = Watch::start(None);
        watch.show_progress();
        let response = bug::contain(|| session.respond(&line));
        drop(watch);
        match response {
            Ok(Response::Nothing) => {}
            Ok(Response::Answer(text)) => print_line(text)?,
            Ok(Response::Help(text)) => tell(text),
            Ok(Response::Quit) => return Ok(()),
            Err(failure) => _ = failure.report(),
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let home = std::env::var_os("HOME").or_else(|| std::env::var_os("USERPROFILE"))?;
    Some(PathBuf::from(home).join(".presburger_history"))
}
