//! Sparse integer vectors, sorted by unknown and without zeros.

pub(crate) use crate::linear::cost;
use crate::number::Int;

/// A variable of a linear system, or a sum of variables that has been given a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SimplexVar(u32);

impl SimplexVar {
    pub fn at(index: usize) -> SimplexVar {
        SimplexVar(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Term = (SimplexVar, Int);

#[inline]
pub(crate) fn position(terms: &[Term], unknown: SimplexVar) -> Option<usize> {
    terms.binary_search_by_key(&unknown, |term| term.0).ok()
}

#[inline]
pub(crate) fn coefficient(terms: &[Term], unknown: SimplexVar) -> Option<&Int> {
    position(terms, unknown).map(|at| &terms[at].1)
}

pub(crate) fn value_at(terms: &[Term], point: &[Int]) -> Int {
    terms.iter().fold(Int::ZERO, |sum, (unknown, factor)| sum + factor * &point[unknown.index()])
}

/// The gcd of `start` and the coefficients.
pub(crate) fn content(start: Int, terms: &[Term]) -> Int {
    let mut gcd = start;
    for (_, coefficient) in terms {
        if gcd.is_one() {
            break;
        }
        if !gcd.divides(coefficient) {
            gcd = gcd.gcd(coefficient);
        }
    }
    gcd
}

/// Divides the coefficients by their gcd with `start`, and returns that. It divides each just once
/// if the first few already show the gcd, as they nearly always do.
pub(crate) fn divide_by_content(start: &Int, terms: &mut [Term]) -> Int {
    let mut gcd = start.clone();
    if gcd.is_one() {
        return gcd;
    }
    for at in 0..terms.len() {
        terms[at].1 = match terms[at].1.exact_quotient(&gcd) {
            Some(quotient) => quotient,
            None => {
                let smaller = gcd.gcd(&terms[at].1);
                let excess = gcd.div_floor(&smaller);
                terms[..at].iter_mut().for_each(|term| term.1 *= &excess);
                gcd = smaller;
                if gcd.is_one() {
                    break;
                }
                terms[at].1.div_floor(&gcd)
            }
        };
    }
    gcd
}

/// Makes the coefficients coprime and the first one positive. Returns what they were divided by.
pub(crate) fn make_primitive(terms: &mut [Term]) -> Int {
    let gcd = content(Int::ZERO, terms);
    let divisor = if terms[0].1.is_negative() { -gcd } else { gcd };
    if !divisor.is_one() {
        terms.iter_mut().for_each(|term| term.1 = term.1.div_floor(&divisor));
    }
    divisor
}

/// How a sum changed the set of unknowns in a vector.
pub(crate) enum Change {
    Appeared,
    Cancelled,
}

/// Sets `target` to `scale·target + factor·source`, and returns the ticks that took.
/// Neither multiplier is zero. `spare` is empty before and after, and saves an allocation.
#[inline]
pub(crate) fn combine(
    (scale, target): (&Int, &mut Vec<Term>),
    (factor, source): (&Int, &[Term]),
    spare: &mut Vec<Term>,
    mut notify: impl FnMut(SimplexVar, Change),
) -> usize {
    spare.reserve(target.len() + source.len());
    let (mut next, mut work) = (0, 0);
    let mut put = |unknown: SimplexVar, number: Int| {
        work += cost(&number);
        spare.push((unknown, number));
    };
    for (unknown, own) in target.drain(..) {
        while let Some((other, number)) = source.get(next).filter(|term| term.0 < unknown) {
            notify(*other, Change::Appeared);
            put(*other, factor * number);
            next += 1;
        }
        let sum = match source.get(next).filter(|term| term.0 == unknown) {
            Some((_, number)) => {
                next += 1;
                own.scale_and_add(scale, factor, number)
            }
            None if scale.is_one() => own,
            None => own.scale_and_add(scale, &Int::ZERO, &Int::ZERO),
        };
        if sum.is_zero() {
            notify(unknown, Change::Cancelled);
            continue;
        }
        put(unknown, sum);
    }
    for (other, number) in &source[next..] {
        notify(*other, Change::Appeared);
        put(*other, factor * number);
    }
    std::mem::swap(target, spare);
    work
}
