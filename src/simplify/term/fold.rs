//! Rewrites a term from the bottom up, by ranges alone.
//!
//! The main rule for floors: if `0 ≤ s - g·q < g` for a sum `q` and a factor `g` of `d`, then
//! `⌊s/d⌋ = ⌊q/(d/g)⌋`. With `g = d` it makes a floor constant or affine, and with a smaller `g` it drops
//! the low digits: `⌊(12i + j)/24⌋ = ⌊i/2⌋` for `0 ≤ j < 12`.

use smallvec::SmallVec;

use super::parts::{Choice, Test, lone};
use super::ranges::Ranges;
use crate::linear::cost;
use crate::logic::{Limited, Linear, Prop, Rewriter, Rule, Set, Signature, Store, Var};
use crate::number::Int;

/// The store flattens what a pass builds, which may give the next pass something to do.
const PASSES: usize = 4;
/// The factors of one divisor that are tried.
const MOST_FACTORS: usize = 16;

/// Remembers what it has folded.
pub(super) struct Folder(Rewriter<Folding>);

struct Folding {
    ranges: Ranges,
    /// The floors of what has been folded so far.
    floors: Set<Var>,
    /// Through how many conditions a branch is still folded under its own. Each has a memory of its own.
    branch_depth: usize,
}

impl Folder {
    pub fn new(ranges: Ranges) -> Folder {
        Folder::into_branches(ranges, 0)
    }

    pub fn into_branches(ranges: Ranges, branch_depth: usize) -> Folder {
        Folder(Rewriter::new(Folding { ranges, floors: Set::default(), branch_depth }, Signature::ANYTHING))
    }

    pub fn ranges(&self) -> &Ranges {
        &self.0.rule.ranges
    }

    pub fn ranges_mut(&mut self) -> &mut Ranges {
        &mut self.0.rule.ranges
    }

    pub fn fold(&mut self, store: &mut Store, term: &Linear) -> Limited<Linear> {
        let mut term = term.clone();
        for _ in 0..PASSES {
            let folded = self.0.term(store, &term)?;
            if folded == term {
                break;
            }
            term = folded;
        }
        Ok(term)
    }
}

impl Rule for Folding {
    fn formula(folder: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        if let Some(truth) = folder.rule.ranges.decides(store, formula)? {
            return Ok(Some(Prop::constant(truth)));
        }
        let folded = folder.parts(store, formula)?;
        let truth = if folded == formula { None } else { folder.rule.ranges.decides(store, folded)? };
        Ok(Some(truth.map_or(folded, Prop::constant)))
    }

    fn var(folder: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        if let Some(value) = folder.rule.ranges.of_var(store, var)?.value() {
            return Ok(Some(Linear::constant(value.clone())));
        }
        if let Some(choice) = Choice::of(store, var) {
            return fold_choice(folder, store, var, choice).map(Some);
        }
        let Some((stored, divisor)) = store.as_floor(var) else { return Ok(None) };
        let stored = stored.clone();
        let divisor = divisor.clone();
        let dividend = folder.term(store, &stored)?;
        let folding = &mut folder.rule;
        let mut image = divide(store, &mut folding.ranges, dividend, divisor, Some(var))?;
        // The store may have flattened it, so its own dividend is the one to look at.
        let newest = image.vars().next_back();
        if let Some(floor) = newest
            && let Some(fewer) = folding.through_known_floors(store, floor)?
        {
            image.replace(floor, &fewer);
        }
        folding.floors.extend(image.vars().filter(|&var| store.as_floor(var).is_some()));
        Ok(Some(image))
    }
}

impl Folding {
    /// `⌊s/d⌋ = ⌊⌊s/g⌋/(d/g)⌋`, where `⌊s/g⌋` needs only floors that the term has already. This drops low digits
    /// that are themselves a remainder or a quotient, which the store's reduction of `s` hides from the ranges.
    fn through_known_floors(&mut self, store: &mut Store, floor: Var) -> Limited<Option<Linear>> {
        let Some((dividend, divisor)) = store.as_floor(floor).filter(|_| !self.floors.is_empty()) else {
            return Ok(None);
        };
        if lone(dividend).is_some() {
            return Ok(None);
        }
        let dividend = dividend.clone();
        let divisor = divisor.clone();
        let mut factors = likely_factors(&dividend, &divisor);
        let known = self.floors.iter().rev().take(MOST_FACTORS).filter_map(|&known| store.as_floor(known));
        factors.extend(known.map(|known| known.1.gcd(&divisor)));
        factors.retain(|factor| !factor.is_one() && *factor != divisor);
        factors.sort_unstable_by(|left, right| right.cmp(left));
        factors.dedup();
        for factor in factors {
            let inner = divide(store, &mut self.ranges, dividend.clone(), factor.clone(), None)?;
            if inner.vars().all(|var| store.as_floor(var).is_none() || self.floors.contains(&var)) {
                let image = divide(store, &mut self.ranges, inner, divisor.div_floor(&factor), None)?;
                if image.coefficient(floor).is_none() {
                    return Ok(Some(image));
                }
            }
        }
        Ok(None)
    }
}

/// `⌊dividend/divisor⌋` without its low digits. A floor that is `stored` already is not built again.
fn divide(
    store: &mut Store,
    ranges: &mut Ranges,
    mut dividend: Linear,
    mut divisor: Int,
    stored: Option<Var>,
) -> Limited<Linear> {
    while let Some((factor, quotient)) = divide_partly(store, ranges, &dividend, &divisor)? {
        dividend = quotient;
        divisor = divisor.div_floor(&factor);
    }
    store.tick(20 + 8 * dividend.terms().len())?;
    Ok(match stored.filter(|&var| store.as_floor(var) == Some((&dividend, &divisor))) {
        Some(var) => Linear::var(var),
        None => store.floor(&dividend, &divisor),
    })
}

fn fold_choice(
    folder: &mut Rewriter<Folding>,
    store: &mut Store,
    var: Var,
    choice: Choice,
) -> Limited<Linear> {
    store.tick(16)?;
    let [first, second] = &choice.branches;
    let (test, branches) = match choice.test {
        Test::If(condition) => match folder.formula(store, condition)? {
            Prop::TRUE => return folder.term(store, first),
            Prop::FALSE => return folder.term(store, second),
            condition => (
                Test::If(condition),
                [
                    fold_branch(folder, store, first, condition)?,
                    fold_branch(folder, store, second, !condition)?,
                ],
            ),
        },
        extremum => {
            let [first, second] = [folder.term(store, first)?, folder.term(store, second)?];
            let lead = if extremum == Test::Max { &first - &second } else { &second - &first };
            let lead = folder.rule.ranges.of(store, &lead)?;
            if lead.low.is_some_and(|low| !low.is_negative()) {
                return Ok(first);
            }
            if lead.high.is_some_and(|high| !high.is_positive()) {
                return Ok(second);
            }
            (extremum, [first, second])
        }
    };
    let is_same = test == choice.test && branches == choice.branches;
    Ok(if is_same { Linear::var(var) } else { test.choose(store, branches) })
}

fn fold_branch(
    folder: &mut Rewriter<Folding>,
    store: &mut Store,
    branch: &Linear,
    condition: Prop,
) -> Limited<Linear> {
    let shared = folder.term(store, branch)?;
    let Folding { ranges, branch_depth, .. } = &folder.rule;
    if *branch_depth == 0 || !store.signature(condition).variables().meets(store.term_signature(&shared)) {
        return Ok(shared);
    }
    Folder::into_branches(ranges.and(store, condition)?, branch_depth - 1).fold(store, &shared)
}

/// The greatest factor `g > 1` of the divisor for which `⌊dividend/g⌋` is seen to be a sum, and that sum.
fn divide_partly(
    store: &Store,
    ranges: &mut Ranges,
    dividend: &Linear,
    divisor: &Int,
) -> Limited<Option<(Int, Linear)>> {
    for factor in likely_factors(dividend, divisor) {
        store.tick((8 + 4 * dividend.terms().len()) * cost(divisor))?;
        if let Some(quotient) = affine_quotient(store, ranges, dividend, &factor)? {
            return Ok(Some((factor, quotient)));
        }
    }
    Ok(None)
}

/// Greatest first: the divisor, and the factors that it shares with some coefficients. A coefficient that is
/// off by one counts too, since flattening `⌊(6x + ⌊x/7⌋)/12⌋` leaves `⌊43x/84⌋`.
pub(super) fn likely_factors(dividend: &Linear, divisor: &Int) -> SmallVec<[Int; 8]> {
    let mut factors: SmallVec<[Int; 8]> = SmallVec::new();
    factors.extend((!divisor.is_one()).then(|| divisor.clone()));
    for (_, coefficient) in dividend.terms().iter().filter(|term| !term.1.is_unit()).take(MOST_FACTORS) {
        for at in 0..factors.len() {
            for near in [coefficient.clone(), coefficient - 1, coefficient + 1] {
                let common = factors[at].gcd(&near);
                if !common.is_one() && !factors.contains(&common) && factors.len() < MOST_FACTORS {
                    factors.push(common);
                }
            }
        }
    }
    factors.sort_unstable_by(|left, right| right.cmp(left));
    factors
}

/// `⌊dividend/divisor⌋` as a sum of the same variables, if the ranges show one.
///
/// On a box, its slopes can only be the steps from the lowest corner. Where variables are related, the
/// slopes that leave the least remainders are the likely ones.
fn affine_quotient(
    store: &Store,
    ranges: &mut Ranges,
    dividend: &Linear,
    divisor: &Int,
) -> Limited<Option<Linear>> {
    let mut corner = dividend.constant.clone();
    for (var, coefficient) in dividend.terms() {
        corner += coefficient * ranges.of_var(store, *var)?.low.unwrap_or_default();
    }
    let offset = corner.modulo(divisor);
    let steps = dividend.map(|coefficient| (coefficient + &offset).div_floor(divisor));
    let is_related = !ranges.is_box() || dividend.vars().any(|var| !store.is_plain(var));
    let nearest = is_related.then(|| dividend.map(|coefficient| coefficient.div_nearest(divisor)));
    let nearest = nearest.filter(|nearest| nearest.terms() != steps.terms());
    for slopes in std::iter::once(steps).chain(nearest) {
        let rest = ranges.of(store, &dividend.add_scaled(&-divisor, &slopes))?;
        if let Some((low, high)) = rest.low.zip(rest.high)
            && low.div_floor(divisor) == high.div_floor(divisor)
        {
            return Ok(Some(slopes.plus(low.div_floor(divisor))));
        }
    }
    Ok(None)
}
