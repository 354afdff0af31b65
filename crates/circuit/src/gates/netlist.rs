//! And-gates with optional inverters, folded and shared as they are made.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// As in AIGER: twice a variable, plus one if it is inverted. Variable 0 is false. Then come the
/// inputs, and then the gates.
pub(super) type Wire = u32;
pub(super) const FALSE: Wire = 0;
pub(super) const TRUE: Wire = 1;
const UNUSED: u32 = u32::MAX;

pub(super) struct Netlist {
    input_count: usize,
    gates: Vec<[Wire; 2]>,
    /// For each variable, the first gate that has it as its larger operand. The gates of a
    /// disjunction are all found here, close to each other in memory.
    first_users: Vec<u32>,
    later_users: HashTable<u32>,
}

/// The gates that some output needs, level by level. Each has its larger operand first.
#[derive(Clone, Debug)]
pub(super) struct Levels {
    pub(super) gates: Vec<[Wire; 2]>,
    pub(super) outputs: Vec<Wire>,
    pub(super) depth: usize,
}

impl Netlist {
    pub(super) fn new(input_count: usize, expected_gates: usize) -> Self {
        let first_users = vec![UNUSED; 1 + input_count];
        let later_users = HashTable::with_capacity(expected_gates / 2);
        Self { input_count, gates: Vec::new(), first_users, later_users }
    }

    pub(super) fn input(position: usize) -> Wire {
        2 * (1 + position as Wire)
    }

    pub(super) fn gate_count(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn and(&mut self, left: Wire, right: Wire) -> Wire {
        let operands = match [left.max(right), left.min(right)] {
            [_, FALSE] => return FALSE,
            [other, TRUE] => return other,
            _ if left == right => return left,
            operands => operands,
        };
        let (fresh, gates) = (self.gates.len() as u32, &mut self.gates);
        let first_user = &mut self.first_users[operands[0] as usize / 2];
        let gate = if *first_user == UNUSED {
            *first_user = fresh;
            fresh
        } else if gates[*first_user as usize] == operands {
            *first_user
        } else {
            let entry = self.later_users.entry(
                FxBuildHasher.hash_one(operands),
                |&gate| gates[gate as usize] == operands,
                |&gate| FxBuildHasher.hash_one(gates[gate as usize]),
            );
            *entry.or_insert(fresh).get()
        };
        if gate == fresh {
            gates.push(operands);
            self.first_users.push(UNUSED);
        }
        Self::input(self.input_count + gate as usize)
    }

    /// The disjunction of `terms` as a balanced tree. It leaves them empty.
    pub(super) fn any(&mut self, terms: &mut Vec<Wire>) -> Wire {
        terms.retain(|&term| term != FALSE);
        while terms.len() > 1 {
            let halved = terms.len().div_ceil(2);
            for at in 0..halved {
                let right = terms.get(2 * at + 1).copied().unwrap_or(FALSE);
                terms[at] = self.and(terms[2 * at] ^ 1, right ^ 1) ^ 1;
            }
            terms.truncate(halved);
        }
        terms.pop().unwrap_or(FALSE)
    }

    pub(super) fn finish(self, outputs: &[Wire]) -> Levels {
        let Self { input_count, gates, first_users, later_users } = self;
        drop((first_users, later_users));
        let first = 1 + input_count;
        let variable = |wire: Wire| wire as usize / 2;

        // First whether each gate is needed, then its level, and at last its new variable.
        let mut marks = vec![0u32; first + gates.len()];
        outputs.iter().for_each(|&output| marks[variable(output)] = 1);
        for (at, operands) in gates.iter().enumerate().rev() {
            if marks[first + at] != 0 {
                operands.iter().for_each(|&operand| marks[variable(operand)] = 1);
            }
        }
        marks[..first].fill(0);
        let mut level_sizes = vec![first as u32];
        for (at, &[left, right]) in gates.iter().enumerate() {
            if marks[first + at] != 0 {
                let level = 1 + marks[variable(left)].max(marks[variable(right)]);
                marks[first + at] = level;
                level_sizes.resize(level_sizes.len().max(level as usize + 1), 0);
                level_sizes[level as usize] += 1;
            }
        }
        let mut total = 0;
        let start = |size: &u32| {
            total += size;
            total - size
        };
        let mut next_in_level: Vec<u32> = level_sizes.iter().map(start).collect();
        (0..).zip(&mut marks[..first]).for_each(|(variable, mark)| *mark = variable);
        let renamed = |marks: &[u32], wire: Wire| 2 * marks[variable(wire)] + wire % 2;
        let mut kept = vec![[FALSE; 2]; total as usize - first];
        for (at, operands) in gates.iter().enumerate() {
            if marks[first + at] != 0 {
                let next = &mut next_in_level[marks[first + at] as usize];
                let [left, right] = operands.map(|operand| renamed(&marks, operand));
                kept[*next as usize - first] = [left.max(right), left.min(right)];
                marks[first + at] = *next;
                *next += 1;
            }
        }
        let outputs = outputs.iter().map(|&output| renamed(&marks, output)).collect();
        Levels { gates: kept, outputs, depth: level_sizes.len() - 1 }
    }
}
