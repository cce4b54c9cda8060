//! The subcommands for parametric optima.

use clap::Args;

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job;

#[derive(Args, Debug, Default)]
pub struct Extremum {
    #[command(flatten)]
    pub common: Common,
}

pub fn lexmin(arguments: &Extremum) -> Result<(), Failure> {
    job::run(&arguments.common, |_| Err(Failure::Input("not supported".to_owned())))
}

pub fn lexmax(arguments: &Extremum) -> Result<(), Failure> {
    job::run(&arguments.common, |_| Err(Failure::Input("not supported".to_owned())))
}
