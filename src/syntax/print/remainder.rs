//! Finds the floors that read better as remainders.
//!
//! The store holds `t mod d` as `t - d·⌊t/d⌋`. A floor is written with `mod` only if it can be so
//! everywhere, since an answer with both `t div d` and `t mod d` would be larger.

use crate::logic::{Budget, Limited, Linear, Map, Memo, Seen, Store, Var};

#[derive(Default)]
pub(super) struct Remainders {
    /// In the sums below, these floors stand for their remainders.
    floors: Seen<Var>,
    /// Each sum that has a floor, and how it is to be written.
    sums: Map<Linear, Linear>,
}

impl Remainders {
    /// Takes note of a sum that will be written.
    pub fn note(&mut self, store: &Store, sum: &Linear) {
        if sum.vars().any(|var| store.as_floor(var).is_some()) && !self.sums.contains_key(sum) {
            self.sums.insert(sum.clone(), sum.clone());
        }
    }

    /// Outer floors go first, because rewriting one brings the floors of its dividend into the sum.
    pub fn choose(&mut self, store: &Store, mut floors: Vec<Var>, budget: &Budget) -> Limited<()> {
        let mut users: Memo<Var, Vec<usize>> = floors.iter().map(|&floor| (floor, Vec::new())).collect();
        let register = |users: &mut Memo<Var, Vec<usize>>, sum: &Linear, at: usize| {
            sum.vars().for_each(|var| _ = users.entry(var).and_modify(|users| users.push(at)));
        };
        self.sums.keys().enumerate().for_each(|(at, sum)| register(&mut users, sum, at));
        floors.sort_unstable();
        for floor in floors.into_iter().rev() {
            let Some((dividend, _)) = store.as_floor(floor) else { continue };
            let mut places = users.remove(&floor).unwrap_or_default();
            places.sort_unstable();
            places.dedup();
            let before: usize = places.iter().map(|&at| self.sums[at].terms().len()).sum();
            budget.tick(8 + before + places.len() * dividend.terms().len())?;
            let rewritten = places.iter().map(|&at| with_remainder(store, &self.sums[at], floor));
            let Some(rewritten) = rewritten.collect::<Option<Vec<Linear>>>() else { continue };
            if rewritten.iter().map(|sum| sum.terms().len()).sum::<usize>() < before {
                self.floors.insert(floor);
                for (at, sum) in places.into_iter().zip(rewritten) {
                    register(&mut users, dividend, at);
                    self.sums[at] = sum;
                }
            }
        }
        Ok(())
    }

    pub fn contains(&self, floor: Var) -> bool {
        self.floors.contains(&floor)
    }

    pub fn written<'a>(&'a self, sum: &'a Linear) -> &'a Linear {
        if self.floors.is_empty() { sum } else { self.sums.get(sum).unwrap_or(sum) }
    }
}

/// `k·d·⌊t/d⌋ = k·t - k·(t mod d)`, with `floor` for the remainder.
fn with_remainder(store: &Store, sum: &Linear, floor: Var) -> Option<Linear> {
    let (dividend, divisor) = store.as_floor(floor)?;
    let mut sum = sum.clone();
    let coefficient = sum.remove(floor);
    let factor = divisor.divides(&coefficient).then(|| coefficient.div_floor(divisor))?;
    Some(sum.add_scaled(&factor, &(dividend - &Linear::var(floor))))
}
