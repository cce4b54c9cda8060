//! The subcommands for counting.

use clap::Args;

use crate::arguments::Common;
use crate::failure::Failure;
use crate::job;

#[derive(Args, Debug, Default)]
pub struct Count {
    #[command(flatten)]
    pub common: Common,
}

pub fn run(arguments: &Count) -> Result<(), Failure> {
    job::run(&arguments.common, |_| Err(Failure::Input("not supported".to_owned())))
}
