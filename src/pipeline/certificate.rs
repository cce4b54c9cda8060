//! What the options mean for certificates.
