//! What the options mean for counting.
