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
    /// The vertices in the order in which they were reached, and then spare room.
    queue: Vec<u32>,
    /// The stretches of the queue that are in one state: that state, and where the stretch ends.
    stretches: Vec<(u32, usize)>,
    /// The ends that the search has found, and then spare room as in the queue.
    found: Vec<u32>,
    end_count: usize,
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
        let Self { marks, floor, queue, stretches, found, .. } = self;
        let (marks, floor) = (&mut marks[..], *floor);
        marks[ranks.chain_of[0] as usize * map.vertex_count + start as usize] =
            floor + ranks.worth_of[0];
        make_room(queue, found, 1);
        (queue[0], found[0]) = (start, start);
        stretches.clear();
        let (mut len, mut end_count, mut work) = (1, usize::from(map.accepts_start), 0);
        let (mut state, mut stretch, mut done) = (0, 0..1, 0);
        while work <= most_work {
            if stretch.start + 1 == len {
                // A lone node with one way on needs no queue, which halves the time along a path.
                let mut vertex = queue[stretch.start];
                while let [step] = &moves.of_state[state]
                    && let [end] = map.lists[step.terminals][vertex]
                    && let mark = &mut marks[step.first_mark + end as usize]
                    && *mark <= floor
                {
                    make_room(queue, found, len + 1);
                    (*mark, found[end_count]) = (floor + step.worth, end);
                    (len, end_count) = (len + 1, end_count + usize::from(step.accepts));
                    (vertex, state) = (end, step.to);
                }
                work += NODE_TIME * (len - stretch.end) as u64;
                (queue[len - 1], stretch) = (vertex, len - 1..len);
            }
            work += NODE_TIME * stretch.len() as u64;
            for step in &moves.of_state[state] {
                let (lists, marks) = (&map.lists[step.terminals], &mut marks[step.first_mark..]);
                let (worth, before) = (floor + step.worth, len);
                for at in stretch.clone() {
                    let next = &lists[queue[at]];
                    work += EDGE_TIME * next.len() as u64;
                    make_room(queue, found, len + next.len());
                    // Whether a vertex is new cannot be predicted, so nothing branches on it.
                    for &end in next {
                        let mark = marks[end as usize];
                        marks[end as usize] = mark.max(worth);
                        (queue[len], found[end_count]) = (end, end);
                        len += usize::from(mark < worth);
                        end_count += usize::from((mark <= floor) & step.accepts);
                    }
                }
                if len > before {
                    stretches.push((step.to, len));
                }
            }
            let Some(&(next_state, end)) = stretches.get(done) else { break };
            (state, stretch, done) = (next_state, stretch.end..end, done + 1);
        }
        self.end_count = end_count;
        if moves.ends_repeat {
            let mut marks = std::mem::take(&mut self.end_marks);
            self.retain_ends(|end| std::mem::replace(&mut marks[end as usize], floor) != floor);
            self.end_marks = marks;
        }
        work
    }

    /// The ends of the last search, each once.
    pub(super) fn ends(&self) -> &[u32] {
        &self.found[..self.end_count]
    }

    pub(super) fn retain_ends(&mut self, mut keeps: impl FnMut(u32) -> bool) {
        let count = std::mem::take(&mut self.end_count);
        for at in 0..count {
            self.found[self.end_count] = self.found[at];
            self.end_count += usize::from(keeps(self.found[at]));
        }
    }

    /// What one holds before its first search.
    pub(super) fn first_bytes(moves: &Moves, vertex_count: usize) -> usize {
        4 * (moves.ranks.chain_count + usize::from(moves.ends_repeat)) * vertex_count
    }

    /// What its searches have added to that.
    pub(super) fn list_bytes(&self) -> usize {
        8 * self.queue.capacity() + 16 * self.stretches.capacity()
    }
}

#[inline]
fn make_room(queue: &mut Vec<u32>, found: &mut Vec<u32>, len: usize) {
    if queue.len() < len {
        queue.resize(2 * len, 0);
        found.resize(2 * len, 0);
    }
}
