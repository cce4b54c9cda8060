//! Eliminates once more, by another method, so that an answer can be checked.

use super::block::Trace;
use super::method::Method;
use crate::logic::{Limited, Prop, Store};

/// What each method gets in the first round, a few milliseconds. It is enough for most formulas.
const FIRST_TICKS: u64 = 200_000;

/// The methods that share no technique with `first`.
///
/// The default has projection and Cooper's test points among its techniques, and the Omega test and
/// weak Cooper share the way from a body to its conjunctions.
fn judges(first: Method) -> &'static [Method] {
    match first {
        Method::Auto => &[Method::Omega, Method::WeakCooper],
        Method::Cooper => &[Method::Omega, Method::WeakCooper, Method::Projection],
        Method::Projection => &[Method::Omega, Method::WeakCooper, Method::Cooper],
        Method::Omega | Method::WeakCooper => &[Method::Cooper, Method::Projection],
    }
}

/// One of the judges of `first`, and the quantifier-free equivalent of `formula` that it gives.
/// Each is hopeless on some inputs, so they take turns.
pub(crate) fn second_opinion(store: &mut Store, formula: Prop, first: Method) -> Limited<(Method, Prop)> {
    store.take_turns(judges(first).iter().map(|&method| (method, FIRST_TICKS)), |store, method| {
        method.remove_quantifiers(store, formula, &mut Trace::default()).map(Some)
    })
}
