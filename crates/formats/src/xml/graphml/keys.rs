//! GraphML's keys, which declare the attributes of vertices and edges.

use rustc_hash::FxHashMap;

use crate::reading::Reading;
use crate::roles::{Role, choose_attribute, role};
use crate::{Column, ColumnRole};

/// What TinkerPop and Cytoscape call an edge's label.
const OTHER_LABEL_NAMES: [&str; 2] = ["labelE", "interaction"];

#[derive(Default)]
pub(super) struct Key {
    pub(super) id: String,
    pub(super) name: String,
    /// `node`, `edge`, `all` or another element's name.
    pub(super) owner: String,
    pub(super) is_number: bool,
    /// Whether it is one of yEd's, whose data is a drawing.
    pub(super) is_drawing: bool,
    pub(super) default: Option<String>,
}

/// An attribute that is read. Several keys may have its name, as networkx gives one to each type.
#[derive(Default)]
pub(super) struct Attribute {
    pub(super) name: String,
    pub(super) default: Option<String>,
}

#[derive(Default)]
pub(super) struct Keys {
    /// By id.
    names: FxHashMap<String, String>,
    /// Those of vertices that have a default.
    pub(super) vertex_defaults: Vec<Attribute>,
    /// The ids of yEd's drawings.
    drawings: Vec<String>,
    pub(super) vertex_label: Attribute,
    pub(super) label: Attribute,
    pub(super) index: Attribute,
    pub(super) weight: Attribute,
}

impl Keys {
    /// Chooses the attributes to read, and lists those of edges in the account.
    pub(super) fn choose(reading: &mut Reading<'_>, keys: Vec<Key>) -> Self {
        let of = |owner| {
            keys.iter()
                .filter(move |key| !key.is_drawing && [owner, "all"].contains(&key.owner.as_str()))
        };
        let attribute = |owner, name: String| {
            let default =
                of(owner).filter(|key| key.name == name).find_map(|key| key.default.clone());
            Attribute { name, default }
        };
        let is_drawn = keys.iter().any(|key| key.is_drawing);
        let may_be_label = |key: &&Key| role(&key.name).is_some() || !key.is_number && !is_drawn;
        let texts: Vec<_> = of("edge").filter(may_be_label).map(|key| key.name.as_str()).collect();
        let all: Vec<_> = of("edge").map(|key| key.name.as_str()).collect();
        let (wanted, is_stated) = (reading.wanted, reading.reader.attribute.is_some());
        let label = match OTHER_LABEL_NAMES.into_iter().find(|name| texts.contains(name)) {
            _ if !wanted.has_labels() && is_stated => String::new(),
            _ if !wanted.has_labels() => "label".to_owned(),
            Some(name) if !is_stated && !texts.contains(&"label") => name.to_owned(),
            _ => choose_attribute(reading, &texts, Role::Label),
        };
        let weight = match wanted.has_weights() && !(wanted.has_labels() && is_stated) {
            true => choose_attribute(reading, &all, Role::Weight),
            false => String::new(),
        };

        let mut listed = rustc_hash::FxHashSet::default();
        for key in of("edge").filter(|key| listed.insert(&key.name)) {
            let column_role = match &key.name {
                name if *name == label && wanted.has_labels() => ColumnRole::Label,
                name if *name == weight => ColumnRole::Weight,
                name if name == "index" && wanted.has_labels() => ColumnRole::Index,
                _ => ColumnRole::LeftOut,
            };
            if column_role == ColumnRole::LeftOut
                && (key.is_number || role(&key.name) == Some(Role::Weight))
            {
                reading.gaps.suggest_attribute(&key.name);
            }
            reading
                .account
                .columns
                .push(Column { name: Some(key.name.clone()), role: column_role });
        }

        let called = |name: &str| of("node").find(|key| key.name.eq_ignore_ascii_case(name));
        let vertex_label = called("label").or_else(|| called("name"));
        let with_default = of("node").filter(|key| key.default.is_some());
        Self {
            vertex_defaults: with_default.map(|key| attribute("node", key.name.clone())).collect(),
            drawings: keys.iter().filter(|key| key.is_drawing).map(|key| key.id.clone()).collect(),
            vertex_label: attribute(
                "node",
                vertex_label.map_or("label".into(), |key| key.name.clone()),
            ),
            label: attribute("edge", label),
            index: attribute("edge", "index".into()),
            weight: attribute("edge", weight),
            names: keys.iter().map(|key| (key.id.clone(), key.name.clone())).collect(),
        }
    }

    /// The name of the key `id`, unless its data is a drawing.
    pub(super) fn name<'k>(&'k self, id: &'k str) -> Option<&'k str> {
        (!self.drawings.iter().any(|drawing| drawing == id))
            .then(|| self.names.get(id).map_or(id, String::as_str))
    }

    /// Whether data with the key `id` is a value of `attribute`. A key that was not declared is
    /// taken as a name.
    pub(super) fn holds(&self, id: &str, attribute: &Attribute) -> bool {
        !attribute.name.is_empty()
            && self.names.get(id).map_or(id, String::as_str) == attribute.name
    }
}
