//! The hubs, with their returns and their links.

use std::collections::hash_map::Entry;

use cflreach_fastset::FastSet;
use cflreach_support::{Id, IdVec};
use rustc_hash::FxHashMap;

use super::exits::Targets;
use super::ids::{Bracket, Class, Hub, Resume, Target};
use super::lists::Lists;

/// What the calls of one hub have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct HubKey {
    pub(super) entry: Class,
    pub(super) bracket: Bracket,
    pub(super) resume: Resume,
}

impl HubKey {
    /// No exit returns with this bracket.
    const WATCHING: u32 = u32::MAX;

    /// The key of a *watcher*: a hub without returns, which only reports the changes of a row.
    pub(super) fn watcher(entry: Class, source: u32) -> Self {
        Self { entry, bracket: Bracket::from_u32(Self::WATCHING), resume: Resume::from_u32(source) }
    }

    /// If it is the key of a watcher, the source that it was made for.
    #[inline]
    pub(super) fn watched_source(self) -> Option<u32> {
        (self.bracket.to_u32() == Self::WATCHING).then_some(self.resume.to_u32())
    }
}

#[derive(Clone, Debug)]
struct Record {
    key: HubKey,
    link_depth: u8,
    targets: FastSet,
}

/// What became of a hub that was attached to the class of its entry.
pub(super) enum Attached {
    /// That class feeds it now.
    Fed,
    /// That class feeds an equal hub already, so this one needs only a link to it.
    Like(Hub),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Hubs {
    records: IdVec<Hub, Record>,
    by_key: FxHashMap<HubKey, Hub>,
    links: Lists<Hub, Hub>,
    fed_by: Lists<Class, Hub>,
    target_bytes: usize,
    summary_edges: u64,
}

impl Hubs {
    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// How many targets and links all hubs have.
    pub(super) fn summary_edges(&self) -> u64 {
        self.summary_edges
    }

    /// Its entry leads a class only as of the last time that the hub was attached.
    #[inline]
    pub(super) fn key(&self, hub: Hub) -> HubKey {
        self.records[hub].key
    }

    /// 0 for a hub that a node calls. A hub that exists only to be linked to has one more than the
    /// class of its entry.
    #[inline]
    pub(super) fn link_depth(&self, hub: Hub) -> u8 {
        self.records[hub].link_depth
    }

    #[inline]
    pub(super) fn has(&self, key: HubKey) -> bool {
        self.by_key.contains_key(&key)
    }

    /// The hub with `key`, and whether it is new. A new one must be [attached](Self::attach).
    #[inline]
    pub(super) fn find_or_add(&mut self, key: HubKey, link_depth: u8) -> (Hub, bool) {
        match self.by_key.entry(key) {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(free) => {
                let hub = self.records.push(Record { key, link_depth, targets: FastSet::new() });
                (*free.insert(hub), true)
            }
        }
    }

    /// A *fixed hub* with the bracket and resume of `hub`. No class feeds it and no key finds it, so
    /// it keeps the targets that it is given first.
    pub(super) fn add_fixed_like(&mut self, hub: Hub) -> Hub {
        let Record { key, link_depth, .. } = self.records[hub];
        self.records.push(Record { key, link_depth, targets: FastSet::new() })
    }

    /// Lets `leader`, which leads the class of its entry, feed `hub`.
    pub(super) fn attach(&mut self, hub: Hub, leader: Class) -> Attached {
        let key = &mut self.records[hub].key;
        if std::mem::replace(&mut key.entry, leader) != leader {
            match self.by_key.entry(*key) {
                Entry::Vacant(free) => _ = free.insert(hub),
                Entry::Occupied(equal) => return Attached::Like(*equal.get()),
            }
        }
        self.fed_by.push(leader, hub);
        Attached::Fed
    }

    /// The hubs that were attached to `class`.
    #[inline]
    pub(super) fn fed_by(&self, class: Class) -> &[Hub] {
        self.fed_by.of(class)
    }

    /// Gives `hub` all targets that `other` has or will have.
    pub(super) fn link(&mut self, hub: Hub, other: Hub) {
        self.links.push(hub, other);
        self.summary_edges += 1;
    }

    #[inline]
    pub(super) fn links(&self, hub: Hub) -> &[Hub] {
        self.links.of(hub)
    }

    /// Gives `hub` these targets, and returns those that it did not list before.
    #[inline]
    pub(super) fn add_targets(&mut self, hub: Hub, Targets { place, word }: Targets) -> Targets {
        let known = &mut self.records[hub].targets;
        self.target_bytes -= known.heap_bytes();
        let word = known.insert_word(place, word);
        self.target_bytes += known.heap_bytes();
        self.summary_edges += u64::from(word.count_ones());
        Targets { place, word }
    }

    /// The targets that `hub` lists itself, without those of its links.
    #[inline]
    pub(super) fn targets(&self, hub: Hub) -> impl Iterator<Item = Target> + '_ {
        self.records[hub].targets.iter().map(Target::from_u32)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.records.heap_bytes()
            + self.by_key.capacity() * (size_of::<(HubKey, Hub)>() + 8)
            + self.target_bytes
            + self.links.heap_bytes()
            + self.fed_by.heap_bytes()
    }
}
