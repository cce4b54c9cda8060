//! Lemmas on the residues of `ite` terms.
//!
//! Arithmetic that wraps around is written `ite(t < 256, t, t - 256)`. That is `t` modulo 256 in both
//! cases, and an argument that knows so need not go through all the cases of all such terms.

use super::{Unfolding, refute_using};
use crate::certify::netlist::{Denotation, Element, Netlist, Wire};
use crate::certify::proof::{Lemma, Proof};
use crate::logic::{Limited, Linear, Memo, Seen, Store, Var};
use crate::number::Int;

/// An `ite` term is congruent to `base`.
struct Residue {
    base: Linear,
    modulus: Int,
    lemma: Lemma,
}

/// As `refute`, with a lemma for each `ite` term whose branches are congruent sums.
pub(in crate::certify) fn refute_with_residues(
    store: &mut Store,
    netlist: &mut Netlist,
    proof: &mut Proof,
    assumed: &[Wire],
    mut lemmas: Vec<Lemma>,
) -> Limited<Option<Lemma>> {
    let mut known: Memo<Var, Residue> = Memo::default();
    let roots = lemmas.iter().flat_map(|lemma| &lemma.clause).chain(assumed);
    for var in defined_terms(store, netlist, roots)? {
        let Some(Denotation::Ite(_, first, second)) = netlist.meaning(var) else { continue };
        let (mut modulus, mut premises) = (Int::ZERO, Vec::new());
        let [first, second] = [first, second].map(|branch| {
            let mut reduced = branch.clone();
            for (inner, factor) in branch.terms() {
                if let Some(residue) = known.get(inner) {
                    reduced.replace(*inner, &residue.base);
                    modulus = modulus.gcd(&(factor * &residue.modulus));
                    premises.push(residue.lemma.clone());
                }
            }
            reduced
        });
        let difference = &first - &second;
        let modulus = modulus.gcd(&difference.content()).gcd(&difference.constant);
        // Between constants, or modulo 1, there is nothing for a congruence to carry.
        if modulus <= Int::ONE || first.is_constant() {
            continue;
        }
        let base = first.map(|number| number.centred_modulo(&modulus));
        let remainder = netlist.modulo(store, &(&Linear::var(var) - &base), &modulus);
        let quotient = remainder.vars().next_back().expect("the quotient is the newest term");
        let claim = netlist.zero(remainder);
        let lemma =
            refute_using(Unfolding::Only(&[var, quotient]), store, netlist, proof, &[!claim], &premises)?;
        let lemma = lemma.expect("both branches have this residue");
        lemmas.push(lemma.clone());
        known.insert(var, Residue { base, modulus, lemma });
    }
    refute_using(Unfolding::All, store, netlist, proof, assumed, &lemmas)
}

/// The `div` and `ite` terms outside blocks, inner ones first.
fn defined_terms<'w>(
    store: &Store,
    netlist: &Netlist,
    roots: impl Iterator<Item = &'w Wire>,
) -> Limited<Vec<Var>> {
    let mut pending: Vec<Element> = roots.map(|root| Element::Wire(root.positive())).collect();
    let (mut terms, mut seen) = (Vec::new(), Seen::default());
    while let Some(element) = pending.pop() {
        store.tick(2)?;
        match element {
            _ if !seen.insert(element) => continue,
            Element::Wire(wire) if netlist.is_block(wire) => continue,
            Element::Var(var) if netlist.meaning(var).is_some() => terms.push(var),
            _ => {}
        }
        pending.extend(netlist.parts(element));
    }
    terms.sort_unstable();
    Ok(terms)
}
