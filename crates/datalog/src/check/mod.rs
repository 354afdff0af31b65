//! From the tree to rules: names are resolved, terms flattened, types inferred and strata found.

mod bindings;
mod flatten;
mod inference;
mod items;
mod strata;
mod type_names;

pub(crate) use items::check;
