//! Extends the techniques that work on conjunctions to any body.
//!
//! The disjunctive normal form is made lazily: the solver names a cube that the answer so far does
//! not cover, and the technique projects that whole cube. The model plays no part in the projection.
//! A body has finitely many cubes, and each step removes a variable, so this ends.

use super::bounds::VarConstraints;
use super::floors::name_floors;
use super::{omega, weak_cooper};
use crate::eliminate::block::{Step, Trace};
use crate::linear::{Shadow, Tightest, coefficient, nonzero_remainder_bounds};
use crate::logic::{Constraint, Evaluator, Limited, Linear, Map, Node, Prop, Scope, Signature, Sort};
use crate::logic::{Store, Var, deep, implicant};
use crate::number::Int;
use crate::solve::Solver;

/// Cubes of one body that an under-approximation looks at. Any of them make a sound answer.
const MOST_DARK_CUBES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Technique {
    Omega,
    /// One shadow of the Omega test alone, which is not exact.
    Shadow(Shadow),
    WeakCooper,
    /// Weak Cooper, with its offsets left under an existential quantifier.
    Unexpanded,
}

pub(crate) struct CubeWise<'a> {
    technique: Technique,
    trace: &'a mut Trace,
}

impl<'a> CubeWise<'a> {
    pub fn new(technique: Technique, trace: &'a mut Trace) -> CubeWise<'a> {
        CubeWise { technique, trace }
    }

    /// `∃ vars. body`, for a body without quantifiers.
    pub fn block(&mut self, store: &mut Store, vars: &[Var], body: Prop) -> Limited<Prop> {
        let mut scope = Scope::new(vars.iter().copied());
        let mut cases = Vec::new();
        for case in store.disjuncts(body) {
            let (parts, mut conjuncts) = store.partition(&store.conjuncts(case), Some(&mut scope))?;
            let (mut cubes, mut others) = (Vec::new(), Vec::new());
            for part in parts {
                let is_cube = part.formulas.iter().all(|&formula| is_convex(store, formula));
                if is_cube { &mut cubes } else { &mut others }.push(part);
            }
            if self.technique == Technique::Unexpanded && cubes.len() > 1 {
                // One conjunction under one quantifier is what the caller asked for.
                let mut whole = cubes.remove(0);
                for part in cubes.drain(..) {
                    whole.vars.extend(part.vars);
                    whole.formulas.extend(part.formulas);
                }
                cubes.push(whole);
            }
            for part in cubes {
                conjuncts.push(deep(|| self.cube(store, &part.vars, &part.formulas))?);
            }
            for part in others {
                if !conjuncts.contains(&Prop::FALSE) {
                    let body = store.and(part.formulas);
                    conjuncts.push(deep(|| self.cube_by_cube(store, &part.vars, body))?);
                }
            }
            match store.and(conjuncts) {
                Prop::TRUE => return Ok(Prop::TRUE),
                case => cases.push(case),
            }
        }
        Ok(store.or(cases))
    }

    fn cube_by_cube(&mut self, store: &mut Store, vars: &[Var], body: Prop) -> Limited<Prop> {
        let (mut solver, mut scope) = (Solver::default(), Scope::new(vars.iter().copied()));
        let is_dark = self.technique == Technique::Shadow(Shadow::Dark);
        let mut cases = Vec::new();
        solver.assert(store, body)?;
        while !(is_dark && cases.len() == MOST_DARK_CUBES) && solver.check(store, &[])? {
            let mut point = Evaluator::new(solver.model());
            let mut conjuncts = implicant(store, body, &mut point, Some(&mut scope))?;
            for conjunct in &mut conjuncts {
                if let Some(Constraint::NonZero(term)) = store.constraint(*conjunct)
                    && scope.occurs_in(store, *conjunct)
                {
                    let negative = if point.value(store, &term).is_negative() { term } else { -term };
                    *conjunct = store.non_positive(negative.plus(1));
                }
            }
            let cube = store.and(conjuncts.iter().copied());
            self.trace.record(|| Step::new("take a case", &[], &[], cube));
            let case = self.cube(store, vars, &conjuncts)?;
            cases.push(case);
            if !store.is_quantified(case) {
                solver.assert(store, !case)?;
            }
            if is_dark || store.is_quantified(case) {
                solver.assert(store, !cube)?;
            }
        }
        Ok(store.or(cases))
    }

    /// Projects conjuncts of which those that mention `vars` are literals, without `≠` and `ite`.
    fn cube(&mut self, store: &mut Store, vars: &[Var], conjuncts: &[Prop]) -> Limited<Prop> {
        let (mut scope, mut formula) = plain_cube(store, vars, conjuncts)?;
        let (mut settled, mut offsets) = (Vec::new(), Vec::new());
        loop {
            let (open, closed): (Vec<Prop>, Vec<Prop>) =
                store.conjuncts(formula).into_iter().partition(|&conjunct| scope.occurs_in(store, conjunct));
            store.tick(4 * (open.len() + closed.len()))?;
            if closed.contains(&Prop::FALSE) {
                return Ok(Prop::FALSE);
            }
            settled.extend(closed);
            if !open.iter().all(|&conjunct| store.is_literal(conjunct)) {
                settled.push(self.cases(store, &scope, open)?);
                break;
            }
            let Some(literals) = merge_parallel(store, open) else { return Ok(Prop::FALSE) };
            let Some((bounds, premises)) = cheapest(store, &scope, &literals)? else { break };
            let (rule, result) = self.step(store, &bounds, &scope, &mut offsets)?;
            formula = store
                .and(literals.into_iter().filter(|p| premises.binary_search(p).is_err()).chain([result]));
            let period = (!bounds.congruences.is_empty()).then(|| bounds.period());
            self.trace.record(|| Step { rule, vars: vec![bounds.var], premises, period, result });
        }
        let body = store.and(settled);
        Ok(store.exists(&offsets, body))
    }

    /// Goes on after a step that split into cases.
    fn cases(&mut self, store: &mut Store, scope: &Scope, conjuncts: Vec<Prop>) -> Limited<Prop> {
        let (literals, splits): (Vec<Prop>, Vec<Prop>) =
            conjuncts.iter().partition(|&&p| store.is_literal(p));
        let body = if let [split] = splits[..] {
            let shared = store.and(literals);
            let cases: Vec<Prop> =
                store.disjuncts(split).into_iter().map(|case| store.and([shared, case])).collect();
            store.or(cases)
        } else {
            store.and(conjuncts)
        };
        self.block(store, &Vec::from_iter(scope.vars().iter().copied()), body)
    }

    fn step(
        &mut self,
        store: &mut Store,
        bounds: &VarConstraints,
        scope: &Scope,
        offsets: &mut Vec<Var>,
    ) -> Limited<(&'static str, Prop)> {
        if let Some(equation) = bounds.equations.iter().min_by_key(|term| coefficient(term, bounds.var).abs())
        {
            return Ok(("substitute an equation", bounds.at(store, equation)?));
        }
        if bounds.pairs().next().is_none() {
            let conditions = bounds.merged_congruence(store).1;
            return Ok(("unbounded on one side", store.and(conditions)));
        }
        match self.technique {
            Technique::Omega => omega::step(store, bounds, None),
            Technique::Shadow(shadow) => omega::step(store, bounds, Some(shadow)),
            Technique::WeakCooper => Ok(("weak Cooper", weak_cooper::step(store, bounds, scope)?)),
            Technique::Unexpanded => {
                Ok(("weak Cooper", weak_cooper::unexpanded_step(store, bounds, offsets)?))
            }
        }
    }
}

/// Whether this is a literal that needs no case split before a variable in it can go.
pub(crate) fn is_convex(store: &Store, formula: Prop) -> bool {
    let is_disequality = formula.is_negated() && matches!(store.node(formula), Node::Equals(..));
    store.is_literal(formula) && !is_disequality && !store.signature(formula).meets(Signature::ITE)
}

/// The same projection, with the scope as summands of inequalities, equations and congruences only.
fn plain_cube(store: &mut Store, vars: &[Var], conjuncts: &[Prop]) -> Limited<(Scope, Prop)> {
    let cube = store.and(conjuncts.iter().copied());
    let (mut vars, cube) = name_floors(store, cube, &mut Scope::new(vars.iter().copied()))?;
    let (mut scope, mut plain) = (Scope::new(vars.iter().copied()), Vec::new());
    for conjunct in store.conjuncts(cube) {
        match store.constraint(conjunct) {
            _ if !scope.occurs_in(store, conjunct) => plain.push(conjunct),
            // A bound Boolean takes the value that its one literal asks for.
            None => {}
            Some(Constraint::Indivisible(modulus, term)) => {
                let var = store.fresh_var(Some("r".into()), Sort::Int);
                let remainder = Linear::var(var);
                vars.push(var);
                plain.push(store.divisible(&modulus, &term - &remainder));
                plain.extend(
                    nonzero_remainder_bounds(&remainder, &modulus).map(|side| store.non_positive(side)),
                );
            }
            Some(_) => plain.push(conjunct),
        }
    }
    Ok((Scope::new(vars), store.and(plain)))
}

/// Keeps the tightest bounds on each form, as an equation where they meet. `None` if they cross.
fn merge_parallel(store: &mut Store, literals: Vec<Prop>) -> Option<Vec<Prop>> {
    let (mut sides, mut merged) = (Vec::new(), Vec::new());
    for literal in literals {
        match store.constraint(literal) {
            Some(Constraint::NonPositive(term)) => sides.push((term, ())),
            Some(Constraint::Zero(term)) => sides.extend([(-&term, ()), (term, ())]),
            _ => merged.push(literal),
        }
    }
    let tightest = Tightest::of(sides).ok()?;
    merged.extend(tightest.equations.into_iter().map(|(term, _)| store.zero(term)));
    merged.extend(tightest.inequalities.into_iter().map(|(term, ())| store.non_positive(term)));
    merged.sort_unstable();
    Some(merged)
}

/// The variable to eliminate next, and the literals on it, in their order. An equation goes first.
fn cheapest(store: &Store, scope: &Scope, literals: &[Prop]) -> Limited<Option<(VarConstraints, Vec<Prop>)>> {
    let (mut uses, mut pivot) = (Map::<Var, Vec<Prop>>::default(), None);
    for &literal in literals {
        let node = store.node(literal);
        let terms = store.form(node.form().expect("the literals are arithmetic")).terms();
        store.tick(2 * terms.len())?;
        for (var, factor) in terms.iter().filter(|term| scope.contains(term.0)) {
            uses.entry(*var).or_default().push(literal);
            if let Node::Equals(..) = node {
                pivot = pivot.into_iter().chain([(factor.abs(), *var)]).min();
            }
        }
    }
    if let Some((_, var)) = pivot {
        uses.retain(|other, _| *other == var);
    }
    store.tick(8 * uses.values().map(Vec::len).sum::<usize>())?;
    let mut best: Option<((Int, i64), VarConstraints, Vec<Prop>)> = None;
    for (var, premises) in uses {
        store.tick_for_copies(&premises)?;
        let bounds = VarConstraints::new(store, var, &premises);
        let cost = bounds.cost();
        if best.as_ref().is_none_or(|(least, ..)| cost < *least) {
            best = Some((cost, bounds, premises));
        }
    }
    Ok(best.map(|(_, bounds, premises)| (bounds, premises)))
}
