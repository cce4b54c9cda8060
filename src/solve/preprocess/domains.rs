//! Turns variables with a few values into Booleans, and their atoms into decision diagrams.
//!
//! Where each variable is one of a few codes, as in a roster, the rational relaxation says nothing,
//! while the clauses of a diagram propagate and give conflicts something to learn about. The idea is
//! that of Eén and Sörensson for 0-1 sums, and of Abío and Stuckey for wider domains.

use super::Preprocessed;
use crate::logic::{
    Limited, Linear, Map, Memo, Node, Prop, Rewriter, Rule, Seen, Signature, Sort, Store, Var, deep,
};
use crate::number::Int;
use crate::solve::simplex::Side;
use crate::tuning::tuning;

/// A variable's values in ascending order, each with the formula that says it has no greater one.
type Ladder = Vec<(Int, Prop)>;

/// An equisatisfiable formula, unless there is no sum of several variables that a diagram can replace.
pub(in crate::solve) fn with_diagrams(store: &mut Store, formula: Prop) -> Limited<Option<Preprocessed>> {
    let (mut ladders, mut conjuncts) = (Map::default(), Vec::new());
    for (var, values) in small_domains(store, formula)? {
        store.tick(16 * values.len())?;
        let mut ladder: Ladder = values.into_iter().map(|value| (value, Prop::TRUE)).collect();
        for at in (1..ladder.len()).rev() {
            let rung = store.fresh_var(None, Sort::Bool);
            ladder[at - 1].1 = store.boolean(rung);
            conjuncts.push(store.implies(ladder[at - 1].1, ladder[at].1));
        }
        ladders.insert(var, ladder);
    }
    if ladders.is_empty() {
        return Ok(None);
    }
    let filter = ladders.keys().fold(Signature::default(), |all, &var| all | Signature::of(var));
    let asserted = store.conjuncts(formula).into_iter().collect();
    let mut rewriter = Rewriter::new(Diagrams { ladders, asserted, conjuncts, replaced: 0, kept: 0 }, filter);
    let rewritten = rewriter.formula(store, formula)?;
    let Diagrams { ladders, mut conjuncts, replaced, kept, .. } = rewriter.rule;
    conjuncts.push(rewritten);
    if replaced <= kept {
        return Ok(None);
    }
    let definitions = ladders.iter().map(|(&var, ladder)| (var, as_term(store, ladder))).collect();
    Ok(Some(Preprocessed { formula: store.and(conjuncts), definitions: vec![definitions] }))
}

/// The plain variables that a conjunct `x = a ∨ x = b ∨ …`, or two bounds, confine to a few values.
pub(in crate::solve) fn small_domains(store: &Store, formula: Prop) -> Limited<Map<Var, Vec<Int>>> {
    let largest = tuning().solve.largest_domain;
    let subject = |atom: Prop| match store.form(store.node(atom).form()?).terms() {
        [(var, _)] if store.is_plain(*var) => Some(*var),
        _ => None,
    };
    let mut domains = Map::default();
    let mut bounds: Map<Var, [Option<Int>; 2]> = Map::default();
    for conjunct in store.conjuncts(formula) {
        store.tick(2 + store.node(conjunct).operands().len())?;
        if let (Node::AtMost(_, bound), Some(var)) = (store.node(conjunct), subject(conjunct)) {
            let side = if conjunct.is_negated() { Side::Lower } else { Side::Upper };
            let bound = bound + i64::from(conjunct.is_negated());
            let known = &mut bounds.entry(var).or_default()[side as usize];
            if known.as_ref().is_none_or(|known| side.excludes(&bound, known)) {
                *known = Some(bound);
            }
            continue;
        }
        let cases = store.disjuncts(conjunct);
        store.tick(cases.len())?;
        let Some(var) = cases.first().and_then(|&case| subject(case)) else { continue };
        let value = |&case: &Prop| match store.node(case) {
            Node::Equals(_, value) if !case.is_negated() && subject(case) == Some(var) => Some(value.clone()),
            _ => None,
        };
        if let Some(mut values) = cases.iter().map(value).collect::<Option<Vec<Int>>>()
            && values.len() <= largest
        {
            values.sort_unstable();
            domains.insert(var, values);
        }
    }
    for (var, range) in bounds {
        if let [Some(low), Some(high)] = range
            && let Some(width) = (high - &low).to_i64().filter(|width| (0..largest as i64).contains(width))
        {
            domains.entry(var).or_insert_with(|| (0..=width).map(|step| &low + step).collect());
        }
    }
    Ok(domains)
}

fn as_term(store: &mut Store, ladder: &Ladder) -> Linear {
    let choose = |greater, (value, rung): &(Int, Prop)| {
        store.ite_term(*rung, Linear::constant(value.clone()), greater)
    };
    ladder.iter().rev().fold(Linear::default(), choose)
}

struct Diagrams {
    ladders: Map<Var, Ladder>,
    asserted: Seen<Prop>,
    /// What the new Booleans mean.
    conjuncts: Vec<Prop>,
    /// How many atoms on several variables became a diagram, and how many stayed arithmetic.
    replaced: usize,
    kept: usize,
}

impl Rule for Diagrams {
    fn formula(walk: &mut Rewriter<Self>, store: &mut Store, atom: Prop) -> Limited<Option<Prop>> {
        let node = store.node(atom).clone();
        let Some(form) = node.form() else { return Ok(None) };
        let terms = store.form(form).terms().to_vec();
        let summands = terms.iter().map(|(var, factor)| Some((factor, walk.rule.ladders.get(var)?)));
        let mut diagram = None;
        if let Some(summands) = summands.collect::<Option<Vec<_>>>() {
            let mut layers = Diagram::new(&node, summands);
            diagram = layers.below(store, 0, Int::ZERO)?;
            let is_equation = matches!(node, Node::Equals(..)) && terms.len() > 1;
            if is_equation
                && walk.rule.asserted.contains(&atom)
                && diagram.is_some_and(|root| root != Prop::FALSE)
            {
                layers.require_path(store, &mut walk.rule.conjuncts)?;
                diagram = Some(Prop::TRUE);
            }
        }
        *if diagram.is_some() { &mut walk.rule.replaced } else { &mut walk.rule.kept } +=
            usize::from(terms.len() > 1);
        Ok(diagram)
    }

    fn var(walk: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        Ok(walk.rule.ladders.get(&var).map(|ladder| as_term(store, ladder)))
    }
}

/// The diagram of one atom, with a layer for each summand.
struct Diagram<'a> {
    atom: &'a Node,
    summands: Vec<(&'a Int, &'a Ladder)>,
    /// By layer: the least and the greatest total of the summands from there on.
    reach: Vec<[Int; 2]>,
    /// By layer and by the total of the summands before it.
    nodes: Memo<(usize, Int), Prop>,
}

impl<'a> Diagram<'a> {
    /// Large coefficients come first: they settle the atom soonest, which keeps the layers narrow.
    fn new(atom: &'a Node, mut summands: Vec<(&'a Int, &'a Ladder)>) -> Diagram<'a> {
        summands.sort_by_key(|(factor, _)| -factor.abs());
        let mut reach = vec![[Int::ZERO, Int::ZERO]; summands.len() + 1];
        for (layer, (factor, ladder)) in summands.iter().enumerate().rev() {
            let ends = [&ladder[0].0, &ladder[ladder.len() - 1].0];
            reach[layer] = Side::BOTH
                .map(|side| &reach[layer + 1][side as usize] + *factor * ends[side.times(factor) as usize]);
        }
        Diagram { atom, summands, reach, nodes: Memo::default() }
    }

    /// The atom, given the total of the summands before `layer`. `None` if the diagram is too large.
    fn below(&mut self, store: &mut Store, layer: usize, total: Int) -> Limited<Option<Prop>> {
        let [least, greatest] = self.reach[layer].each_ref().map(|rest| rest + &total);
        let truth = match self.atom {
            Node::AtMost(_, bound) => (greatest <= *bound || least > *bound).then_some(least <= *bound),
            Node::Equals(_, value) if least > *value || greatest < *value => Some(false),
            Node::Congruent { modulus, residue, .. } => {
                (least == greatest).then(|| least.modulo(modulus) == *residue)
            }
            _ => (least == greatest).then_some(true),
        };
        let key = (layer, total);
        if let Some(known) = truth.map(Prop::constant).or_else(|| self.nodes.get(&key).copied()) {
            return Ok(Some(known));
        }
        if self.nodes.len() >= tuning().solve.largest_diagram {
            return Ok(None);
        }
        let (factor, ladder) = self.summands[layer];
        store.tick(8 * ladder.len())?;
        let mut node = Prop::FALSE;
        for (value, rung) in ladder.iter().rev() {
            let Some(child) = deep(|| self.below(store, layer + 1, &key.1 + factor * value))? else {
                return Ok(None);
            };
            node = store.ite(*rung, child, node);
        }
        self.nodes.insert(key, node);
        Ok(Some(node))
    }

    /// Says of a finished diagram of an equation that one path leads from its root to "true".
    ///
    /// A node on the path has an edge in and an edge out, and a value that is taken has an edge. So
    /// propagation removes every value that no path is left for, in whatever order the others are set.
    fn require_path(&mut self, store: &mut Store, clauses: &mut Vec<Prop>) -> Limited<()> {
        let mut nodes = vec![(Int::ZERO, Prop::TRUE)];
        for layer in 0..self.summands.len() {
            let (factor, ladder) = self.summands[layer];
            let mut incoming: Map<Int, Vec<Prop>> = Map::default();
            let mut outgoing = vec![Vec::new(); nodes.len()];
            let mut is_less = Prop::FALSE;
            for (value, rung) in ladder {
                store.tick(24 * nodes.len())?;
                let is_taken = store.and([!is_less, *rung]);
                let mut edges = vec![!is_taken];
                for ((total, node), own) in nodes.iter().zip(&mut outgoing) {
                    let next = total + factor * value;
                    if self.below(store, layer + 1, next.clone())? == Some(Prop::FALSE) {
                        clauses.push(store.or([!*node, !is_taken]));
                        continue;
                    }
                    let edge = store.and([*node, is_taken]);
                    incoming.entry(next).or_default().push(edge);
                    own.push(edge);
                    edges.push(edge);
                }
                clauses.push(store.or(edges));
                is_less = *rung;
            }
            for ((_, node), edges) in nodes.iter().zip(outgoing) {
                clauses.push(store.or(edges.into_iter().chain([!*node])));
            }
            nodes = incoming.into_iter().map(|(total, edges)| (total, store.or(edges))).collect();
        }
        Ok(())
    }
}
