//! From text to a tree: the preprocessor, tokens, the parser, and the instances of components.

mod bodies;
mod components;
mod cursor;
mod items;
mod preprocessor;
mod tokens;
pub(crate) mod tree;

pub(crate) use components::{Scope, instantiate};
pub(crate) use items::parse;
pub(crate) use preprocessor::Files;
pub(crate) use tokens::tokenize;
