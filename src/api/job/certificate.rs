//! The public calls for certificates.
