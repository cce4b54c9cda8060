//! Which of two literals a reader would rather see.

use crate::logic::{Node, Prop, Signature, Store};

/// How unwelcome a literal is in an answer.
pub(super) fn burden(store: &Store, literal: Prop) -> usize {
    let node = store.node(literal);
    let has_floor = store.signature(literal).meets(Signature::FLOOR);
    2 * usize::from(has_floor) + usize::from(matches!(node, Node::Congruent { .. }))
}
