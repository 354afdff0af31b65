//! One breadth-first search after another, on the same marks.

use cflreach_support::IdVec;
use cflreach_tc::Groups;

use super::tables::{Moves, Terminals};

/// What it takes to leave a node and to follow an edge, in nanoseconds.
const NODE_TIME: u64 = 3;
const EDGE_TIME: u64 = 1;

#[derive(Default)]
pub(super) struct Searcher {
    /// For each chain and vertex, `floor` plus the worth of the best state in which this search has been there.
    marks: Vec<u32>,
    /// For each vertex, the same with the worth 1 if it is an end. It is empty unless ends repeat.
    end_marks: Vec<u32>,
    /// No mark of an earlier search is higher.
    floor: u32,
    /// Each vertex with a state and whether it is a new end, in the order in which they were reached, and then spare room.
    queue: Vec<(u32, u32, bool)>,
    /// The ends of the last search, each once.
    pub(super) ends: Vec<u32>,
}

pub(super) struct Map<'a> {
    pub(super) moves: &'a Moves,
    pub(super) lists: IdVec<Terminals, Groups<u32>>,
    pub(super) vertex_count: usize,
    /// Whether the empty word is accepted.
    pub(super) accepts_start: bool,
}

impl Searcher {
    /// Finds the ends of the paths from `start`, and returns the work. It stops short once that is over `most_work`.
    pub(super) fn run(&mut self, start: u32, map: &Map<'_>, most_work: u64) -> u64 {
        let (moves, ranks) = (map.moves, &map.moves.ranks);
        if self.marks.is_empty() || self.floor > u32::MAX - 2 * ranks.highest_worth {
            self.marks = vec![0; ranks.chain_count * map.vertex_count];
            self.end_marks = vec![0; if moves.ends_repeat { map.vertex_count } else { 0 }];
            self.floor = 0;
        }
        self.floor += ranks.highest_worth;
        let Self { marks, end_marks, floor, queue, ends } = self;
        let (marks, floor) = (&mut marks[..], *floor);
        let (mut done, mut work) = (0, 0);
        marks[ranks.chain_of[0] as usize * map.vertex_count + start as usize] =
            floor + ranks.worth_of[0];
        queue.resize(queue.len().max(1), (0, 0, false));
        queue[0] = (start, 0, map.accepts_start);
        let mut len = 1;
        while done < len && work <= most_work {
            let (vertex, state, _) = queue[done];
            done += 1;
            work += NODE_TIME;
            for step in &moves.of_state[state] {
                let (next, worth) = (&map.lists[step.terminals][vertex], floor + step.worth);
                work += EDGE_TIME * next.len() as u64;
                if queue.len() < len + next.len() {
                    queue.resize(2 * len + next.len(), (0, 0, false));
                }
                let marks = &mut marks[step.first_mark..];
                // Whether a vertex is new cannot be predicted, so nothing branches on it.
                for &end in next {
                    let mark = marks[end as usize];
                    marks[end as usize] = mark.max(worth);
                    queue[len] = (end, step.to, (mark <= floor) & step.accepts);
                    len += usize::from(mark < worth);
                }
            }
        }
        ends.resize(len, 0);
        let mut count = 0;
        for &(vertex, _, is_end) in &queue[..len] {
            ends[count] = vertex;
            count += usize::from(is_end);
        }
        ends.truncate(count);
        if moves.ends_repeat {
            ends.retain(|&end| std::mem::replace(&mut end_marks[end as usize], floor) != floor);
        }
        work
    }

    /// What one holds before its first search.
    pub(super) fn first_bytes(moves: &Moves, vertex_count: usize) -> usize {
        4 * (moves.ranks.chain_count + usize::from(moves.ends_repeat)) * vertex_count
    }

    /// What its searches have added to that.
    pub(super) fn list_bytes(&self) -> usize {
        12 * self.queue.capacity() + 4 * self.ends.capacity()
    }
}
