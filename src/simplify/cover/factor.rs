//! Algebraic factoring of a sum of products: `ab + ac + db + dc` becomes `(a + d)(b + c)`.
//!
//! This is Brayton's quick factoring: find a kernel by dividing by frequent literals, divide the whole
//! by it, and factor divisor, quotient and remainder.

use crate::logic::{Limited, Map, Prop, Seen, Store, deep};

/// A sorted list of operands.
pub(crate) type Product = Vec<Prop>;

pub(crate) fn factor(store: &mut Store, mut sum: Vec<Product>) -> Limited<Prop> {
    let mut terms = Vec::new();
    while let Some(literal) = most_frequent(&sum) {
        store.tick(sum.iter().map(|product| 4 * product.len()).sum())?;
        let mut kernel = cube_free(quotient(&sum, &[literal]));
        let mut cofactor = weak_quotient(&sum, &kernel);
        // A smaller kernel may divide more of the sum.
        let mut smaller = kernel.clone();
        while let Some(literal) = most_frequent(&smaller) {
            smaller = cube_free(quotient(&smaller, &[literal]));
        }
        let wider = cube_free(weak_quotient(&sum, &smaller));
        if wider.len() > 1 {
            let partner = weak_quotient(&sum, &wider);
            if saving(&wider, &partner) > saving(&kernel, &cofactor) {
                (kernel, cofactor) = (partner, wider);
            }
        }
        let taken: Seen<Product> =
            kernel.iter().flat_map(|a| cofactor.iter().map(move |b| union(a, b))).collect();
        sum.retain(|product| !taken.contains(product));
        let factors = [deep(|| factor(store, kernel))?, deep(|| factor(store, cofactor))?];
        let operands: Vec<Prop> = factors.iter().flat_map(|&factor| store.conjuncts(factor)).collect();
        terms.push(store.and(operands));
    }
    terms.extend(sum.into_iter().map(|product| store.and(product)));
    Ok(store.or(terms))
}

/// Literals saved by writing `left·right` as a product.
fn saving(left: &[Product], right: &[Product]) -> usize {
    let literals = |sum: &[Product]| sum.iter().map(Vec::len).sum::<usize>();
    literals(left) * right.len().saturating_sub(1) + literals(right) * left.len().saturating_sub(1)
}

/// A literal that is in the most products, if that is at least two.
fn most_frequent(sum: &[Product]) -> Option<Prop> {
    let mut counts: Map<Prop, usize> = Map::default();
    sum.iter().flatten().for_each(|&literal| *counts.entry(literal).or_default() += 1);
    counts
        .into_iter()
        .filter(|&(_, count)| count > 1)
        .max_by_key(|&(literal, count)| (count, literal))
        .map(|top| top.0)
}

fn has(product: &[Prop], literal: &Prop) -> bool {
    product.binary_search(literal).is_ok()
}

fn quotient(sum: &[Product], divisor: &[Prop]) -> Vec<Product> {
    let multiples = sum.iter().filter(|product| divisor.iter().all(|literal| has(product, literal)));
    multiples
        .map(|product| product.iter().copied().filter(|literal| !has(divisor, literal)).collect())
        .collect()
}

fn cube_free(sum: Vec<Product>) -> Vec<Product> {
    let Some(first) = sum.first() else { return sum };
    let common: Product =
        first.iter().copied().filter(|literal| sum.iter().all(|product| has(product, literal))).collect();
    quotient(&sum, &common)
}

/// The products `q` for which `q·d` is in `sum` for every `d` of `divisor`.
fn weak_quotient(sum: &[Product], divisor: &[Product]) -> Vec<Product> {
    let all: Seen<&Product> = sum.iter().collect();
    let mut candidates = divisor.first().map_or_else(Vec::new, |first| quotient(sum, first));
    candidates.retain(|q| {
        divisor.iter().all(|d| !d.iter().any(|literal| has(q, literal)) && all.contains(&union(q, d)))
    });
    candidates
}

fn union(left: &[Prop], right: &[Prop]) -> Product {
    let mut product = [left, right].concat();
    product.sort_unstable();
    product
}
