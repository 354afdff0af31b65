//! Many short names in one allocation.

use std::fmt::{Display, Write};

use crate::ids::next_id;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(crate) fn push(&mut self, name: impl Display) -> u32 {
        let id = next_id(self.ends.len());
        write!(self.text, "{name}").expect("a Display implementation returned an error");
        self.ends.push(self.text.len());
        id
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    pub(crate) fn ids(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.ids().find(|&id| self.get(id) == name)
    }
}
