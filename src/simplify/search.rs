//! Tries the solver-based forms of one connected formula, and keeps the smallest.

use super::context::in_context;
use super::cost::burden;
use super::cover::Cover;
use super::cover::coalesce::coalesce;
use super::cover::progression::lines_through;
use super::regroup::{flatten, share_common_operands};
use super::sampled::line::as_runs;
use super::sampled::prune::{prune, show_equalities};
use super::sampled::region::Region;
use super::sampled::rewire::rewire;
use super::saturate::saturate;
use super::{Effort, Goal, Purpose};
use crate::logic::{Item, Limited, Node, Prop, Signature, Sort, Store};

/// A cover is given up at this many times the literals of the best form: factoring rarely saves more.
const FACTORING_GAIN: usize = 3;
/// A form is not pruned if it is this many times the size of the best: pruning rarely saves half.
const PRUNING_GAIN: usize = 2;
/// Merging cubes mostly fails, so it gets half the ticks that the cover took, and for an answer these too.
const MERGING_TICKS: u64 = 20_000;
const MERGING_TICKS_BETWEEN_BLOCKS: u64 = 3_000;
/// Up to this size, an answer is also covered without keeping its outer bounds, which its pieces may imply.
const SMALL: usize = 8;
/// The steps that polish an answer get this share of a stage's allowance.
const POLISH_SHARE: u64 = 8;

pub(super) struct Search {
    goal: Goal,
    region: Region,
    /// The allowance of each stage.
    ticks: u64,
    best: Prop,
    size: usize,
    /// Formulas met on the way, whose literals may serve in another form.
    forms: Vec<Prop>,
}

/// A formula as `given ∧ rest`, or as the negation of that. Only `rest` gets covered.
#[derive(Clone, Copy)]
struct Frame {
    given: Prop,
    rest: Prop,
    negated: bool,
}

impl Frame {
    /// The literals at the top stay there.
    fn around(store: &mut Store, formula: Prop) -> Frame {
        let negated = store.is_conjunction(!formula);
        let stays =
            |&p: &Prop| store.is_literal(p) && !store.signature(p).meets(Signature::FLOOR | Signature::ITE);
        let (given, rest): (Vec<Prop>, Vec<Prop>) =
            store.conjuncts(formula.negate_if(negated)).into_iter().partition(stays);
        Frame { given: store.and(given), rest: store.and(rest), negated }
    }

    fn with_rest(self, store: &mut Store, rest: Prop) -> Prop {
        store.and([self.given, rest]).negate_if(self.negated)
    }
}

impl Search {
    pub fn smallest(store: &mut Store, formula: Prop, goal: Goal) -> Limited<Prop> {
        let size = store.size(formula)?;
        let (region, ticks) = (Region::new(&[goal.care]), goal.effort.ticks(size));
        let mut search = Search { goal, region, ticks, best: formula, size, forms: Vec::new() };
        search.run(store)?;
        if goal.purpose == Purpose::Answer {
            search.polish(store)?;
        }
        Ok(search.best)
    }

    fn run(&mut self, store: &mut Store) -> Limited<()> {
        self.try_line(store)?;
        let is_cube = |formula: Prop| store.conjuncts(formula).iter().all(|&p| store.is_literal(p));
        let negated = !is_cube(self.best);
        if is_cube(self.best.negate_if(negated)) && !store.signature(self.best).meets(Signature::ITE) {
            let cube = self.best.negate_if(negated);
            let shown = store.attempt(self.ticks, |store| show_equalities(store, cube, &mut self.region))?;
            return self.offer_pruned(store, shown.unwrap_or(cube).negate_if(negated));
        }
        let (written, frame) = (self.best, Frame::around(store, self.best));
        store.attempt(self.ticks, |store| self.try_covers(store, frame))?;
        self.offer_pruned(store, written)
    }

    /// Steps that save space for a reader and no time for the next block.
    fn polish(&mut self, store: &mut Store) -> Limited<()> {
        let ticks = self.ticks / POLISH_SHARE;
        // Three literals leave nothing to regroup.
        if self.size > 3 && !self.forms.is_empty() {
            let flat = flatten(store, self.best)?;
            let has_bound =
                store.node(flat).operands().iter().any(|&p| matches!(store.node(p), Node::AtMost(..)));
            if (self.size <= SMALL && has_bound) || self.goal.effort == Effort::Max {
                let frame = Frame { given: Prop::TRUE, rest: flat, negated: false };
                store.attempt(ticks, |store| self.try_covers(store, frame))?;
            }
            let (flat, atoms) = (flatten(store, self.best)?, self.atoms(store)?);
            let rewired = rewire(store, flat, &atoms, &mut self.region, ticks)?;
            if rewired != flat {
                self.offer_pruned(store, rewired)?;
            }
        }
        self.offer_flat(store, self.best)?;
        let saturated = saturate(store, self.best, ticks)?;
        self.offer_flat(store, saturated)?;
        let shared = store.attempt(self.ticks, |store| share_common_operands(store, self.best))?;
        self.offer_flat(store, shared.unwrap_or(self.best))
    }

    /// On a tie the later form wins, since it has been through more steps.
    fn offer(&mut self, store: &Store, candidate: Prop) -> Limited<()> {
        if candidate != self.best && !self.best.is_constant() {
            let size = store.size(candidate)?;
            if size <= self.size {
                (self.best, self.size) = (candidate, size);
            }
        }
        Ok(())
    }

    fn offer_flat(&mut self, store: &mut Store, formula: Prop) -> Limited<()> {
        let flat = flatten(store, formula)?;
        self.offer(store, flat)
    }

    fn offer_pruned(&mut self, store: &mut Store, formula: Prop) -> Limited<()> {
        if store.size(formula)? >= PRUNING_GAIN * self.size {
            return Ok(());
        }
        self.offer(store, formula)?;
        let formula = in_context(store, formula)?;
        self.offer(store, formula)?;
        let pruned = prune(store, formula, &mut self.region, self.ticks)?;
        if pruned != formula {
            let tidied = in_context(store, pruned)?;
            self.offer(store, pruned)?;
            self.offer(store, tidied)?;
        }
        Ok(())
    }

    /// The atoms of the forms met so far that cost no more than one literal.
    fn atoms(&self, store: &Store) -> Limited<Vec<Prop>> {
        let is_cheap = |atom: Prop| burden(store, atom) == 0 && !store.signature(atom).meets(Signature::ITE);
        let as_atom = |item| match item {
            Item::Formula(atom) if store.is_literal(atom) && is_cheap(atom) => Some(atom),
            _ => None,
        };
        Ok(store.reachable(&self.forms, Signature::ANYTHING)?.into_iter().filter_map(as_atom).collect())
    }

    fn try_line(&mut self, store: &mut Store) -> Limited<()> {
        if self.goal.care != Prop::TRUE || !store.signature(self.best).meets(Signature::FLOOR) {
            return Ok(());
        }
        let [x] = store.free_vars(self.best)?[..] else { return Ok(()) };
        if store.sort(x) == Sort::Bool {
            return Ok(());
        }
        let (mut inside, mut outside) = (Region::new(&[self.best]), Region::new(&[!self.best]));
        let runs =
            store.attempt(self.ticks, |store| as_runs(store, x, &mut inside, &mut outside, self.size))?;
        let runs = in_context(store, runs.flatten().unwrap_or(self.best))?;
        self.offer(store, runs)
    }

    /// Grows a cover of the frame's rest and one of its negation, always the one that is smaller so far.
    fn try_covers(&mut self, store: &mut Store, frame: Frame) -> Limited<()> {
        let start = store.budget().spent();
        let sides = [frame.rest, !frame.rest];
        let mut regions = sides.map(|side| Region::new(&[self.goal.care, frame.given, side]));
        let mut covers: Vec<Cover> = sides.into_iter().map(Cover::new).collect();
        let gain = if self.goal.effort == Effort::Max { 4 * FACTORING_GAIN } else { FACTORING_GAIN };
        while let Some(next) = (0..covers.len()).min_by_key(|&index| covers[index].literal_count()) {
            let (cover, [positive, negative]) = (&mut covers[next], &mut regions);
            let negated = cover.formula != frame.rest;
            let (inside, outside) = if negated { (negative, positive) } else { (positive, negative) };
            cover.grow(store, inside, outside)?;
            if cover.is_complete {
                let merging = self.merging_ticks() + (store.budget().spent() - start) / 2;
                let mut framed = Vec::new();
                for rest in self.factored_forms(store, cover, inside, outside, merging)? {
                    let whole = frame.with_rest(store, rest.negate_if(negated));
                    framed.push((store.size(whole)?, whole));
                }
                let (_, smallest) = framed.into_iter().min().expect("a cover has a factored form");
                if self.goal.purpose == Purpose::NextBlock {
                    return self.offer(store, smallest);
                }
                self.region.borrow_points(inside);
                self.region.borrow_points(outside);
                self.offer_pruned(store, smallest)?;
                if self.size <= 2 {
                    break;
                }
            }
            if cover.is_complete || cover.literal_count() > gain * self.size {
                self.forms.extend(covers.remove(next).cubes.iter().map(|cube| cube.formula));
            }
        }
        Ok(())
    }

    fn merging_ticks(&self) -> u64 {
        match (self.goal.effort, self.goal.purpose) {
            (Effort::Max, _) => self.ticks / POLISH_SHARE,
            (_, Purpose::Answer) => MERGING_TICKS,
            (_, Purpose::NextBlock) => MERGING_TICKS_BETWEEN_BLOCKS,
        }
    }

    /// The cover factored as it is, and again after merging cubes, which can spoil common factors.
    fn factored_forms(
        &mut self,
        store: &mut Store,
        cover: &mut Cover,
        inside: &mut Region,
        outside: &mut Region,
        merging: u64,
    ) -> Limited<Vec<Prop>> {
        cover.drop_covered(store, inside)?;
        let mut forms = vec![cover.factored(store)?];
        let cubes: Vec<Prop> = cover.cubes.iter().map(|cube| cube.formula).collect();
        store.attempt(merging, |store| coalesce(store, &mut cover.cubes, inside, outside))?;
        if cover.cubes.len() < cubes.len() {
            cover.drop_covered(store, inside)?;
            forms.push(cover.factored(store)?);
        }
        if self.goal.purpose == Purpose::Answer {
            self.forms.extend(lines_through(store, &cubes).into_iter().chain(cubes));
        }
        Ok(forms)
    }
}
