//! The calls of the default [`Engine`]. It has no limits, so they return no `Result`.

use std::borrow::Cow;

use crate::api::{Engine, Error, Formula, Model};

pub(super) fn by_default<T>(call: impl FnOnce(&Engine) -> Result<T, Error>) -> T {
    call(&Engine::new()).unwrap_or_else(|internal| panic!("{internal}"))
}

/// A small quantifier-free formula that is equivalent to `exists var. formula`.
///
/// ```
/// let formula: presburger::Formula = "x > y + 2 and 2*x < 4*y + 3".parse()?;
/// assert_eq!(presburger::eliminate("x", &formula).to_string(), "y >= 2");
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn eliminate(var: impl AsRef<str>, formula: &Formula) -> Formula {
    eliminate_all([var], formula)
}

/// A small quantifier-free formula that is equivalent to `exists vars. formula`.
///
/// ```
/// let formula = "a < x < y < b".parse()?;
/// assert_eq!(presburger::eliminate_all(["x", "y"], &formula).to_string(), "a + 3 <= b");
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn eliminate_all(vars: impl IntoIterator<Item = impl AsRef<str>>, formula: &Formula) -> Formula {
    by_default(|engine| engine.eliminate(vars, formula))
}

/// A small quantifier-free formula that is equivalent to `formula`.
///
/// ```
/// let formula = "forall x. y != 2x".parse()?;
/// assert_eq!(presburger::eliminate_quantifiers(&formula).to_string(), "y mod 2 = 1");
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn eliminate_quantifiers(formula: &Formula) -> Formula {
    by_default(|engine| engine.eliminate_quantifiers(formula))
}

/// A small equivalent formula. If there are quantifiers, they are eliminated.
///
/// ```
/// let formula = "x = 0 or 1 <= x <= 5 or x = 6".parse()?;
/// assert_eq!(presburger::simplify(&formula).to_string(), "0 <= x <= 6");
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn simplify(formula: &Formula) -> Formula {
    by_default(|engine| engine.simplify(formula))
}

/// A small quantifier-free formula that agrees with `formula` wherever `assumption` holds.
///
/// ```
/// let (formula, known) = ("0 <= i < n".parse()?, "i >= 5".parse()?);
/// assert_eq!(presburger::simplify_assuming(&formula, &known).to_string(), "i < n");
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn simplify_assuming(formula: &Formula, assumption: &Formula) -> Formula {
    by_default(|engine| engine.simplify_assuming(formula, assumption))
}

/// Values of all the free variables under which `formula` holds, or `None` if there are none.
///
/// ```
/// let formula = "3x + 5y = 14 and x >= 0 and y >= 0".parse()?;
/// assert_eq!(presburger::satisfy(&formula).unwrap().to_string(), "x = 3, y = 1");
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn satisfy(formula: &Formula) -> Option<Model> {
    by_default(|engine| engine.satisfy(formula))
}

/// Whether `formula` holds for all values of its free variables.
///
/// ```
/// assert!(presburger::is_valid(&"n >= 8 -> exists a, b. a >= 0 and b >= 0 and n = 3a + 5b".parse()?));
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn is_valid(formula: &Formula) -> bool {
    by_default(|engine| engine.is_valid(formula))
}

/// Whether two formulas hold at the same points.
///
/// ```
/// assert!(presburger::equivalent(&"6 | x".parse()?, &"2 | x and 3 | x".parse()?));
/// # Ok::<(), presburger::Error>(())
/// ```
///
/// # Panics
///
/// Only on a bug in this crate, for which the same call of an [`Engine`] returns an error.
pub fn equivalent(left: &Formula, right: &Formula) -> bool {
    by_default(|engine| engine.equivalent(left, right))
}

/// The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Bytes that are not valid become U+FFFD, which the parsers pass over in comments and refuse elsewhere.
///
/// ```
/// let formula: presburger::Formula = presburger::decode(b"x >= 1 # gr\xf6\xdfer").parse()?;
/// assert_eq!(formula.to_string(), "x >= 1");
/// # Ok::<(), presburger::Error>(())
/// ```
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    crate::syntax::decode(bytes)
}
