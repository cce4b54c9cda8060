//! A shorter integer term.

use super::Effort;
use crate::logic::{Limited, Linear, Prop, Store};

/// A term that equals `term` wherever `care` holds, and is no longer. Neither has a quantifier.
pub(crate) fn simplify_term(
    store: &mut Store,
    term: &Linear,
    _care: Prop,
    _effort: Effort,
) -> Limited<Linear> {
    store.tick(1)?;
    Ok(term.clone())
}
