//! Replaces a literal by the shortest one that means the same in its place.
//!
//! Where `a` and `b` are at most 15, `16a + 15b ≥ 241` is `a + b ≥ 16`. Sums are tried from the shortest
//! up. The samples show whether a bound, an equation or a disequality on the sum tells the points where
//! the literal holds from those where it fails. The solver confirms that, or adds a sample, which
//! refutes most of the other sums too.

use super::candidates::candidate_sums;
use super::mask::Mask;
use super::region::Region;
use crate::logic::{Constraint, Evaluator, Limited, Linear, Node, Prop, Set, Signature, Store};
use crate::number::Int;
use crate::simplify::sites::{Site, rewrite_sites};
use crate::solve::Optimum;

/// So many sums may be refuted by the solver for one literal.
const MOST_FAILURES: usize = 8;
/// A compound operand is tried as one literal only if it has at most so many variables.
const FEW_VARIABLES: usize = 3;
/// Tightening costs a question for each bound and seldom saves a digit, so it is left out beside more
/// than so many other formulas.
const FEW_NEIGHBOURS: usize = 6;

/// A formula that agrees with `formula` on `care`. `known` are terms that new literals may use.
pub(crate) fn reword(
    store: &mut Store,
    formula: Prop,
    known: &[Linear],
    care: &mut Region,
    ticks: u64,
) -> Limited<Prop> {
    rewrite_sites(store, formula, ticks, |store, site| reword_site(store, site, known, care))
}

fn reword_site(store: &mut Store, site: &mut Site, known: &[Linear], care: &mut Region) -> Limited<()> {
    let mut order = Vec::new();
    for (at, &operand) in site.operands.iter().enumerate() {
        let is_candidate = match store.node(operand) {
            Node::True | Node::Bool(_) => false,
            _ if store.is_literal(operand) => true,
            node => {
                store.signature(operand).meets(Signature::FLOOR)
                    && node.operands().iter().all(|&part| store.is_literal(part))
                    && store.free_vars(operand)?.len() <= FEW_VARIABLES
            }
        };
        if is_candidate {
            order.push((std::cmp::Reverse(store.length(operand)?), at));
        }
    }
    // A change may rule out others, so the longest choose first.
    order.sort_unstable();
    for (std::cmp::Reverse(length), at) in order.into_iter().filter(|entry| entry.0.0 > 2) {
        store.tick((site.context.len() + site.operands.len()) / 8)?;
        let mut place = Place { care, context: site.around(at), formula: site.operands[at] };
        if place.may_shrink(store)? {
            place.formula = place.shortest(store, known, length)?;
            site.operands[at] = place.formula;
        }
        place.formula = place.formula.negate_if(site.is_negated);
        site.operands[at] = place.plainest_bound(store)?.negate_if(site.is_negated);
    }
    Ok(())
}

/// A formula, of which only the truth within `context` and `care` matters.
struct Place<'a> {
    care: &'a mut Region,
    context: Vec<Prop>,
    formula: Prop,
}

/// The least and the greatest value of a sum at some samples.
type Span = (Int, Int);

impl Place<'_> {
    fn meets(&mut self, store: &mut Store, formulas: &[Prop]) -> Limited<bool> {
        self.care.meets(store, &[&self.context, formulas].concat())
    }

    fn maximize(&mut self, store: &mut Store, sum: &Linear, side: Prop) -> Limited<Option<Int>> {
        Ok(match self.care.maximize(store, sum, &[&self.context[..], &[side]].concat())? {
            Optimum::Attained(greatest, _) => Some(greatest),
            Optimum::Unbounded | Optimum::Infeasible => None,
        })
    }

    fn is_equivalent(&mut self, store: &mut Store, candidate: Prop) -> Limited<bool> {
        Ok(!self.meets(store, &[self.formula, !candidate])?
            && !self.meets(store, &[!self.formula, candidate])?)
    }

    /// False for most literals, and without the solver: a sum with coefficients ±1 gets shorter only by
    /// losing a variable, and not if changing that variable alone changes the literal's truth.
    fn may_shrink(&mut self, store: &mut Store) -> Limited<bool> {
        let Some(constraint) = store.constraint(self.formula) else { return Ok(true) };
        let sum = constraint.term();
        let is_plain = |(var, coefficient): &(_, Int)| coefficient.is_unit() && store.is_plain(*var);
        match constraint {
            _ if !sum.terms().iter().all(is_plain) => return Ok(true),
            Constraint::Divisible(..) | Constraint::Indivisible(..) => return Ok(false),
            Constraint::NonPositive(_) if sum.terms().len() == 1 => return Ok(false),
            // `x = 1` may be `x > 0`.
            Constraint::Zero(_) | Constraint::NonZero(_) if !sum.constant.is_zero() => return Ok(true),
            _ => {}
        }
        let off_boundary = self.formula.negate_if(!matches!(constraint, Constraint::NonZero(_)));
        if !self.meets(store, &[off_boundary])? {
            return Ok(false);
        }
        let excess = self.care.value(store, sum);
        for (var, coefficient) in sum.terms() {
            let mut model = self.care.point().model().clone();
            model.set(*var, model.get(*var) - &excess * coefficient);
            let mut moved = Evaluator::new(model);
            let touched = self.context.iter().filter(|&&p| store.signature(p).meets(Signature::of(*var)));
            let stays =
                touched.into_iter().all(|&p| moved.holds(store, p)) && self.care.contains(store, &mut moved);
            store.tick(8 + self.context.len() / 2 + 2 * moved.work())?;
            if !stays {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The first literal found that is shorter than `length`, or else the formula itself.
    fn shortest(&mut self, store: &mut Store, known: &[Linear], length: usize) -> Limited<Prop> {
        for side in [self.formula, !self.formula] {
            if !self.meets(store, &[side])? {
                return Ok(Prop::constant(side != self.formula));
            }
        }
        let mut failures = 0;
        let mut samples = self.samples(store);
        // A literal is at least one longer than its sum.
        for sum in candidate_sums(store, self.formula, known, length - 1)? {
            let mut is_exact = false;
            while let Some(candidate) = self.fit(store, &sum, samples, is_exact)? {
                if candidate == self.formula || store.length(candidate)? >= length {
                    break;
                }
                if self.is_equivalent(store, candidate)? {
                    return Ok(candidate);
                }
                failures += 1;
                samples = self.samples(store);
                if failures == MOST_FAILURES {
                    return Ok(self.formula);
                }
                is_exact = true;
            }
        }
        self.as_congruence(store, length)
    }

    /// `x mod 5 = y mod 5` is `5 | x - y`: an equation may say no more than that it holds modulo a divisor.
    fn as_congruence(&mut self, store: &mut Store, length: usize) -> Limited<Prop> {
        let Some(Constraint::Zero(sum) | Constraint::NonZero(sum)) = store.constraint(self.formula) else {
            return Ok(self.formula);
        };
        let moduli: Set<Int> = sum.vars().filter_map(|var| Some(store.as_floor(var)?.1.clone())).collect();
        for modulus in moduli {
            let candidate = store.divisible(&modulus, sum.clone()).negate_if(self.formula.is_negated());
            if store.length(candidate)? < length && self.is_equivalent(store, candidate)? {
                return Ok(candidate);
            }
        }
        Ok(self.formula)
    }

    /// Where the formula holds, and where it fails.
    fn samples(&mut self, store: &Store) -> [Mask; 2] {
        let relevant = self.care.mask_of_all(store, &self.context);
        let truth = self.care.mask(store, self.formula);
        [relevant & truth, relevant & !truth]
    }

    /// A literal on `sum` that agrees with the formula at the samples. Their bound may creep, one
    /// counterexample at a time, so if `is_exact` the solver finds the true one.
    fn fit(
        &mut self,
        store: &mut Store,
        sum: &Linear,
        samples: [Mask; 2],
        is_exact: bool,
    ) -> Limited<Option<Prop>> {
        let Some([inside, outside]) = self.spans(store, sum, samples)? else { return Ok(None) };
        let (rising, near, far) = match () {
            _ if inside.1 < outside.0 => (sum.clone(), inside.1, outside.0),
            _ if outside.1 < inside.0 => (-sum, -inside.0, -outside.1),
            _ => {
                let is_equation = inside.0 == inside.1;
                let value = if is_equation { inside.0 } else { outside.0 };
                let candidate = store.zero(sum.clone().plus(-value)).negate_if(!is_equation);
                let truth = self.care.mask(store, candidate);
                return Ok(((samples[0] & !truth) | (samples[1] & truth)).is_empty().then_some(candidate));
            }
        };
        let bound = if is_exact {
            let Some(greatest) = self.maximize(store, &rising, self.formula)? else { return Ok(None) };
            greatest
        } else {
            rising.constant.clone().clamp(near, &far - 1)
        };
        Ok((bound < far).then(|| store.non_positive(rising.plus(-bound))))
    }

    /// The spans of `sum` on both sides, unless they overlap and neither is one value. Most sums are
    /// refuted by a few samples, so the sides take turns.
    fn spans(&mut self, store: &Store, sum: &Linear, samples: [Mask; 2]) -> Limited<Option<[Span; 2]>> {
        let mut slots = samples.map(Mask::slots);
        let mut spans: [Option<Span>; 2] = [None, None];
        loop {
            let next = [slots[0].next(), slots[1].next()];
            if next == [None, None] {
                let [inside, outside] = spans;
                return Ok(inside.zip(outside).map(Into::into));
            }
            store.tick(1 + sum.terms().len())?;
            for (slot, span) in next.into_iter().zip(&mut spans) {
                let Some(slot) = slot else { continue };
                let value = self.care.value_at(store, slot, sum);
                *span = Some(match span.take() {
                    Some((low, high)) => (low.min(value.clone()), high.max(value)),
                    None => (value.clone(), value),
                });
            }
            if let [Some(inside), Some(outside)] = &spans {
                let overlap = inside.0 <= outside.1 && outside.0 <= inside.1;
                if overlap && (inside.0 == inside.1) == (outside.0 == outside.1) {
                    return Ok(None);
                }
            }
        }
    }

    /// For a bound, the tightest one on the same sum; but a mere sign, if that says enough.
    fn plainest_bound(&mut self, store: &mut Store) -> Limited<Prop> {
        let Some(Constraint::NonPositive(term)) = store.constraint(self.formula) else {
            return Ok(self.formula);
        };
        if term.constant > Int::ONE {
            let sign = store.non_positive(term.clone().plus(Int::ONE - &term.constant));
            if !self.meets(store, &[!self.formula, sign])? {
                return Ok(sign);
            }
        }
        let slack = store.non_positive(term.clone().plus(1));
        if self.context.len() > FEW_NEIGHBOURS || self.meets(store, &[self.formula, !slack])? {
            return Ok(self.formula);
        }
        let Some(greatest) = self.maximize(store, &term, self.formula)? else { return Ok(self.formula) };
        let sign = store.non_positive(term.clone().plus(Int::ONE - &term.constant));
        let is_signed = &term.constant - &greatest > Int::ONE && term.constant <= Int::ONE;
        let tightest = store.non_positive(term.plus(-greatest));
        let best = if is_signed { sign } else { tightest };
        Ok(if store.length(best)? <= store.length(self.formula)? { best } else { self.formula })
    }
}
