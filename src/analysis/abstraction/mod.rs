//! The strongest consequence in an abstract domain.
