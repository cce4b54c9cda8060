//! What a text in isl's notation says beside its formula: which variables are which.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    pub params: Vec<String>,
    /// None for a set of parameters, one for a set, and two for a map.
    pub tuples: Vec<Tuple>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tuple {
    /// Empty if there is none.
    pub name: String,
    pub vars: Vec<String>,
    /// In place of variables, the two tuples of a wrapped map: `[[i] -> [j]]`.
    pub wrapped: Vec<Tuple>,
}

impl Tuple {
    pub fn of(vars: Vec<String>) -> Tuple {
        Tuple { name: String::new(), vars, wrapped: Vec::new() }
    }

    /// From left to right.
    pub fn all_vars(&self) -> Vec<&str> {
        self.vars.iter().map(String::as_str).chain(self.wrapped.iter().flat_map(Tuple::all_vars)).collect()
    }

    /// Calls `change` on each list of variables, from left to right.
    pub fn change_vars(&mut self, change: &mut impl FnMut(&mut Vec<String>)) {
        change(&mut self.vars);
        self.wrapped.iter_mut().for_each(|tuple| tuple.change_vars(change));
    }
}

impl fmt::Display for Tuple {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.wrapped[..] {
            [domain, range] => write!(out, "{}[{domain} -> {range}]", self.name),
            _ => write!(out, "{}[{}]", self.name, self.vars.join(", ")),
        }
    }
}

impl Frame {
    /// For a formula that came without one. All variables are parameters, unless some have primes: then it
    /// is a map from `x` to `x'`, since to isl the two are one name.
    pub fn around(names: &[&str]) -> Frame {
        let range: Vec<&str> = names.iter().copied().filter(|name| name.ends_with('\'')).collect();
        let domain = range.iter().map(|name| &name[..name.len() - 1]).filter(|name| !name.ends_with('\''));
        let tuples = [domain.collect(), range.clone()]
            .map(|vars| Tuple::of(vars.into_iter().map(String::from).collect()));
        Frame { params: Vec::new(), tuples: if range.is_empty() { Vec::new() } else { tuples.into() } }
    }

    /// The parameters, and then the variables of the tuples.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.params.iter().map(String::as_str).chain(self.tuples.iter().flat_map(Tuple::all_vars))
    }
}
