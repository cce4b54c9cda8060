//! The public integer of any size.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use std::str::FromStr;

use num_bigint::BigInt;

use crate::api::Error;
use crate::number::Int;

/// An integer of any size. It converts from and to the primitive integers, [`BigInt`] and decimal
/// text. As for the primitive ones, `/` and `%` round towards zero, and all divisions panic on a divisor of 0.
///
/// ```
/// use presburger::Integer;
///
/// let large = Integer::from(u64::MAX) + 1;
/// assert_eq!(large.to_string(), "18446744073709551616");
/// assert!(i64::try_from(&large).is_err());
/// assert_eq!(i64::try_from(large - u64::MAX), Ok(1));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Integer(pub(crate) Int);

impl Integer {
    /// The quotient that leaves a remainder of at least 0, as `div` does in formulas.
    ///
    /// ```
    /// let number = presburger::Integer::from(-7);
    /// assert_eq!((number.div_euclid(2), number.rem_euclid(2)), ((-4).into(), 1.into()));
    /// assert_eq!((&number / 2, &number % 2), ((-3).into(), (-1).into()));
    /// ```
    pub fn div_euclid(&self, divisor: impl Into<Integer>) -> Integer {
        let divisor = divisor.into().0;
        Integer(self.0.div_floor(&divisor.abs()) * divisor.signum())
    }

    /// The remainder that is never negative, as `mod` is in formulas.
    pub fn rem_euclid(&self, divisor: impl Into<Integer>) -> Integer {
        Integer(self.0.modulo(&divisor.into().0))
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: impl Into<Integer>) -> Integer {
        Integer(self.0.gcd(&other.into().0))
    }

    /// The least common multiple, which is never negative.
    pub fn lcm(&self, other: impl Into<Integer>) -> Integer {
        Integer(self.0.lcm(&other.into().0))
    }

    /// The absolute value.
    pub fn abs(&self) -> Integer {
        Integer(self.0.abs())
    }
}

impl From<BigInt> for Integer {
    fn from(number: BigInt) -> Integer {
        Integer(number.into())
    }
}

impl From<&Integer> for BigInt {
    fn from(number: &Integer) -> BigInt {
        number.0.to_big().into_owned()
    }
}

impl From<Integer> for BigInt {
    fn from(number: Integer) -> BigInt {
        BigInt::from(&number)
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Integer, Error> {
        let is_decimal =
            text.strip_prefix(['-', '+']).unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit());
        let number = text.parse::<BigInt>().ok().filter(|_| is_decimal);
        number.map(|number| Integer(number.into())).ok_or_else(|| Error::input("expected a decimal integer"))
    }
}

impl From<&Integer> for Integer {
    fn from(number: &Integer) -> Integer {
        number.clone()
    }
}

macro_rules! conversions {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Integer {
            fn from(number: $primitive) -> Integer {
                let small = TryInto::<i64>::try_into(number).ok();
                Integer(small.map_or_else(|| BigInt::from(number).into(), Int::from))
            }
        }

        impl TryFrom<&Integer> for $primitive {
            type Error = Error;

            fn try_from(number: &Integer) -> Result<$primitive, Error> {
                <$primitive>::try_from(&*number.0.to_big())
                    .map_err(|_| Error::input(concat!("the number does not fit in ", stringify!($primitive))))
            }
        }

        impl TryFrom<Integer> for $primitive {
            type Error = Error;

            fn try_from(number: Integer) -> Result<$primitive, Error> {
                <$primitive>::try_from(&number)
            }
        }

        impl From<$primitive> for crate::api::Term {
            fn from(number: $primitive) -> crate::api::Term {
                Integer::from(number).into()
            }
        }

        impl From<$primitive> for crate::api::Value {
            fn from(number: $primitive) -> crate::api::Value {
                Integer::from(number).into()
            }
        }
    )*};
}

conversions!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! arithmetic {
    ($($left:ty),*) => {$(
        arithmetic!(@binary $left, Add add, Sub sub, Mul mul);

        arithmetic!(@truncating $left, Div div, Rem rem);

        impl Neg for $left {
            type Output = Integer;

            fn neg(self) -> Integer {
                Integer(-&self.0)
            }
        }
    )*};
    (@truncating $left:ty, $($operator:ident $method:ident),*) => {$(
        impl<T: Into<Integer>> $operator<T> for $left {
            type Output = Integer;

            fn $method(self, other: T) -> Integer {
                (&*self.0.to_big()).$method(&*other.into().0.to_big()).into()
            }
        }
    )*};
    (@binary $left:ty, $($operator:ident $method:ident),*) => {$(
        impl<T: Into<Integer>> $operator<T> for $left {
            type Output = Integer;

            fn $method(self, other: T) -> Integer {
                Integer((&self.0).$method(other.into().0))
            }
        }
    )*};
}

arithmetic!(Integer, &Integer);
