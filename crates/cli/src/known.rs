//! What is known of the vertices of the graph that was read.

use cflreach::formats::{Names, VertexData, Vocabulary};
use cflreach_frontend::Listener;
use cflreach_frontend::vertices::{Chooser, Shown};

/// What the options say of the graph that was read.
#[derive(Debug, Default)]
pub(crate) struct Known {
    pub(crate) data: VertexData,
    /// They ascend.
    pub(crate) avoided: Vec<u32>,
    pub(crate) shown: Option<Shown>,
    pub(crate) skips_unknown: bool,
}

impl Known {
    pub(crate) fn chooser<'a>(
        &'a self,
        listener: &'a dyn Listener,
        vertices: &'a Names,
        vocabulary: &'a Vocabulary,
    ) -> Chooser<'a> {
        Chooser {
            vertices,
            vocabulary,
            data: &self.data,
            skips_unknown: self.skips_unknown,
            listener,
        }
    }

    pub(crate) fn avoids(&self, vertex: u32) -> bool {
        self.avoided.binary_search(&vertex).is_ok()
    }
}
