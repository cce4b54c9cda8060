//! The commands on one formula: read it, work on it, print the answer.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::time::Instant;

use presburger::{Engine, Formula, Syntax};

use crate::arguments::{Common, Eliminate};
use crate::failure::{Failure, tell};
use crate::input::Input;
use crate::progress::Watch;

pub struct Job {
    pub engine: Engine,
    pub formula: Formula,
    /// The syntax of the input, and that of the answer.
    pub from: Syntax,
    pub to: Syntax,
    /// Lines for stderr, which are shown after the answer.
    pub notes: Vec<String>,
    /// The last formula that was printed.
    pub answer: Option<Formula>,
}

/// Reads the input, and prints the text that `work` makes of it.
pub fn run(common: &Common, work: impl FnOnce(&mut Job) -> Result<String, Failure>) -> Result<(), Failure> {
    let (started, timeout) = (Instant::now(), common.options.timeout);
    let watch = Watch::start(timeout);
    let engine = common.options.engine_within(timeout);
    let input = match &common.text {
        Some(text) => Input::from_text(text),
        None => Input::open(common.file.as_deref())?,
    };
    // The process is about to end, so freeing a large formula would only delay that.
    let mut job = ManuallyDrop::new(Job::read(engine, input, &watch)?);
    job.to = common.to.unwrap_or(job.from);
    let reading = started.elapsed();
    let text = work(&mut job)?;
    let working = started.elapsed() - reading;
    drop(watch);
    print_line(text)?;
    job.notes.iter().for_each(tell);
    if common.stats {
        tell(format_args!("input size   {}", job.formula.size()));
        job.answer.iter().for_each(|answer| tell(format_args!("answer size  {}", answer.size())));
        tell(format_args!("reading      {:.3} ms", reading.as_secs_f64() * 1e3));
        tell(format_args!("answering    {:.3} ms", working.as_secs_f64() * 1e3));
    }
    Ok(())
}

pub fn print_line(text: String) -> Result<(), Failure> {
    io::stdout().write_all((text + "\n").as_bytes()).map_err(Failure::Output)
}

impl Job {
    pub fn new(engine: Engine, formula: Formula, syntax: Syntax) -> Job {
        Job { engine, formula, from: syntax, to: syntax, notes: Vec::new(), answer: None }
    }

    pub fn read(engine: Engine, mut input: Input, watch: &Watch) -> Result<Job, Failure> {
        let bytes = input.read_all()?;
        watch.show_progress();
        let text = presburger::decode(&bytes);
        let syntax = input.syntax(&text);
        let formula = engine.parse(&text, syntax).map_err(|error| Failure::Engine(error, input.name))?;
        Ok(Job::new(engine, formula, syntax))
    }

    pub fn print(&mut self, answer: Formula) -> Result<String, Failure> {
        Ok(self.engine.print(self.answer.insert(answer), self.to)?)
    }

    pub fn eliminate_quantifiers(&mut self) -> Result<String, Failure> {
        self.print(self.engine.eliminate_quantifiers(&self.formula)?)
    }

    pub fn eliminate(&mut self, arguments: &Eliminate) -> Result<String, Failure> {
        if !arguments.vars.is_empty() {
            let free = self.formula.free_vars();
            let absent = arguments.vars.iter().filter(|name| !free.iter().any(|var| var.name() == *name));
            self.notes
                .extend(absent.map(|name| format!("warning: the formula has no free variable `{name}`")));
        }
        let (vars, engine) = (&arguments.vars, self.engine.clone());
        let engine = arguments.approximate.into_iter().fold(engine, Engine::approximation);
        let answer = if arguments.unexpanded {
            engine.bound_quantifiers(vars, &self.formula)?
        } else if arguments.explain {
            let derivation = engine.explain(vars, &self.formula)?;
            self.notes.push(derivation.to_string());
            derivation.answer().clone()
        } else {
            engine.eliminate(vars, &self.formula)?
        };
        let mut text = self.print(answer)?;
        if arguments.witness {
            let witnesses = engine.witnesses(vars, &self.formula)?;
            let lines =
                if self.to == Syntax::SmtLib { witnesses.to_smtlib()? } else { witnesses.to_string() };
            text = format!("{text}\n{lines}").trim_end_matches('\n').to_owned();
        }
        Ok(text)
    }

    pub fn check(&mut self) -> Result<String, Failure> {
        let Some(model) = self.engine.satisfy(&self.formula)? else { return Ok("unsat".to_owned()) };
        if self.to == Syntax::SmtLib {
            return Ok(format!("sat\n{}", model.to_smtlib()?));
        }
        Ok(model.iter().fold("sat".to_owned(), |text, (var, value)| text + &format!("\n{var} = {value}")))
    }
}
