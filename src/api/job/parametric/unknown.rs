//! How a caller names the variables to optimise or count over.

use crate::api::value::var::vars_named;
use crate::api::{Error, Var};
use crate::logic::{self, Set, Sort, Store};

/// A name, or a [`Var`]. The two differ only where the formula does not mention the variable: then a name
/// is an integer, which has infinitely many values, and a `Var` keeps its sort.
pub trait Unknown: AsRef<str> + sealed::Sorted {}

impl<T: AsRef<str> + sealed::Sorted + ?Sized> Unknown for T {}

mod sealed {
    use super::{Sort, Var};

    pub trait Sorted {
        fn known_sort(&self) -> Option<Sort> {
            None
        }
    }

    impl Sorted for str {}
    impl Sorted for String {}
    impl Sorted for Box<str> {}
    impl Sorted for std::borrow::Cow<'_, str> {}

    impl Sorted for Var {
        fn known_sort(&self) -> Option<Sort> {
            Some(self.sort())
        }
    }

    impl<T: Sorted + ?Sized> Sorted for &T {
        fn known_sort(&self) -> Option<Sort> {
            T::known_sort(self)
        }
    }
}

/// The variables of `store`, in the order given. None may come twice.
pub(crate) fn load_unknowns(
    store: &mut Store,
    unknowns: impl IntoIterator<Item = impl Unknown>,
) -> Result<Vec<logic::Var>, Error> {
    let mut vars = Set::default();
    for unknown in unknowns {
        let found = vars_named(store, [&unknown]);
        let var = match (sealed::Sorted::known_sort(&unknown), &found[..]) {
            (None, &[var]) => var,
            (None, [_, _, ..]) => {
                return Err(Error::input(format!(
                    "{} names both an integer and a Boolean",
                    Var::int(&unknown)
                )));
            }
            (Some(sort), &[var]) if store.sort(var) != sort => {
                return Err(Error::input(format!("{} has another sort in the formula", Var::int(&unknown))));
            }
            (sort, _) => Var::new(&unknown, sort.unwrap_or(Sort::Int)).load(store),
        };
        if !vars.insert(var) {
            return Err(Error::input(format!("{} is listed twice", Var::of(store, var))));
        }
    }
    Ok(vars.into_iter().collect())
}
