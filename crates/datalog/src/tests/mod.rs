//! Tests of the whole crate. They are inside it because its thresholds are low when it is tested, so
//! small programs reach the code for large ones.

mod language;
mod naive;
mod properties;
mod random;
