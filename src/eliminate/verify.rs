//! Eliminates once more, by another method, so that an answer can be checked.

use super::block::Trace;
use super::method::Method;
use crate::logic::{Limited, Prop, Store};

/// What each method gets in the first round, a few milliseconds. It is enough for most formulas.
const FIRST_TICKS: u64 = 200_000;

/// A method other than `first`, and the quantifier-free equivalent of `formula` that it gives.
///
/// Each method is hopeless on some inputs, so they take turns. Those that share least with the
/// default path go first. Its main technique, projection, never checks it.
pub(crate) fn second_opinion(store: &mut Store, formula: Prop, first: Method) -> Limited<(Method, Prop)> {
    let judges = [Method::Omega, Method::WeakCooper, Method::Cooper, Method::Projection]
        .into_iter()
        .filter(|&method| method != first && (first, method) != (Method::Auto, Method::Projection));
    store.take_turns(judges.map(|method| (method, FIRST_TICKS)), |store, method| {
        method.remove_quantifiers(store, formula, &mut Trace::default()).map(Some)
    })
}
