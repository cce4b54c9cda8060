//! A set of points to ask questions about: a solver, and the points it has found so far.
//!
//! Most questions are satisfiable, and an earlier point often shows that without the solver.

use super::mask::Mask;
use crate::logic::{Evaluator, Limited, Linear, Memo, Model, Node, Prop, Store, deep};
use crate::number::Int;
use crate::solve::{Optimum, Solver};

const POINTS: usize = Mask::BITS;

#[derive(Default)]
pub(crate) struct Region {
    solver: Solver,
    conjuncts: Vec<Prop>,
    /// How many the solver has been told. None until a question needs it.
    asserted: usize,
    /// A ring: the `n`th point found is at `n % POINTS`.
    points: Vec<Evaluator>,
    found: usize,
    occupied: Mask,
    /// How many points a larger region has borrowed.
    lent: usize,
    /// Masks and bits brought up to date since the last tick.
    unpaid: usize,
    /// Where a formula holds, and how many points had been found when that was worked out.
    masks: Memo<Prop, (Mask, usize)>,
    /// The point that answered the last satisfiable question.
    answer: usize,
}

impl Region {
    pub fn new(conjuncts: &[Prop]) -> Region {
        Region { conjuncts: conjuncts.to_vec(), ..Region::default() }
    }

    fn solver(&mut self, store: &mut Store) -> Limited<&mut Solver> {
        while let Some(&conjunct) = self.conjuncts.get(self.asserted) {
            self.solver.assert(store, conjunct)?;
            self.asserted += 1;
        }
        Ok(&mut self.solver)
    }

    /// Whether some point of the region satisfies all the formulas. Then `point` gives it; else `core` applies.
    pub fn meets(&mut self, store: &mut Store, formulas: &[Prop]) -> Limited<bool> {
        self.meets_near(store, formulas, |_| Vec::new())
    }

    fn remember(&mut self, point: Evaluator) {
        self.answer = self.found % POINTS;
        self.found += 1;
        self.occupied.set(self.answer, true);
        if self.answer == self.points.len() {
            self.points.push(point)
        } else {
            self.points[self.answer] = point
        }
    }

    /// Takes copies of the points that a smaller region has found since it was last asked.
    pub fn borrow_points(&mut self, smaller: &mut Region) {
        for n in smaller.lent.max(smaller.found.saturating_sub(POINTS / 2))..smaller.found {
            self.remember(Evaluator::new(smaller.points[n % POINTS].model().clone()));
        }
        smaller.lent = smaller.found;
    }

    pub fn contains(&self, store: &Store, point: &mut Evaluator) -> bool {
        self.conjuncts.iter().all(|&conjunct| point.holds(store, conjunct))
    }

    /// As `meets`, but tries the `guesses` before the solver.
    pub fn meets_near(
        &mut self,
        store: &mut Store,
        formulas: &[Prop],
        guesses: impl FnOnce(&Store) -> Vec<Model>,
    ) -> Limited<bool> {
        store.tick(1 + formulas.len() / 2 + std::mem::take(&mut self.unpaid) / 2)?;
        if let Some(known) = self.mask_of_all(store, formulas).first() {
            self.answer = known;
            return Ok(true);
        }
        for mut point in guesses(store).into_iter().map(Evaluator::new) {
            let fits = formulas.iter().all(|&formula| point.holds(store, formula))
                && self.contains(store, &mut point);
            store.tick(10 + formulas.len() + point.work())?;
            if fits {
                self.remember(point);
                return Ok(true);
            }
        }
        let meets = self.solver(store)?.check(store, formulas)?;
        if meets {
            self.remember(Evaluator::new(self.solver.model()));
        }
        Ok(meets)
    }

    pub fn point(&mut self) -> &mut Evaluator {
        &mut self.points[self.answer]
    }

    pub fn value(&mut self, store: &Store, term: &Linear) -> Int {
        self.point().value(store, term)
    }

    /// The value of `term` at the point of one bit of a mask.
    pub fn value_at(&mut self, store: &Store, slot: usize, term: &Linear) -> Int {
        self.points[slot].value(store, term)
    }

    pub fn model_at(&self, slot: usize) -> &Model {
        self.points[slot].model()
    }

    pub fn core(&self) -> &[Prop] {
        self.solver.core()
    }

    pub fn maximize(&mut self, store: &mut Store, objective: &Linear, formulas: &[Prop]) -> Limited<Optimum> {
        let optimum = self.solver(store)?.maximize(store, objective, formulas)?;
        if let Optimum::Attained(_, model) = &optimum {
            self.remember(Evaluator::new(model.clone()));
        }
        Ok(optimum)
    }

    /// The known points at which all the formulas hold.
    pub fn mask_of_all(&mut self, store: &Store, formulas: &[Prop]) -> Mask {
        let mut common = self.occupied;
        for &formula in formulas.iter().rev() {
            if common.is_empty() {
                break;
            }
            common = common & self.mask(store, formula);
        }
        common
    }

    /// The known points at which `formula` holds. Bits that have no point are arbitrary.
    pub fn mask(&mut self, store: &Store, formula: Prop) -> Mask {
        let key = formula.positive();
        let (mut mask, known) = self.masks.get(&key).copied().unwrap_or_default();
        if known < self.found {
            self.unpaid += 1;
            match *store.node(key) {
                Node::And(ref operands) => mask = deep(|| self.mask_of_all(store, operands)),
                Node::Iff([left, right]) => mask = deep(|| self.mask_of_ite(store, [left, right, !right])),
                Node::Ite(operands) => mask = deep(|| self.mask_of_ite(store, operands)),
                _ => {
                    for slot in (known.max(self.found.saturating_sub(POINTS))..self.found).map(|n| n % POINTS)
                    {
                        self.unpaid += 1;
                        mask.set(slot, self.points[slot].holds(store, key));
                    }
                }
            }
            self.masks.insert(key, (mask, self.found));
        }
        if formula.is_negated() { !mask } else { mask }
    }

    fn mask_of_ite(&mut self, store: &Store, operands: [Prop; 3]) -> Mask {
        let [condition, then, otherwise] = operands.map(|operand| self.mask(store, operand));
        (condition & then) | (!condition & otherwise)
    }
}
