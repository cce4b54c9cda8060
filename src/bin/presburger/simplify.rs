//! The subcommand `simplify`.

use clap::Args;
use presburger::{Formula, Syntax, Var};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job::{self, Job};

#[derive(Args, Debug, Default)]
pub struct Simplify {
    /// Agree with the input only where this formula holds; may be given several times
    #[arg(long = "assume", value_name = "F", allow_hyphen_values = true)]
    pub assumptions: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(arguments: &Simplify) -> Result<(), Failure> {
    job::run(&arguments.common, |job| job.simplify(arguments))
}

impl Job {
    pub fn simplify(&mut self, arguments: &Simplify) -> Result<String, Failure> {
        if arguments.assumptions.is_empty() {
            return self.print(self.engine.simplify(&self.formula)?);
        }
        let vars = self.formula.free_vars();
        let assumptions = arguments.assumptions.iter().map(|text| self.assumption(text, &vars));
        let assumption = Formula::all(assumptions.collect::<Result<Vec<_>, _>>()?);
        let both = (&assumption & &self.formula).free_vars();
        if let Some(twins) = both.windows(2).find(|pair| pair[0].name() == pair[1].name()) {
            return Err(Failure::Input(format!(
                "{} has one sort in the input and another in --assume",
                twins[0]
            )));
        }
        self.print(self.engine.simplify_assuming(&self.formula, &assumption)?)
    }

    /// An assumption is infix or a script; or, beside an SMT-LIB input, a term over its variables.
    fn assumption(&self, text: &str, vars: &[Var]) -> Result<Formula, Failure> {
        let parsed = self.engine.parse(text, Syntax::detect(text)).or_else(|error| {
            let is_term = self.from == Syntax::SmtLib && text.trim_start().starts_with(['(', '|']);
            if is_term && Syntax::detect(text) == Syntax::Infix {
                Formula::from_smtlib_term(text, vars)
            } else {
                Err(error)
            }
        });
        parsed.map_err(|error| Failure::Engine(error, Some("--assume".to_owned())))
    }
}
