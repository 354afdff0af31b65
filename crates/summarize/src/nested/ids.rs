//! The kinds of id. [The module's front page](super) explains each word.

use cflreach_support::id_type;

id_type! {
    /// A node of the graph.
    pub(super) struct Node;
    /// A place where a call can end, as the graph numbers it.
    pub(super) struct Exit;
    /// What a return must carry to match a call.
    pub(super) struct Bracket;
    /// Where a return leads.
    pub(super) struct Target;
    /// What a caller needs, beside the target, to go on.
    pub(super) struct Resume;

    /// The stand-in for all calls with one entry, bracket and resume.
    pub(super) struct Hub;
    /// A node or a hub: see [`Occupant`].
    pub(super) struct Slot;
    /// Slots that have equal rows. An id stays valid when its class is merged into another, and
    /// [`Classes::find`](super::classes::Classes::find) then gives the id that leads them.
    pub(super) struct Class;
    /// The bit that stands for an exit in rows.
    pub(super) struct Column;
}

/// What a slot stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Occupant {
    Node(Node),
    Hub(Hub),
}

/// Numbers nodes and hubs together, although nobody knows how many of either there will be.
///
/// The nodes that the graph announced keep their numbers. After those, nodes and hubs take turns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slots {
    announced: u32,
}

impl Slots {
    pub(super) fn new(announced_nodes: usize) -> Self {
        Self { announced: announced_nodes as u32 }
    }

    #[inline]
    pub(super) fn of_node(self, Node(node): Node) -> Slot {
        Slot(node + node.saturating_sub(self.announced))
    }

    #[inline]
    pub(super) fn of_hub(self, Hub(hub): Hub) -> Slot {
        Slot(self.announced + 2 * hub + 1)
    }

    #[inline]
    pub(super) fn occupant(self, Slot(slot): Slot) -> Occupant {
        match slot.checked_sub(self.announced) {
            None => Occupant::Node(Node(slot)),
            Some(extra) if extra % 2 == 0 => Occupant::Node(Node(self.announced + extra / 2)),
            Some(extra) => Occupant::Hub(Hub(extra / 2)),
        }
    }
}
