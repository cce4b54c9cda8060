//! Writes certificates.
