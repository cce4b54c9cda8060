//! The commands for parametric optima.

use super::{Outcome, Reply, Script};
use crate::syntax::smtlib::Reader;

impl Script {
    pub(super) fn get_lexmin(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }

    pub(super) fn get_lexmax(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }

    pub(super) fn get_min(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }

    pub(super) fn get_max(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }
}
