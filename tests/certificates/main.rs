//! Certificates: they are made for every kind of claim, the checker accepts them, and it accepts no forgery.

#[path = "../common/certified.rs"]
mod certified;
mod claims;
mod command;
mod forgeries;
mod problems;
