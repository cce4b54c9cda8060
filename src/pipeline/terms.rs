//! What the options mean for terms.
