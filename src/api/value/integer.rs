//! The public integer of any size.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use num_bigint::BigInt;

use crate::api::Error;
use crate::number::Int;

/// An integer of any size. It converts from and to the primitive integers and decimal text.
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

        impl Neg for $left {
            type Output = Integer;

            fn neg(self) -> Integer {
                Integer(-&self.0)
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
