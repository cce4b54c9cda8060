//! `presburger FILE` and `presburger -in`: runs an SMT-LIB script.

use std::io::{self, Write};
use std::mem::ManuallyDrop;

use presburger::{Meter, Script};

use crate::arguments::{self, Idle};
use crate::failure::{Failure, tell, warn};
use crate::input::{Input, unreadable};
use crate::job::{Accepts, Job, print_line};
use crate::progress::Watch;

pub fn run(arguments: &arguments::Script) -> Result<(), Failure> {
    let mut input = Input::open(arguments.file.as_deref())?.within(arguments.options.memory);
    let (is_dialogue, options) = (arguments.file.is_none(), &arguments.options);
    let is_script = arguments.dialogue || input.is_script()?;
    let timeout = options.timeout.into_iter().chain(arguments.total_timeout).min();
    let engine = options.engine_within(if is_script { arguments.total_timeout } else { timeout });
    if !is_script {
        arguments.warn_of_script_options("a formula");
        options.warn_of(&[Idle::Solver], "the elimination from a formula");
        let watch = Watch::start(timeout);
        let answer = Job::read(engine, input, &watch, Accepts::Formula)?.eliminate_quantifiers()?;
        drop(watch);
        return print_line(answer);
    }
    // A dialogue may be idle for any time. In a file, many quick commands must not add up to a long wait.
    let watch = Watch::with_last_reply(timeout.filter(|_| !is_dialogue), "unknown\n");
    let mut replies = Replies { watch, failed: false };
    if !is_dialogue {
        replies.watch.show_progress();
    }
    // The process is about to end, so freeing a large problem would only delay that.
    let meter = Meter::new();
    let mut script =
        ManuallyDrop::new(Script::new(if arguments.stats { engine.meter(&meter) } else { engine }));
    arguments.settings.iter().try_for_each(|setting| set(&mut script, setting))?;
    let ran = script.run(&mut input.reader, &mut replies);
    drop(replies.watch);
    script.warnings().iter().for_each(warn);
    if arguments.stats {
        // In z3's shape, from which Why3 reads the number of steps.
        let statistics = meter.take();
        let megabytes = statistics.memory() as f64 / f64::from(1 << 20);
        tell(format_args!("(:max-memory {megabytes:.2}\n :rlimit-count {})", statistics.work()));
    }
    match (ran, script.first_error()) {
        (Err(error), _) if replies.failed => Err(Failure::Output(error)),
        (Err(error), _) => Err(unreadable(input.name.as_deref(), &error)),
        (Ok(()), None) => Ok(()),
        (Ok(()), Some(error)) if is_dialogue => Err(Failure::Told(error.kind())),
        (Ok(()), Some(error)) => Err(Failure::Engine(error.clone(), input.name)),
    }
}

/// Sets an option from `NAME=VALUE`. A value that is no single token, such as a path, goes in quotation marks.
fn set(script: &mut Script, setting: &str) -> Result<(), Failure> {
    let is_word =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    let Some((name, value)) = setting.split_once('=').filter(|(name, _)| is_word(name)) else {
        return Err(Failure::Usage(format!("expected NAME=VALUE, but found `{setting}`")));
    };
    let value = if is_word(value) { value.to_owned() } else { format!("\"{}\"", value.replace('"', "\"\"")) };
    match script.execute(&format!("(set-option :{name} {value})")).trim() {
        "" | "success" => Ok(()),
        "unsupported" => Err(Failure::Usage(format!("the option `{setting}` is not supported"))),
        _ => Err(Failure::Usage(format!("`{value}` is not a value of the option `{name}`"))),
    }
}

/// Standard output, which takes the progress line away before each reply.
struct Replies {
    watch: Watch,
    failed: bool,
}

impl Write for Replies {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.watch.reply(|| io::stdout().write_all(bytes));
        self.failed = written.is_err();
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().inspect_err(|_| self.failed = true)
    }
}
