//! The commands for closures.

use super::{Outcome, Reply, Script};
use crate::syntax::smtlib::Reader;

impl Script {
    pub(super) fn get_closure(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }

    pub(super) fn get_reflexive_closure(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }

    pub(super) fn get_composition(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }
}
