//! The names of the options' values, as the command line and the bindings spell them.

use crate::eliminate::{Approximation, Method};
use crate::simplify::{Effort, Shape};
use crate::solve::Procedure;

/// Gives an enum `ALL`, `name`, `Display` and `FromStr`.
macro_rules! named {
    ($($type:ident: $($value:ident $name:literal),*;)*) => {$(
        impl $type {
            /// Every value. A later release may have more.
            pub const ALL: &[$type] = &[$($type::$value),*];

            /// The name on the command line, which [`str::parse`] reads back.
            pub fn name(self) -> &'static str {
                match self { $($type::$value => $name),* }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(name: &str) -> Result<$type, crate::Error> {
                let found = $type::ALL.iter().copied().find(|value| value.name() == name);
                found.ok_or_else(|| crate::Error::input(format!("`{name}` is not one of {}", [$($name),*].join(", "))))
            }
        }
    )*};
}
pub(super) use named;

named! {
    Approximation: Over "over", Under "under";
    Effort: Fast "fast", Normal "normal", Max "max";
    Method: Auto "auto", Cooper "cooper", WeakCooper "weak-cooper", Omega "omega", Projection "projection";
    Procedure: Auto "auto", BranchAndBound "branch-and-bound", Omega "omega", Cutsat "cutsat";
    Shape: Smallest "smallest", Dnf "dnf", Cnf "cnf";
}
