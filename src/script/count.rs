//! The commands for counting.

use super::{Outcome, Reply, Script};
use crate::syntax::smtlib::Reader;

impl Script {
    pub(super) fn get_count(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }
}
