//! Equality saturation inside a term, with egg.
//!
//! A class is a set of terms that are equal wherever the assumption holds. Its *members* are stored terms, so
//! the store does the ring laws, and there is no rule for associativity or commutativity. A round
//!
//! 1. hands the analysis's ranges and residues to the folder, which tidies all that the rules make;
//! 2. applies the rules of `floors` and `choices` to each new member;
//! 3. rebuilds each member with other members for its operands, which lets a sum cancel against the sum
//!    around it, and carries the shortest member of each class to the top.
//!
//! So `max(-(x div 4), -(y div 4))` reaches `-(min(x, y) div 4)` through longer terms. Members that are much
//! longer than the best of their class are not followed. The loop is ours, since it counts ticks.

mod choices;
mod floors;
mod language;

use egg::{EGraph, Id};
use language::{Application, RangeAnalysis, Symbolic};
use smallvec::SmallVec;

use super::fold::Folder;
use super::oracle::Oracle;
use super::parts::{Choice, intricacy, lone, vars_below};
use super::rebuild;
use crate::logic::{Limited, Linear, Map, Seen, Store, VarKind, deep};
use crate::tuning::tuning;

/// What adding or merging one node costs.
const TICKS_PER_NODE: usize = 40;
/// A term with more floors, choices and variables than this would fill the graph by itself.
const LARGEST: usize = 60;

struct Member {
    class: Id,
    length: usize,
    is_rewritten: bool,
}

struct TermGraph<'a> {
    egraph: EGraph<Application, RangeAnalysis>,
    members: Map<Linear, Member>,
    /// Which member has been rebuilt with which other in which place.
    rebuilt: Seen<[usize; 3]>,
    folder: &'a mut Folder,
    oracle: &'a mut Oracle,
}

/// Puts ever shorter equals of the term in its place, so that the work before a `Stop` is kept.
pub(super) fn saturate(
    store: &mut Store,
    folder: &mut Folder,
    oracle: &mut Oracle,
    term: &mut Linear,
) -> Limited<()> {
    if vars_below(store, term)?.len() > LARGEST {
        return Ok(());
    }
    let mut graph = TermGraph {
        egraph: EGraph::default(),
        members: Map::default(),
        rebuilt: Seen::default(),
        folder,
        oracle,
    };
    let root = graph.import(store, term)?;
    let most_members = graph.members.len() + tuning().terms.new_members;
    for _ in 0..tuning().terms.rounds {
        let known = graph.members.len();
        let outcome = graph.round(store, most_members);
        *term = graph.term(graph.shortest(root)).clone();
        outcome?;
        *term = graph.plainest(store, root)?;
        if graph.members.len() == known || graph.members.len() >= most_members {
            break;
        }
    }
    graph.carry_up(store, root, &mut Seen::default())?;
    *term = graph.plainest(store, root)?;
    Ok(())
}

impl TermGraph<'_> {
    fn term(&self, member: usize) -> &Linear {
        self.members.get_index(member).expect("members are never removed").0
    }

    /// The oldest of the shortest members.
    fn shortest(&self, class: Id) -> usize {
        let members = self.egraph[class].data.members.iter().copied();
        members.min_by_key(|&member| (self.members[member].length, member)).expect("no class is empty")
    }

    fn plainest(&self, store: &Store, class: Id) -> Limited<Linear> {
        let mut ranked = Vec::new();
        for &member in self.egraph[class].data.members.iter().filter(|&&member| self.excess(member) == 0) {
            ranked.push((intricacy(store, self.term(member))?, member));
        }
        Ok(self.term(ranked.into_iter().min().expect("no class is empty").1).clone())
    }

    /// How much longer a member is than the shortest of its class.
    fn excess(&self, member: usize) -> usize {
        let Member { class, length, .. } = self.members[member];
        length - self.members[self.shortest(class)].length
    }

    fn import(&mut self, store: &mut Store, term: &Linear) -> Limited<Id> {
        if let Some(member) = self.members.get(term) {
            return Ok(member.class);
        }
        store.tick(TICKS_PER_NODE)?;
        let (operator, parts) = take_apart(store, term);
        let operands = parts.iter().map(|part| deep(|| self.import(store, part))).collect::<Limited<_>>()?;
        let length = store.term_length(term)?;
        let range = self.folder.ranges_mut().of(store, term)?;
        let class = self.egraph.add(Application { operator, operands });
        let values = &mut self.egraph[class].data;
        values.range = values.range.meet(&range);
        values.members.push(self.members.len());
        self.members.insert(term.clone(), Member { class, length, is_rewritten: false });
        Ok(class)
    }

    /// Adds a term that equals a member.
    fn equate(&mut self, store: &mut Store, member: usize, equal: &Linear) -> Limited<()> {
        let equal = self.folder.fold(store, equal)?;
        let class = self.import(store, &equal)?;
        self.egraph.union(self.members[member].class, class);
        Ok(())
    }

    /// Parts go before their wholes, and the members nearest to the best of their class before the others.
    fn round(&mut self, store: &mut Store, most_members: usize) -> Limited<()> {
        store.tick(self.members.len() * TICKS_PER_NODE / 4)?;
        rebuild(&mut self.egraph);
        self.share_ranges(store)?;
        let mut agenda: Vec<usize> = (0..self.members.len()).collect();
        agenda.sort_by_cached_key(|&member| self.excess(member));
        for member in agenda {
            if self.members.len() >= most_members {
                break;
            }
            if self.excess(member) > tuning().terms.detour {
                continue;
            }
            if !std::mem::replace(&mut self.members[member].is_rewritten, true) {
                for equal in self.rewrites(store, &self.term(member).clone())? {
                    self.equate(store, member, &equal)?;
                }
            }
            self.rebuild_member(store, member)?;
        }
        Ok(())
    }

    fn share_ranges(&mut self, store: &mut Store) -> Limited<()> {
        for member in 0..self.members.len() {
            let range = self.egraph[self.members[member].class].data.range.clone();
            let term = self.term(member).clone();
            if let Some(value) = range.value().filter(|_| !term.is_constant()) {
                self.equate(store, member, &Linear::constant(value.clone()))?;
            } else if range != self.folder.ranges_mut().of(store, &term)? {
                self.folder.ranges_mut().learn(&term, &range);
            }
        }
        Ok(())
    }

    fn rewrites(&mut self, store: &mut Store, term: &Linear) -> Limited<Vec<Linear>> {
        let Some(var) = lone(term) else { return choices::taking_in(store, term) };
        if let Some(choice) = Choice::of(store, var) {
            return self.choice_rewrites(store, var, &choice);
        }
        match store.kind(var).clone() {
            VarKind::Floor(dividend, divisor) => self.floor_rewrites(store, var, &dividend, &divisor),
            _ => Ok(Vec::new()),
        }
    }

    /// Congruence already equates a member with its variants. One is built only to be measured, if it has the
    /// shortest operand; or to be simplified by the store, if a sum or a floor meets a sum or a floor.
    fn rebuild_member(&mut self, store: &mut Store, member: usize) -> Limited<()> {
        let (operator, parts) = take_apart(store, self.term(member));
        for (place, part) in parts.iter().enumerate() {
            let Some((own, _, Member { class, .. })) = self.members.get_full(part) else { continue };
            let shortest = self.shortest(*class);
            for other in self.egraph[*class].data.members.clone() {
                store.tick(2)?;
                let merges = !matches!(operator, Symbolic::Choice(_))
                    && lone(self.term(other)).is_none_or(|var| store.as_floor(var).is_some());
                if other != own
                    && (other == shortest
                        || (merges && other > own && self.excess(other) <= tuning().terms.detour))
                    && self.rebuilt.insert([member, place, other])
                {
                    let mut changed = parts.clone();
                    changed[place] = self.term(other).clone();
                    let variant = put_together(store, &operator, changed);
                    self.equate(store, member, &variant)?;
                }
            }
        }
        Ok(())
    }

    /// Rebuilds the shortest member of each class from the shortest of its operands, once the graph is full.
    fn carry_up(&mut self, store: &mut Store, class: Id, seen: &mut Seen<usize>) -> Limited<()> {
        let member = self.shortest(class);
        if !seen.insert(member) {
            return Ok(());
        }
        let (operator, mut parts) = take_apart(store, self.term(member));
        for part in &mut parts {
            let class = self.members[&*part].class;
            deep(|| self.carry_up(store, class, seen))?;
            *part = self.term(self.shortest(class)).clone();
        }
        let rebuilt = put_together(store, &operator, parts);
        self.equate(store, member, &rebuilt)
    }
}

type Parts = SmallVec<[Linear; 2]>;

fn take_apart(store: &Store, term: &Linear) -> (Symbolic, Parts) {
    let Some(var) = lone(term) else {
        let coefficients = term.terms().iter().map(|summand| summand.1.clone()).collect();
        return (Symbolic::Sum(coefficients, term.constant.clone()), term.vars().map(Linear::var).collect());
    };
    match (store.as_floor(var), Choice::of(store, var)) {
        (Some((dividend, divisor)), _) => {
            (Symbolic::Floor(divisor.clone()), Parts::from_iter([dividend.clone()]))
        }
        (_, Some(choice)) => (Symbolic::Choice(choice.test), choice.branches.into()),
        _ => (Symbolic::Var(var), Parts::new()),
    }
}

fn put_together(store: &mut Store, operator: &Symbolic, parts: Parts) -> Linear {
    match operator {
        Symbolic::Var(var) => Linear::var(*var),
        Symbolic::Sum(coefficients, constant) => (coefficients.iter().zip(&parts))
            .fold(Linear::constant(constant.clone()), |sum, (coefficient, part)| {
                sum.add_scaled(coefficient, part)
            }),
        Symbolic::Floor(divisor) => store.floor(&parts[0], divisor),
        Symbolic::Choice(test) => test.choose(store, [parts[0].clone(), parts[1].clone()]),
    }
}
