//! The public calls for terms.
