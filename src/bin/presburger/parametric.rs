//! The subcommands `lexmin` and `lexmax`.

use clap::Args;
use presburger::{Formula, LexOptimum, Syntax, Var};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job::{self, Job};

#[derive(Args, Debug, Default)]
pub struct Extremum {
    /// Optimise over this variable; give it several times, most significant first [default: an isl set's
    /// tuple, or else all]
    #[arg(long = "var", value_name = "X", allow_hyphen_values = true)]
    pub vars: Vec<String>,
    /// Print the optimum of this infix term over the variables, and not their values
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub objective: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy)]
enum End {
    Least,
    Greatest,
}

pub fn lexmin(arguments: &Extremum) -> Result<(), Failure> {
    job::run(&arguments.common, |job| job.lexmin(arguments))
}

pub fn lexmax(arguments: &Extremum) -> Result<(), Failure> {
    job::run(&arguments.common, |job| job.lexmax(arguments))
}

impl Job {
    pub fn lexmin(&mut self, arguments: &Extremum) -> Result<String, Failure> {
        self.optimum(End::Least, arguments)
    }

    pub fn lexmax(&mut self, arguments: &Extremum) -> Result<String, Failure> {
        self.optimum(End::Greatest, arguments)
    }

    fn optimum(&mut self, end: End, arguments: &Extremum) -> Result<String, Failure> {
        let Some(objective) = &arguments.objective else {
            let vars = self.unknowns(&arguments.vars, self.formula.free_vars());
            let found = match end {
                End::Least => self.engine.lexmin(&vars, &self.formula)?,
                End::Greatest => self.engine.lexmax(&vars, &self.formula)?,
            };
            return match self.to {
                Syntax::SmtLib => Ok(found.to_smtlib()?),
                Syntax::Isl => self.print_as_set(&found),
                _ => Ok(found.to_string()),
            };
        };
        let term = self
            .engine
            .parse_term(objective)
            .map_err(|error| Failure::Engine(error, Some("--objective".to_owned())))?;
        let mut free = self.formula.free_vars();
        let own: Vec<Var> = term.free_vars().into_iter().filter(|var| !free.contains(var)).collect();
        free.extend(own);
        let vars = self.unknowns(&arguments.vars, free);
        let found = match end {
            End::Least => self.engine.min(&vars, &term, &self.formula)?,
            End::Greatest => self.engine.max(&vars, &term, &self.formula)?,
        };
        self.warn_of_infix("the optimum of a term");
        Ok(if self.to == Syntax::SmtLib { found.to_smtlib()? } else { found.to_string() })
    }

    /// As isl answers: the set of the one optimal point.
    fn print_as_set(&mut self, found: &LexOptimum) -> Result<String, Failure> {
        if found.unbounded().as_bool() != Some(false) {
            self.notes.push(format!("warning: the optimum is unbounded where {}", found.unbounded()));
        }
        let equations = found.iter().filter_map(|(var, _)| match found.int(var) {
            Some(term) => Some(var.equals(term)),
            None => found.bool(var).map(|truth| truth.iff(var)),
        });
        self.print(Formula::all(equations.chain([found.domain().clone()])))
    }

    /// For an answer that is no set, if isl's notation was asked for and is not just that of the input.
    pub fn warn_of_infix(&mut self, answer: &str) {
        if self.to == Syntax::Isl && self.from != Syntax::Isl {
            self.notes.push(format!("warning: {answer} is written in infix"));
        }
    }

    /// The variables to optimise or count over. A variable that cancels out of the input is not free, so
    /// if the free ones are taken, a note says which they are.
    pub fn unknowns(&mut self, listed: &[String], free: Vec<Var>) -> Vec<String> {
        if !listed.is_empty() {
            let absent = listed.iter().filter(|name| !free.iter().any(|var| var.name() == *name));
            self.notes
                .extend(absent.map(|name| format!("warning: the formula has no free variable `{name}`")));
            return listed.to_vec();
        }
        if self.space.is_some() {
            return self.tuple_vars();
        }
        if !free.is_empty() {
            let names: Vec<String> = free.iter().map(Var::to_string).collect();
            self.notes.push(format!("note: without --var, the variables are {}", names.join(", ")));
        }
        free.iter().map(|var| var.name().to_owned()).collect()
    }
}
