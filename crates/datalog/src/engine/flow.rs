//! Rules that only pass a row on. Each is joined once for each cell, which gives edges between cells, and
//! rows then move along the edges until none grows.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::database::{Database, TableId};
use super::join::EVERYTHING;
use super::order::{Due, reverse_postorder};
use super::plan::Plan;
use super::runner::Runner;
use crate::error::Error;
use crate::rows::{Operation, RowId};
use crate::rules::RuleId;

/// Edges are followed ahead of the rows, since a good order needs them. No row may ever come, so that
/// stops when there are this many cells for each that has a row, and [`FEW_CELLS`] more.
const CELLS_PER_FILLED: usize = if cfg!(test) { 1 } else { 4 };
const FEW_CELLS: usize = if cfg!(test) { 2 } else { 1 << 10 };
const NO_NODE: u32 = u32::MAX;

/// A rule with its plan for edges, and the positions of its two tables among those of the stratum.
pub(super) struct FlowRule {
    pub(super) rule: RuleId,
    pub(super) plan: Plan,
    pub(super) source: usize,
    pub(super) head: usize,
}

/// A cell of one of the stratum's tables.
#[derive(Clone)]
struct Node {
    table: TableId,
    cell: u32,
    /// Its position in the order.
    rank: u32,
    edges: Range<u32>,
    is_explored: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    target: u32,
    /// A position among the flow rules.
    rule: u32,
    /// The target gets the members of the source's row that `kept` has and `dropped` lacks.
    kept: RowId,
    dropped: RowId,
    /// What it got last.
    sent: RowId,
}

pub(super) struct Flow {
    rules: Vec<FlowRule>,
    tables: Vec<TableId>,
    /// For each table, the node of each cell.
    node_of: Vec<Vec<u32>>,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The node of each rank. New nodes are put last, until the order is found again.
    order: Vec<u32>,
    /// The ranks of each strong component with several nodes.
    components: Vec<Range<u32>>,
    /// The number of edges when the order was found.
    ordered_edges: usize,
    due: Due,
}

impl Flow {
    pub(super) fn new(rules: Vec<FlowRule>, tables: Vec<TableId>) -> Self {
        let (nodes, edges, order, components, due) = Default::default();
        Self {
            rules,
            node_of: vec![Vec::new(); tables.len()],
            tables,
            nodes,
            edges,
            order,
            components,
            ordered_edges: 0,
            due,
        }
    }

    pub(super) fn live_rows(&self) -> impl Iterator<Item = RowId> {
        self.edges.iter().flat_map(|edge| [edge.kept, edge.dropped, edge.sent])
    }

    pub(super) fn heap_bytes(&self) -> usize {
        (size_of::<Node>() + 8) * self.nodes.len() + size_of_val(&self.edges[..])
    }

    #[inline]
    fn node(&mut self, table: usize, cell: u32) -> u32 {
        let nodes = &mut self.node_of[table];
        if nodes.len() <= cell as usize {
            nodes.resize(cell as usize + 1, NO_NODE);
        }
        if nodes[cell as usize] == NO_NODE {
            let node = self.nodes.len() as u32;
            nodes[cell as usize] = node;
            self.order.push(node);
            self.nodes.push(Node {
                table: self.tables[table],
                cell,
                rank: node,
                edges: 0..0,
                is_explored: false,
            });
        }
        nodes[cell as usize]
    }

    /// Passes on the rows of the cells that have changed in this round.
    pub(super) fn run(&mut self, runner: &mut Runner<'_>) -> Result<(), Error> {
        let mut grown = Vec::new();
        for table in 0..self.tables.len() {
            if self.rules.iter().any(|rule| rule.source == table) {
                let changes = runner.database.table(self.tables[table]).changes.iter().flatten();
                grown.extend(changes.map(|change| self.node(table, change.0)));
            }
        }
        while !grown.is_empty() {
            self.explore(runner, grown.clone())?;
            let began = Instant::now();
            if 4 * self.edges.len() > 5 * self.ordered_edges {
                self.find_order();
            }
            grown.drain(..).for_each(|node| self.due.insert(self.nodes[node as usize].rank));
            let mut visits = vec![0; self.rules.len()];
            self.sweep(runner, &mut grown, &mut visits)?;
            let each = began.elapsed().as_secs_f64() / visits.iter().sum::<u64>().max(1) as f64;
            for (rule, visits) in self.rules.iter().zip(visits) {
                runner.efforts[rule.rule].time += Duration::from_secs_f64(each * visits as f64);
            }
        }
        Ok(())
    }

    /// Finds the edges of the nodes of `frontier`, and of some that they lead to.
    fn explore(&mut self, runner: &mut Runner<'_>, mut frontier: Vec<u32>) -> Result<(), Error> {
        let mut found = Vec::new();
        loop {
            frontier.retain(|&node| {
                !std::mem::replace(&mut self.nodes[node as usize].is_explored, true)
            });
            let mut rules = std::mem::take(&mut self.rules);
            for (at, rule) in (0..).zip(&mut rules) {
                self.find_edges(runner, (at, rule), &frontier, &mut found)?;
            }
            self.rules = rules;
            if self.rules.len() > 1 {
                found.sort_by_key(|edge| edge.0);
            }
            frontier.clear();
            for from_one in found.chunk_by(|one, other| one.0 == other.0) {
                let start = self.edges.len() as u32;
                self.edges.extend(from_one.iter().map(|edge| edge.1));
                let end = u32::try_from(self.edges.len()).expect("fewer than 2^32 edges");
                self.nodes[from_one[0].0 as usize].edges = start..end;
            }
            frontier.extend(found.drain(..).map(|edge| edge.1.target));
            let filled: usize =
                self.tables.iter().map(|&id| runner.database.table(id).filled_count()).sum();
            if frontier.is_empty() || self.nodes.len() > CELLS_PER_FILLED * filled + FEW_CELLS {
                return Ok(());
            }
        }
    }

    /// The edges of one node are found one after the other.
    fn find_edges(
        &mut self,
        runner: &mut Runner<'_>,
        (at, rule): (u32, &mut FlowRule),
        frontier: &[u32],
        found: &mut Vec<(u32, Edge)>,
    ) -> Result<(), Error> {
        let (began, nodes) =
            (Instant::now(), frontier.iter().map(|&node| &self.nodes[node as usize]));
        let cells = Vec::from_iter(
            nodes.filter(|it| it.table == self.tables[rule.source]).map(|it| it.cell),
        );
        let (source, head) = (rule.source, rule.head);
        runner.run(rule.rule, &mut rule.plan, Some(&cells), &[], |runner, batch| {
            let (table, rows) = runner.database.table_mut(self.tables[head]);
            let width = table.shape.key.len();
            for (part, store) in batch {
                for entry in part.entries.chunks_exact(width + 3) {
                    let from = self.node_of[source][entry[width] as usize];
                    let target = self.node(head, table.cell(&entry[..width]));
                    let [kept, dropped] =
                        [1, 2].map(|at| rows.import(store, RowId(entry[width + at])));
                    found.extend((from != target).then_some((
                        from,
                        Edge { target, rule: at, kept, dropped, sent: RowId::EMPTY },
                    )));
                }
            }
            runner.spend(1, self.heap_bytes() + 2 * size_of_val(&found[..]))
        })?;
        runner.efforts[rule.rule].time += began.elapsed();
        Ok(())
    }

    fn find_order(&mut self) {
        let edges = |node: u32| self.nodes[node as usize].edges.clone();
        (self.order, self.components) =
            reverse_postorder(self.nodes.len(), edges, |edge| self.edges[edge as usize].target);
        (0..).zip(&self.order).for_each(|(rank, &node)| self.nodes[node as usize].rank = rank);
        self.ordered_edges = self.edges.len();
    }

    /// Visits the nodes that are due, and finishes each component before it goes on. Those whose edges
    /// are not known are put into `unexplored`.
    fn sweep(
        &mut self,
        runner: &mut Runner<'_>,
        unexplored: &mut Vec<u32>,
        visits: &mut [u64],
    ) -> Result<(), Error> {
        let mut from = 0;
        while let Some(first) = self.due.first_from(from).or_else(|| self.due.first_from(0)) {
            let later = &self.components[self.components.partition_point(|it| it.end <= first)..];
            let ranks = match later.first() {
                Some(component) if component.contains(&first) => component.clone(),
                next => first..next.map_or(u32::MAX, |it| it.start),
            };
            let is_cycle = later.first() == Some(&ranks);
            if is_cycle {
                self.level(runner, ranks.clone());
            }
            from = ranks.start;
            while let Some(rank) =
                self.due.take_first(from..ranks.end).or_else(|| self.due.take_first(ranks.clone()))
            {
                from = rank + 1;
                let node = self.nodes[self.order[rank as usize] as usize].clone();
                unexplored.extend((!node.is_explored).then_some(self.order[rank as usize]));
                let row = row_of(&runner.database, &node);
                runner.spend(1 + node.edges.len() as u64, self.heap_bytes())?;
                node.edges.for_each(|edge| self.send(runner, row, edge, visits));
                runner.database.collect_rows(|| self.live_rows());
            }
        }
        Ok(())
    }

    #[inline]
    fn send(&mut self, runner: &mut Runner<'_>, mut row: RowId, edge: u32, visits: &mut [u64]) {
        let (edge, rows) = (&mut self.edges[edge as usize], &mut runner.database.rows);
        if edge.kept != EVERYTHING {
            row = rows.apply(Operation::Intersection, row, edge.kept);
        }
        row = rows.apply(Operation::Difference, row, edge.dropped);
        visits[edge.rule as usize] += 1;
        let before = std::mem::replace(&mut edge.sent, row);
        if before == row {
            return;
        }
        let target = &self.nodes[edge.target as usize];
        let (table, rows) = runner.database.table_mut(target.table);
        let old = table.rows[target.cell as usize];
        // An edge sends all that it has sent before.
        let united = if old == before { row } else { rows.apply(Operation::Union, old, row) };
        if united != old {
            runner.efforts[self.rules[edge.rule as usize].rule].tuples +=
                table.grow(target.cell, united, &rows.store);
            self.due.insert(target.rank);
        }
    }

    /// If no edge inside a component has a mask, all of its nodes end with one row. This gives it to them.
    fn level(&mut self, runner: &mut Runner<'_>, ranks: Range<u32>) {
        let nodes = || {
            self.order[ranks.start as usize..ranks.end as usize]
                .iter()
                .map(|&node| &self.nodes[node as usize])
        };
        let edges = nodes()
            .flat_map(|node| &self.edges[node.edges.start as usize..node.edges.end as usize]);
        let mut inside =
            edges.filter(|edge| ranks.contains(&self.nodes[edge.target as usize].rank)).peekable();
        let Some(rule) = inside.peek().map(|edge| self.rules[edge.rule as usize].rule) else {
            return;
        };
        if inside.any(|edge| edge.kept != EVERYTHING || !edge.dropped.is_empty()) {
            return;
        }
        let mut parts = Vec::from_iter(
            nodes().map(|node| row_of(&runner.database, node)).filter(|row| !row.is_empty()),
        );
        let united = runner.database.rows.unite(&mut parts);
        for node in nodes() {
            let (table, rows) = runner.database.table_mut(node.table);
            runner.efforts[rule].tuples += table.grow(node.cell, united, &rows.store);
            self.due.insert(node.rank);
        }
    }
}

#[inline]
fn row_of(database: &Database<'_>, node: &Node) -> RowId {
    database.table(node.table).rows[node.cell as usize]
}
