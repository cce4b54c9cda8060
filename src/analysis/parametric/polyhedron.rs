//! A conjunction of literals as inequalities on unknowns, whose constants are terms in the parameters.
//!
//! Every step here is a bijection on the integer points, and keeps their lexicographic order. So both
//! the least point and the number of points survive it.

use super::ParameterContext;
use crate::logic::{Limited, Linear, Map, Prop, Set, Store, Var, leader};
use crate::number::Int;

/// With more parallel bounds than this, comparing their extremes is shorter than comparing them in pairs.
const MOST_PARALLEL: usize = 3;

/// `normal + offset ≥ 0`, where the normal is a sum of unknowns and the offset has none.
#[derive(Clone, Debug)]
pub(crate) struct Halfspace {
    pub normal: Linear,
    pub offset: Linear,
}

impl Halfspace {
    pub fn term(&self) -> Linear {
        &self.normal + &self.offset
    }

    pub fn literal(&self, store: &mut Store) -> Prop {
        store.non_positive(-self.term())
    }

    pub fn mentions(&self, unknown: Var) -> bool {
        self.normal.coefficient(unknown).is_some()
    }
}

/// `coefficient·x ≥ limit` or `coefficient·x ≤ limit`, with a positive coefficient.
#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub coefficient: Int,
    pub limit: Linear,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Polyhedron {
    /// In the order of significance.
    pub unknowns: Set<Var>,
    /// The unknowns whose values and order do not matter. They come after the others.
    pub unordered: Set<Var>,
    /// After [`Polyhedron::normalise`], the coefficients of each normal are coprime.
    pub rows: Vec<Halfspace>,
    /// Terms that are zero, and have yet to be solved.
    pub equations: Vec<Linear>,
    /// What is required of the parameters alone.
    pub conditions: Vec<Prop>,
    /// The substitutions so far, oldest first. If the unknown occurs in its value, it goes on in a new role.
    pub substitutions: Vec<(Var, Linear)>,
}

impl Polyhedron {
    pub fn split(&self, term: &Linear) -> Halfspace {
        let part = |is_unknown: bool| {
            term.terms().iter().filter(move |(var, _)| self.unknowns.contains(var) == is_unknown).cloned()
        };
        Halfspace {
            normal: Linear::new(part(true), Int::ZERO),
            offset: Linear::new(part(false), term.constant.clone()),
        }
    }

    /// Adds `term ≥ 0`.
    pub fn require(&mut self, term: &Linear) {
        self.rows.push(self.split(term));
    }

    /// Solves the equations, and keeps the rows that are tightest for all to see. False if that shows
    /// the polyhedron to be empty.
    pub fn normalise(&mut self, store: &mut Store) -> Limited<bool> {
        loop {
            while let Some(equation) = self.equations.pop() {
                self.solve(store, equation)?;
            }
            self.tighten(store)?;
            self.conditions.retain(|&condition| condition != Prop::TRUE);
            if self.conditions.contains(&Prop::FALSE) {
                return Ok(false);
            }
            if self.equations.is_empty() && !self.drop_low_digit(store)? {
                return Ok(true);
            }
        }
    }

    fn substitute(&mut self, store: &Store, unknown: Var, value: Linear) -> Limited<()> {
        store.tick(8 + 4 * (self.rows.len() + self.equations.len()))?;
        let parts = self.split(&value);
        for row in &mut self.rows {
            let factor = row.normal.remove(unknown);
            if !factor.is_zero() {
                row.normal = row.normal.add_scaled(&factor, &parts.normal);
                row.offset = row.offset.add_scaled(&factor, &parts.offset);
            }
        }
        self.equations.iter_mut().for_each(|equation| equation.replace(unknown, &value));
        if value.coefficient(unknown).is_none() {
            self.unknowns.shift_remove(&unknown);
        }
        self.substitutions.push((unknown, value));
        Ok(())
    }

    /// Removes one unknown by `equation = 0`, so that each ordered unknown depends only on earlier ones.
    ///
    /// Let the equation be `a·x + earlier + later = 0` with coprime coefficients, and `g` the gcd of those
    /// in `later`. Then `x ≡ -earlier/a (mod g)`, so `x` becomes `g·x` plus that, and the equation divides
    /// by `g`. Once that is done for each unknown in turn, the last has the coefficient ±1.
    fn solve(&mut self, store: &mut Store, equation: Linear) -> Limited<()> {
        let Halfspace { normal, offset } = self.split(&equation);
        let content = normal.content();
        if !content.is_one() {
            self.conditions.push(store.divisible(&content, offset.clone()));
        }
        if content.is_zero() {
            return Ok(());
        }
        let mut equation = &normal.map(|number| number.div_floor(&content)) + &store.floor(&offset, &content);
        let mut order: Vec<Var> = normal.vars().collect();
        order.sort_by_key(|unknown| self.unknowns.get_index_of(unknown));
        let coefficient = |equation: &Linear, x: Var| equation.coefficient(x).cloned().unwrap_or_default();
        let is_free = |x: &&Var| self.unordered.contains(*x) && coefficient(&equation, **x).is_unit();
        if let Some(&free) = order.iter().rfind(is_free) {
            order = vec![free];
        }
        let last = *order.last().expect("the normal is not zero");
        for (at, &unknown) in order.iter().enumerate() {
            store.tick(order.len())?;
            let later = &order[at + 1..];
            let stride = later.iter().fold(Int::ZERO, |gcd, &x| gcd.gcd(&coefficient(&equation, x)));
            if stride > Int::ONE {
                let inverse = coefficient(&equation, unknown).inverse(&stride).expect("they are coprime");
                let mut others = equation.clone();
                others.remove(unknown);
                let residue = others.map(|number| (-number * &inverse).centred_modulo(&stride));
                let value = residue.add_scaled(&stride, &Linear::var(unknown));
                equation.replace(unknown, &value);
                equation = equation.map(|number| number.div_floor(&stride));
                self.substitute(store, unknown, value)?;
            }
        }
        let sign = equation.remove(last);
        debug_assert!(sign.is_unit());
        self.substitute(store, last, equation.scaled(&-sign))
    }

    /// `g·t + offset ≥ 0` is `t + ⌊offset/g⌋ ≥ 0`. Two opposite rows with no room between are an equation.
    fn tighten(&mut self, store: &mut Store) -> Limited<()> {
        let mut offsets: Map<Linear, Vec<Linear>> = Map::default();
        for Halfspace { mut normal, mut offset } in std::mem::take(&mut self.rows) {
            store.tick(10 + normal.terms().len())?;
            let content = normal.content();
            if content.is_zero() {
                self.conditions.push(store.non_positive(-offset));
                continue;
            }
            if !content.is_one() {
                normal = normal.map(|number| number.div_floor(&content));
                offset = store.floor(&offset, &content);
            }
            let parallel = offsets.entry(normal).or_default();
            store.tick(parallel.len())?;
            match parallel.iter_mut().find(|known| known.terms() == offset.terms()) {
                Some(known) => known.constant = offset.constant.min(known.constant.clone()),
                None => parallel.push(offset),
            }
        }
        for (normal, parallel) in &offsets {
            let opposite = if normal.leads_negative() { None } else { offsets.get(&-normal) };
            for offset in parallel {
                let row = Halfspace { normal: normal.clone(), offset: offset.clone() };
                let leaves_no_room = |other: &Linear| {
                    greatest_value(store, &(offset + other)).is_some_and(|width| !width.is_positive())
                };
                store.tick(4 * opposite.map_or(1, Vec::len))?;
                if opposite.into_iter().flatten().any(leaves_no_room) {
                    self.equations.push(row.term());
                } else {
                    self.rows.push(row);
                }
            }
        }
        Ok(())
    }

    /// Takes from some row a part that is too small to matter: with `0 ≤ s ≤ 3`, `128·t + s ≥ 0` is `t ≥ 0`.
    /// A flattened index leaves such rows, and they would tie its digits together. The coefficients shrink
    /// each time, so this ends.
    fn drop_low_digit(&mut self, store: &Store) -> Limited<bool> {
        if self.rows.iter().all(|row| row.normal.terms().iter().all(|term| term.1.is_unit())) {
            return Ok(false);
        }
        let size = |normal: &Linear| normal.terms().iter().fold(Int::ZERO, |size, term| size + term.1.abs());
        for (width, slab) in self.slabs(store)? {
            for (unknown, sign) in self.split(&slab).normal.terms().iter().filter(|term| term.1.is_unit()) {
                for (at, row) in self.rows.iter().enumerate() {
                    let Some(factor) = row.normal.coefficient(*unknown).map(|own| own * sign) else {
                        continue;
                    };
                    store.tick(10 + row.normal.terms().len())?;
                    let rest = row.term().add_scaled(&-&factor, &slab);
                    let unit = rest.content();
                    let shorter = self.split(&rest);
                    if !shorter.normal.is_constant()
                        && rest.constant.div_floor(&unit)
                            == (&rest.constant + factor * &width).div_floor(&unit)
                        && size(&shorter.normal) < size(&row.normal) * shorter.normal.content()
                    {
                        self.rows[at] = shorter;
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Makes one row of many parallel ones, with a `min` or `max` in its offset. Otherwise
    /// each order of their offsets would be a case of its own (Bygde).
    pub fn merge_parallel(&mut self, store: &mut Store, context: &mut ParameterContext) -> Limited<()> {
        let mut offsets: Map<Linear, Vec<Linear>> = Map::default();
        for row in std::mem::take(&mut self.rows) {
            offsets.entry(row.normal).or_default().push(row.offset);
        }
        for (normal, mut parallel) in offsets {
            if parallel.len() > MOST_PARALLEL {
                parallel = context.possibly_least(store, parallel)?;
            }
            if parallel.len() > MOST_PARALLEL {
                parallel = vec![match normal.leads_negative() {
                    true => context.least(store, parallel)?,
                    false => -context.greatest(store, parallel.iter().map(|offset| -offset).collect())?,
                }];
            }
            self.rows.extend(parallel.into_iter().map(|offset| Halfspace { normal: normal.clone(), offset }));
        }
        Ok(())
    }

    /// Drops the rows that the others imply in the context, and makes an equation of one that is always
    /// tight. False if there is no point. This takes a question to the solver for each row.
    pub fn prune(&mut self, store: &mut Store, context: &mut ParameterContext) -> Limited<bool> {
        let mut literals: Vec<Prop> = self.rows.iter().map(|row| row.literal(store)).collect();
        if !context.allows(store, &literals)? {
            return Ok(false);
        }
        for at in (0..literals.len()).rev() {
            let literal = literals.remove(at);
            if context.allows(store, &[&literals[..], &[!literal]].concat())? {
                literals.insert(at, literal);
            } else {
                self.rows.remove(at);
            }
        }
        for row in &self.rows {
            let has_room = store.non_positive((-row.term()).plus(1));
            if !context.allows(store, &[&literals[..], &[has_room]].concat())? {
                self.equations.push(row.term());
            }
        }
        Ok(true)
    }

    /// The lower and the upper bounds of an unknown.
    pub fn bounds(&self, unknown: Var) -> [Vec<Limit>; 2] {
        let [mut lower, mut upper] = [Vec::new(), Vec::new()];
        for row in self.rows.iter().filter(|row| row.mentions(unknown)) {
            let mut rest = row.term();
            let coefficient = rest.remove(unknown);
            if coefficient.is_positive() {
                lower.push(Limit { coefficient, limit: -rest });
            } else {
                upper.push(Limit { coefficient: -coefficient, limit: rest });
            }
        }
        [lower, upper]
    }

    /// Drops an unknown and its rows.
    pub fn forget(&mut self, unknown: Var) {
        self.rows.retain(|row| !row.mentions(unknown));
        self.unknowns.shift_remove(&unknown);
    }

    /// The row that can exceed zero by least, and by how much, as far as an opposite row shows that.
    pub fn thinnest_slab(&self, store: &Store) -> Limited<Option<(Int, Linear)>> {
        Ok(self.slabs(store)?.into_iter().min_by(|left, right| left.0.cmp(&right.0)))
    }

    /// Each is a width, and a term that lies between zero and that.
    fn slabs(&self, store: &Store) -> Limited<Vec<(Int, Linear)>> {
        let mut slabs = Vec::new();
        for row in self.rows.iter().filter(|row| !row.normal.leads_negative()) {
            store.tick(self.rows.len())?;
            let opposite = -&row.normal;
            let others = self.rows.iter().filter(|other| other.normal == opposite);
            let widths = others.filter_map(|other| greatest_value(store, &(&row.offset + &other.offset)));
            slabs.extend(widths.map(|width| (width, row.term())));
        }
        Ok(slabs)
    }

    /// The parts that share no unknown.
    pub fn components(&self) -> Vec<Polyhedron> {
        let mut leaders: Vec<usize> = (0..self.unknowns.len()).collect();
        let position = |unknown: Var| self.unknowns.get_index_of(&unknown).expect("it is an unknown");
        for row in &self.rows {
            for pair in row.normal.terms().windows(2) {
                let [first, second] = [pair[0].0, pair[1].0].map(|x| leader(&mut leaders, position(x)));
                leaders[first] = second;
            }
        }
        let mut parts: Map<usize, Polyhedron> = Map::default();
        for (at, &unknown) in self.unknowns.iter().enumerate() {
            let part = parts.entry(leader(&mut leaders, at)).or_default();
            part.unknowns.insert(unknown);
            part.unordered.extend(self.unordered.get(&unknown));
        }
        for row in &self.rows {
            parts[&leader(&mut leaders, position(row.normal.terms()[0].0))].rows.push(row.clone());
        }
        parts.into_values().collect()
    }

    /// The conjunction of the rows.
    pub fn formula(&self, store: &mut Store) -> Prop {
        let literals: Vec<Prop> = self.rows.iter().map(|row| row.literal(store)).collect();
        store.and(literals)
    }
}

/// An upper bound on a constant or on a sum of remainders.
fn greatest_value(store: &Store, term: &Linear) -> Option<Int> {
    term.as_constant().cloned().or_else(|| store.remainder_range(term).map(|(_, high)| high))
}
