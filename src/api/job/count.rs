//! The public calls for counting.
