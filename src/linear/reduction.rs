//! Lattice basis reduction (Lenstra, Lenstra and Lovász).
//!
//! The steps are chosen in floating point, after Schnorr and Euchner, but carried out on exact
//! integers: rounding errors can make the basis worse, never the lattice different. Each vector has an
//! exponent of its own, so numbers may have any length.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::cost;
use crate::logic::{Budget, Limited};
use crate::number::Int;

/// Lovász's δ: neighbours swap if that shortens the first to less than this, in squared length.
const SWAP_BELOW: f64 = 0.9;
/// Just over a half, so that rounding errors cannot make size reduction go back and forth.
const REDUCE_ABOVE: f64 = 0.51;
/// After a multiplier above this, too few bits are left, and the projections are computed again.
const LARGEST_TRUSTED_MULTIPLIER: f64 = 1024.0;
/// The tails weigh this many bits less than the lightest coordinate. They only serve to give a length
/// to the combinations that are zero.
const TAIL_BITS: i64 = 128;
/// Floating-point operations in a tick.
const FLOPS_PER_TICK: usize = 32;

struct BasisReduction<'a> {
    /// Each with its tail.
    vectors: Vec<Vec<Int>>,
    /// Each as `m·2ᵉ`.
    weights: Vec<(f64, i64)>,
    /// The floats of a vector are in units of two to this power.
    exponents: Vec<i64>,
    /// Gram-Schmidt: the part of each weighted vector that is orthogonal to those before it, its
    /// squared length, and the vector's coefficients on those before it.
    orthogonal: Vec<Vec<f64>>,
    squares: Vec<f64>,
    projections: Vec<Vec<f64>>,
    budget: &'a Budget,
}

/// A reduced basis of the lattice that `vectors` generate, short vectors first.
///
/// Coordinate `i` is measured in units of `units[i]`, which is positive; all ones give the Euclidean
/// norm. Each result is a vector of the lattice followed by its coefficients in the given vectors, so
/// the tails form a unimodular matrix. If the vectors are dependent, some results are zero but for
/// their tails, and those are a reduced basis of the dependencies.
pub(crate) fn reduce_basis(
    mut vectors: Vec<Vec<Int>>,
    units: &[Int],
    budget: &Budget,
) -> Limited<Vec<Vec<Int>>> {
    let count = vectors.len();
    budget.fits(count * (units.len() + 2 * count) * (size_of::<Int>() + size_of::<f64>()))?;
    for (at, vector) in vectors.iter_mut().enumerate() {
        debug_assert_eq!(vector.len(), units.len());
        budget.tick(units.len() + count)?;
        vector.resize(units.len() + count, Int::ZERO);
        vector[units.len() + at] = Int::ONE;
    }
    let reciprocal = |unit: &Int| {
        let (mantissa, exponent) = split(unit);
        let bits = unit.bits() as i64;
        (power_of_two(bits - exponent) / mantissa, -bits)
    };
    let mut weights: Vec<(f64, i64)> = units.iter().map(reciprocal).collect();
    let lightest = weights.iter().map(|weight| weight.1).min().unwrap_or(0);
    weights.resize(units.len() + count, (1.0, lightest - TAIL_BITS));
    let mut reduction = BasisReduction {
        vectors,
        weights,
        exponents: vec![0; count],
        orthogonal: vec![Vec::new(); count],
        squares: vec![0.0; count],
        projections: vec![Vec::new(); count],
        budget,
    };
    reduction.run()?;
    Ok(reduction.vectors)
}

impl BasisReduction<'_> {
    fn run(&mut self) -> Limited<()> {
        // Exact arithmetic needs at most some n²·bits swaps. The cap keeps rounding errors from cycling.
        let count = self.vectors.len();
        let bits = self.vectors.iter().flatten().map(Int::bits).max().unwrap_or(0) as usize;
        let spread = self.weights.last().map_or(0, |weight| -weight.1 as usize);
        let mut at = 0;
        for _ in 0..8 * count * count * (bits + spread) {
            if at == count || !self.size_reduce(at)? {
                break;
            }
            if at > 0 && self.is_out_of_order(at) {
                self.vectors.swap(at - 1, at);
                at -= 1;
            } else {
                at += 1;
            }
        }
        Ok(())
    }

    fn is_out_of_order(&self, at: usize) -> bool {
        let projected = self.squares[at]
            + self.projections[at][at - 1] * self.projections[at][at - 1] * self.squares[at - 1];
        projected * power_of_two(2 * (self.exponents[at] - self.exponents[at - 1]))
            < SWAP_BELOW * self.squares[at - 1]
    }

    fn orthogonalise(&mut self, at: usize) -> Limited<()> {
        self.budget.tick(4 + (8 + 2 * at) * self.weights.len() / FLOPS_PER_TICK)?;
        let entries = self.vectors[at].iter().zip(&self.weights);
        let sizes = entries
            .clone()
            .filter(|entry| !entry.0.is_zero())
            .map(|(number, weight)| number.bits() as i64 + weight.1);
        let unit = sizes.max().unwrap_or(0);
        self.exponents[at] = unit;
        let (earlier, rest) = self.orthogonal.split_at_mut(at);
        let (vector, projections) = (&mut rest[0], &mut self.projections[at]);
        vector.clear();
        vector.extend(entries.map(|(number, weight)| {
            let (mantissa, exponent) = split(number);
            mantissa * weight.0 * power_of_two(exponent + weight.1 - unit)
        }));
        projections.clear();
        for (other, square) in earlier.iter().zip(&self.squares) {
            let projection = dot(vector, other) / square;
            if projection != 0.0 {
                vector.iter_mut().zip(other).for_each(|(own, other)| *own -= projection * other);
            }
            projections.push(projection);
        }
        self.squares[at] = dot(vector, vector);
        Ok(())
    }

    /// Shortens a vector by multiples of the earlier ones. False if floating point has broken down.
    fn size_reduce(&mut self, at: usize) -> Limited<bool> {
        let mut previous = i64::MAX;
        loop {
            self.orthogonalise(at)?;
            if !self.squares[at].is_finite() || self.exponents[at] >= previous {
                return Ok(self.squares[at].is_finite());
            }
            previous = self.exponents[at];
            let mut largest: f64 = 0.0;
            for other in (0..at).rev() {
                let size = self.projections[at][other].abs() * power_of_two(previous - self.exponents[other]);
                if size > REDUCE_ABOVE {
                    largest = largest.max(size);
                    self.subtract(at, other)?;
                }
            }
            if largest < LARGEST_TRUSTED_MULTIPLIER {
                return Ok(true);
            }
        }
    }

    /// Subtracts the multiple of vector `other` that comes nearest to the projection on it.
    fn subtract(&mut self, at: usize, other: usize) -> Limited<()> {
        let (projection, shift) = (self.projections[at][other], self.exponents[at] - self.exponents[other]);
        // The multiplier is `leading·2^zeros`.
        let zeros = (exponent_of(projection) + shift - i64::from(f64::MANTISSA_DIGITS)).max(0);
        let leading = (projection * power_of_two(shift - zeros)).round();
        let negated = if zeros == 0 {
            Int::from(-leading as i64)
        } else {
            (BigInt::from(-leading as i64) << zeros).into()
        };

        let (earlier, rest) = self.vectors.split_at_mut(at);
        let mut work = 0;
        for (own, number) in rest[0].iter_mut().zip(&earlier[other]).filter(|pair| !pair.1.is_zero()) {
            *own = std::mem::take(own).scale_and_add(&Int::ONE, &negated, number);
            work += cost(own);
        }
        let (earlier, rest) = self.projections.split_at_mut(at);
        let multiplier = leading * power_of_two(zeros - shift);
        rest[0].iter_mut().zip(&earlier[other]).for_each(|(own, projection)| *own -= multiplier * projection);
        rest[0][other] -= multiplier;
        self.budget.tick(1 + work / 4 + self.weights.len() / 8)
    }
}

/// `(m, e)` with the number close to `m·2ᵉ`, and `m` within a machine word.
#[inline]
fn split(number: &Int) -> (f64, i64) {
    match number {
        Int::Small(small) => (*small as f64, 0),
        Int::Big(big) => {
            let dropped = big.bits() - u64::from(f64::MANTISSA_DIGITS);
            ((&**big >> dropped).to_f64().unwrap_or(0.0), dropped as i64)
        }
    }
}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: i64 = f64::MAX_EXP as i64 - 1;

/// Zero when too small, and the largest power there is when too large.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + EXPONENT_BIAS).clamp(0, 2 * EXPONENT_BIAS) as u64) << FRACTION_BITS)
}

fn exponent_of(number: f64) -> i64 {
    (number.abs().to_bits() >> FRACTION_BITS) as i64 - EXPONENT_BIAS
}

/// Four running sums, so that the additions do not wait for each other.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        (0..4).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}
