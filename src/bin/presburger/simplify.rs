//! The subcommand `simplify`.

use clap::Args;

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job::{self, Accepts, Job};

#[derive(Args, Debug, Default)]
pub struct Simplify {
    /// Agree with the input only where this formula holds; may be given several times
    #[arg(long = "assume", value_name = "F", allow_hyphen_values = true)]
    pub assumptions: Vec<String>,
    #[command(flatten)]
    pub certify: crate::certificate::Certify,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(arguments: &Simplify) -> Result<(), Failure> {
    job::run_on(Accepts::FormulaOrTerm, &arguments.common, |job| job.simplify(arguments))
}

impl Job {
    pub fn simplify(&mut self, arguments: &Simplify) -> Result<String, Failure> {
        arguments.certify.request(self, &[], &arguments.assumptions)?;
        let assumption = self.assumed(&arguments.assumptions)?;
        match &self.term {
            Some(term) => {
                let answer = self.engine.simplify_term_assuming(term, &assumption)?;
                Ok(self.engine.print_term(&answer, self.to)?)
            }
            None => self.print(self.engine.simplify_assuming(&self.formula, &assumption)?),
        }
    }
}
