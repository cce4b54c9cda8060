//! The subcommands for abstraction.

use clap::Args;

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job;

#[derive(Args, Debug, Default)]
pub struct Abstract {
    #[command(flatten)]
    pub common: Common,
}

pub fn run(arguments: &Abstract) -> Result<(), Failure> {
    job::run(&arguments.common, |_| Err(Failure::Input("not supported".to_owned())))
}
