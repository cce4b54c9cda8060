//! Linear sums with integer coefficients.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::Checked;
use crate::work::Work;

/// The place of a node in the table of terms.
pub type Id = usize;

/// `Σ coefficient·node + constant`, over integer nodes. They are sorted, and no coefficient is zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub multiples: Vec<(Id, BigInt)>,
    pub constant: BigInt,
}

impl Sum {
    pub fn number(value: impl Into<BigInt>) -> Sum {
        Sum { multiples: Vec::new(), constant: value.into() }
    }

    pub fn node(id: Id) -> Sum {
        Sum { multiples: vec![(id, BigInt::one())], constant: BigInt::zero() }
    }

    pub fn as_number(&self) -> Option<&BigInt> {
        self.multiples.is_empty().then_some(&self.constant)
    }

    /// `constant + Σ factor·sum`
    pub fn combine<'s>(
        work: &Work,
        constant: impl Into<BigInt>,
        parts: impl IntoIterator<Item = (BigInt, &'s Sum)>,
    ) -> Checked<Sum> {
        let (mut all, mut result) = (Vec::new(), Sum::number(constant));
        for (factor, sum) in parts {
            work.spend_on(&factor, &sum.constant)?;
            result.constant += &factor * &sum.constant;
            for (id, coefficient) in &sum.multiples {
                work.spend_on(&factor, coefficient)?;
                all.push((*id, &factor * coefficient));
            }
        }
        all.sort_by_key(|multiple| multiple.0);
        for (id, coefficient) in all {
            match result.multiples.last_mut() {
                Some(last) if last.0 == id => last.1 += coefficient,
                _ => result.multiples.push((id, coefficient)),
            }
        }
        result.multiples.retain(|multiple| !multiple.1.is_zero());
        Ok(result)
    }

    /// `self - other + constant`
    pub fn minus(&self, work: &Work, other: &Sum, constant: impl Into<BigInt>) -> Checked<Sum> {
        Sum::combine(work, constant, [(BigInt::one(), self), (-BigInt::one(), other)])
    }

    pub fn times(&self, work: &Work, factor: impl Into<BigInt>) -> Checked<Sum> {
        Sum::combine(work, 0, [(factor.into(), self)])
    }

    /// `1 - self`. An integer is above zero exactly if this is at most zero.
    pub fn opposite(&self, work: &Work) -> Checked<Sum> {
        Sum::default().minus(work, self, 1)
    }

    /// The units of work that a copy takes.
    pub fn weight(&self) -> usize {
        let numbers = self.multiples.iter().map(|multiple| &multiple.1).chain([&self.constant]);
        numbers.map(|number| 10 + (number.bits() / 32) as usize).sum()
    }
}
