//! Short forms of equations, and of inequalities under them.
//!
//! Adding a multiple of an equation changes nothing. An echelon form first makes the result independent
//! of the order in which points were found, and a descent then shortens it.

use crate::linear::{Tightest, cancel};
use crate::logic::{Limited, Linear, Prop, Store, Var};

/// Independent terms that are zero.
pub(super) struct Equations {
    /// Each with a variable that no other has.
    echelon: Vec<(Var, Linear)>,
    short: Vec<Linear>,
}

impl Equations {
    /// The equations are independent, and have a solution.
    pub fn new(store: &Store, equations: Vec<Linear>) -> Limited<Equations> {
        let mut system = Equations { echelon: Vec::new(), short: Vec::new() };
        for equation in equations {
            store.tick(4 * system.echelon.len())?;
            let equation = system.reduced(equation);
            let pivot = equation.vars().next_back().expect("the equations are independent");
            for (_, other) in &mut system.echelon {
                *other = primitive(cancel(other, pivot, &equation));
            }
            system.echelon.push((pivot, equation));
        }
        system.echelon.sort_unstable_by_key(|row| row.0);
        system.short = system.echelon.iter().map(|row| row.1.clone()).collect();
        for at in 0..system.short.len() {
            let equation = system.short.remove(at);
            let shortest = descend(store, equation, &system.short)?;
            system.short.insert(at, shortest);
        }
        Ok(system)
    }

    pub fn conjunction(&self, store: &mut Store) -> Prop {
        let literals: Vec<Prop> = self.short.iter().map(|term| store.zero(term.clone())).collect();
        store.and(literals)
    }

    /// A short term that is a positive multiple of `term` wherever the equations hold.
    pub fn shortened(&self, store: &Store, term: Linear) -> Limited<Linear> {
        descend(store, self.reduced(term), &self.short)
    }

    fn reduced(&self, term: Linear) -> Linear {
        self.echelon.iter().fold(primitive(term), |term, (pivot, row)| primitive(cancel(&term, *pivot, row)))
    }
}

/// Cancels a variable by an equation for as long as that makes the term shorter.
fn descend(store: &Store, mut term: Linear, equations: &[Linear]) -> Limited<Linear> {
    loop {
        let mut best = (store.term_length(&term)?, None);
        for equation in equations {
            for var in equation.vars().filter(|&var| term.coefficient(var).is_some()) {
                let candidate = primitive(cancel(&term, var, equation));
                let length = store.term_length(&candidate)?;
                if length < best.0 {
                    best = (length, Some(candidate));
                }
            }
        }
        let Some(shorter) = best.1 else { return Ok(term) };
        term = shorter;
    }
}

fn primitive(term: Linear) -> Linear {
    let common = term.content().gcd(&term.constant);
    if common.is_zero() || common.is_one() { term } else { term.map(|number| number.div_floor(&common)) }
}

/// The literals of terms that are `≤ 0` and have a solution. Opposite ones become equations, which come first.
pub(super) fn literals(store: &mut Store, inequalities: Vec<Linear>) -> Vec<Prop> {
    let Ok(tightest) = Tightest::of(inequalities.into_iter().map(|term| (term, ()))) else {
        unreachable!("the inequalities have a solution")
    };
    let mut literals: Vec<Prop> = tightest.equations.into_iter().map(|it| store.zero(it.0)).collect();
    literals.extend(tightest.inequalities.into_iter().map(|it| store.non_positive(it.0)));
    literals
}
