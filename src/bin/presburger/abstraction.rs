//! The subcommand for abstraction.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use presburger::{Domain, Formula, Term};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job::{self, Job};

#[derive(Args, Debug, Default)]
#[command(group = ArgGroup::new("family").required(true).multiple(true))]
pub struct Abstract {
    /// The abstract domain; with several, the conjunction of their answers
    #[arg(long = "domain", value_name = "DOMAIN", group = "family", value_delimiter = ',', value_parser = domain())]
    pub domains: Vec<Domain>,
    /// Bound this infix term from both sides; may be given several times
    #[arg(long = "template", value_name = "TERM", group = "family", allow_hyphen_values = true)]
    pub templates: Vec<String>,
    /// Print the widening of this older conjunction by the answer
    #[arg(long, value_name = "OLDER", allow_hyphen_values = true)]
    pub widen: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

fn domain() -> impl TypedValueParser<Value = Domain> {
    PossibleValuesParser::new(Domain::ALL.iter().map(|domain| domain.name())).try_map(|name| name.parse())
}

pub fn run(arguments: &Abstract) -> Result<(), Failure> {
    job::run(&arguments.common, |job| job.abstraction(arguments))
}

impl Job {
    pub fn abstraction(&mut self, arguments: &Abstract) -> Result<String, Failure> {
        let templates = arguments.templates.iter().map(|text| text.parse::<Term>());
        let templates = templates.collect::<Result<Vec<_>, _>>();
        let templates = templates.map_err(|error| Failure::Engine(error, Some("--template".to_owned())))?;
        let older = arguments.widen.as_ref().map(|text| self.second_formula(text, "--widen")).transpose()?;
        let mut parts = Vec::new();
        for &domain in &arguments.domains {
            parts.push(self.engine.abstraction(domain, &self.formula)?);
        }
        if !templates.is_empty() {
            parts.push(self.engine.template_abstraction(templates, &self.formula)?);
        }
        let answer = Formula::all(parts);
        match older {
            Some(older) => self.print(self.engine.widening(&older, &answer)?),
            None => self.print(answer),
        }
    }

    /// The value of `flag`, in the syntax that it looks like: an SMT-LIB text is a script of its own.
    pub fn second_formula(&self, text: &str, flag: &str) -> Result<Formula, Failure> {
        let formula = self.engine.parse(text, presburger::Syntax::detect(text));
        formula.map_err(|error| Failure::Engine(error, Some(flag.to_owned())))
    }
}
