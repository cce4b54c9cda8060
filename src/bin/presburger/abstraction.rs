//! The subcommand for abstraction.

use clap::{ArgGroup, Args};
use presburger::{Domain, Formula};

use crate::arguments::{Common, named};
use crate::failure::Failure;
use crate::job::{self, Job};

#[derive(Args, Debug, Default)]
#[command(group = ArgGroup::new("family").required(true).multiple(true))]
pub struct Abstract {
    /// The abstract domain; with several, the conjunction of their answers
    #[arg(long = "domain", value_name = "DOMAIN", group = "family", value_delimiter = ',', value_parser = named(Domain::ALL, Domain::name))]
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

pub fn run(arguments: &Abstract) -> Result<(), Failure> {
    job::run(&arguments.common, |job| job.abstraction(arguments))
}

impl Job {
    pub fn abstraction(&mut self, arguments: &Abstract) -> Result<String, Failure> {
        let templates = arguments.templates.iter().map(|text| self.engine.parse_term(text));
        let templates = templates.collect::<Result<Vec<_>, _>>();
        let templates = templates.map_err(|error| Failure::Engine(error, Some("--template".to_owned())))?;
        let older = arguments.widen.as_ref().map(|text| self.second_formula("--widen", text)).transpose()?;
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

    /// The value of `flag`, which is read as that of `--assume` is.
    pub fn second_formula(&self, flag: &str, text: &str) -> Result<Formula, Failure> {
        self.assumed(&[text.to_owned()]).map_err(|failure| match failure {
            Failure::Engine(error, _) => Failure::Engine(error, Some(flag.to_owned())),
            Failure::Input(cause) => Failure::Input(cause.replace("--assume", flag)),
            other => other,
        })
    }
}
