//! The choice of method, through which every elimination enters.

use super::block::{Depth, Trace, as_block, innermost_first, open_existentials};
use super::classical::{CubeWise, Technique, plain_cooper};
use super::{projection, strategy};
use crate::logic::{Limited, Prop, Rewriter, Rule, Signature, Store, Var};
use crate::simplify::between_blocks;

/// How quantifiers are eliminated. Each method is complete for any formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Whichever techniques suit each block of quantifiers.
    #[default]
    Auto,
    /// Cooper's method: a disjunction over test points, which keeps the Boolean structure.
    Cooper,
    /// Weak Cooper elimination: a condition for each pair of a lower and an upper bound.
    WeakCooper,
    /// Pugh's Omega test: the dark shadow, or one of the splinters.
    Omega,
    /// Model-based projection: one cube for each model that is not yet covered.
    Projection,
}

impl Method {
    /// A quantifier-free equivalent. The caller simplifies it.
    pub(crate) fn remove_quantifiers(
        self,
        store: &mut Store,
        formula: Prop,
        trace: &mut Trace,
    ) -> Limited<Prop> {
        self.remove_quantifiers_given(store, formula, Prop::TRUE, trace)
    }

    /// A quantifier-free formula that agrees with `formula` wherever `given`, which has no quantifier,
    /// holds. Only the default method saves work by that.
    pub(crate) fn remove_quantifiers_given(
        self,
        store: &mut Store,
        formula: Prop,
        given: Prop,
        trace: &mut Trace,
    ) -> Limited<Prop> {
        let block: fn(&mut Store, &[Var], Prop, &mut Trace) -> Limited<Prop> = match self {
            Method::Auto => return strategy::remove_quantifiers_given(store, formula, given, trace),
            Method::Cooper => plain_cooper,
            Method::WeakCooper => |store, vars, body, trace| {
                CubeWise::new(Technique::WeakCooper, trace).block(store, vars, body)
            },
            Method::Omega => {
                |store, vars, body, trace| CubeWise::new(Technique::Omega, trace).block(store, vars, body)
            }
            Method::Projection => projection::exists,
        };
        innermost_first(store, formula, |store, vars, body, depth| {
            let result = block(store, vars, body, trace)?;
            if depth == Depth::Nested { between_blocks(store, result) } else { Ok(result) }
        })
    }
}

/// Weak Cooper elimination that stops short of expanding: each outermost block becomes a
/// disjunction of conjunctions, whose existential variables have constant bounds.
pub(crate) fn bound_quantifiers(store: &mut Store, formula: Prop, trace: &mut Trace) -> Limited<Prop> {
    struct Outermost<'a>(&'a mut Trace);
    impl Rule for Outermost<'_> {
        fn formula(walk: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
            let Some((vars, body)) = as_block(store, formula) else { return Ok(None) };
            let (inner, body) = open_existentials(store, body)?;
            let body = Method::WeakCooper.remove_quantifiers(store, body, walk.rule.0)?;
            CubeWise::new(Technique::Unexpanded, walk.rule.0)
                .block(store, &[vars, inner].concat(), body)
                .map(Some)
        }
    }
    Rewriter::new(Outermost(trace), Signature::QUANTIFIER).formula(store, formula)
}
