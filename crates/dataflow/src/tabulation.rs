//! The tabulation of Reps, Horwitz and Sagiv (1995), a row at a time, and on demand as in Naeem, Lhoták and
//! Rodriguez (2010).

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, RowId};
use cflreach_support::Id;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::agenda::Agenda;
use crate::compiler::{Between, Compiler};
use crate::graph::Link;
use crate::ids::{ContextId, EdgeId, FactId, FunctionId, LinkId, StatementId, TransferId};
use crate::names::Names;
use crate::reader::Reader;
use crate::tables::{Context, Crossing, Moment, Node, Tables};
use crate::{Analysis, Error, Flow, Program};

type NamesOf<P, A> =
    Names<<P as Program>::Statement, <P as Program>::Function, <A as Analysis<P>>::Fact>;

pub(crate) struct Tabulation<'a, P: Program, A: Analysis<P>> {
    pub(crate) tables: Tables,
    pub(crate) names: NamesOf<P, A>,
    reader: Reader<'a, P>,
    analysis: &'a A,
    has_unbalanced_returns: bool,
    compiler: Compiler<'a, A::Fact, A::Error>,
    agenda: Agenda,
    now: Moment,
    meter: Meter,
}

impl<'a, P: Program, A: Analysis<P>> Tabulation<'a, P, A> {
    pub(crate) fn new(
        reader: Reader<'a, P>,
        analysis: &'a A,
        has_unbalanced_returns: bool,
        budget: &Budget,
    ) -> Self {
        let (tables, names, agenda, now) = Default::default();
        let (compiler, meter) = (Compiler::new(), Meter::new(budget, "tabulating"));
        Self {
            tables,
            names,
            reader,
            analysis,
            has_unbalanced_returns,
            compiler,
            agenda,
            now,
            meter,
        }
    }

    /// Finds all path edges from `seeds`, and gives the node of each seed.
    pub(crate) fn run(
        &mut self,
        seeds: Vec<(P::Statement, Option<A::Fact>)>,
    ) -> Result<Vec<(FunctionId, Node)>, Error<A::Error>> {
        let mut by_function = IndexMap::<_, Vec<usize>, FxBuildHasher>::default();
        for (place, (statement, _)) in seeds.iter().enumerate() {
            let function = self.reader.program.function_of(statement).map_err(Self::failed)?;
            by_function.entry(self.names.add_function(function)).or_default().push(place);
        }
        let mut nodes = vec![Default::default(); seeds.len()];
        for (function, places) in by_function {
            let statements = Vec::from_iter(places.iter().map(|&place| seeds[place].0.clone()));
            for (place, statement) in places.into_iter().zip(self.read(function, &statements)?) {
                let node = (statement, self.names.add_fact(function, seeds[place].1.clone()));
                self.plant(function, node)?;
                nodes[place] = (function, node);
            }
        }
        while let Some((context, place)) = self.agenda.next() {
            self.pass_on(context, place)?;
            self.spend(1)?;
        }
        Ok(nodes)
    }

    /// A seed at an entry shares the context of the calls that bring the same fact.
    fn plant(&mut self, function: FunctionId, node: Node) -> Result<(), Error<A::Error>> {
        if self.tables.graph.body(function).entries.binary_search(&node.0).is_ok() {
            let context = self.context_at(function, node)?;
            self.tables.contexts[context].is_outermost = true;
        } else {
            let (context, row) = (self.inner_context(function)?, self.tables.rows.of_one(node.1));
            self.tables.inner_seeds.insert(node);
            self.add(context, node.0, row);
        }
        Ok(())
    }

    /// Carries the row of a statement over all that leaves it.
    #[inline]
    fn pass_on(&mut self, context: ContextId, place: usize) -> Result<(), Error<A::Error>> {
        let Context { function, first_cell, .. } = self.tables.contexts[context];
        let id = self.tables.graph.body(function).statements.at(place);
        let (statement, row) =
            (self.tables.graph.statements[id], self.tables.cells[first_cell + place]);
        for edge in statement.edges.iter() {
            let transfer = match self.tables.along.get(edge) {
                Some(transfer) => transfer,
                None => self.ask_along(function, id, edge)?,
            };
            let next = self.apply(transfer, row)?;
            self.add(context, self.tables.graph.targets[edge], next);
        }
        statement.links.iter().try_for_each(|link| self.cross(context, link, row))?;
        if statement.is_exit { self.leave(context, id, row) } else { Ok(()) }
    }

    /// Carries the `row` of a call into one callee, or over its ready summary.
    fn cross(
        &mut self,
        caller: ContextId,
        link: LinkId,
        row: RowId,
    ) -> Result<(), Error<A::Error>> {
        let transfer = match self.crossing(link)? {
            Crossing::Enters(transfer) => transfer,
            Crossing::Summary(transfer) => {
                let next = self.apply(transfer, row)?;
                for site in self.tables.graph.sites(link).iter() {
                    self.add(caller, self.tables.graph.targets[site], next);
                }
                return Ok(());
            }
        };
        let (entering, cell) = (self.apply(transfer, row)?, self.tables.cell_of_link(caller, link));
        let entered = std::mem::replace(&mut self.tables.cells[cell], entering);
        if entered == entering {
            return Ok(());
        }
        let (store, callee) = (&self.tables.rows.store, self.tables.graph.links[link].callee);
        let facts = Vec::from_iter(store.row(entering).difference(store.row(entered)));
        self.read_unless_known(callee)?;
        let body = self.tables.graph.body(callee);
        let (entries, exits) = (body.entries.clone(), body.exits.clone());
        for fact in facts.into_iter().map(FactId::from_u32) {
            for &entry in &entries {
                let context = self.context_at(callee, (entry, fact))?;
                self.tables.contexts[context].callers.push((caller, link));
                self.tables.listed += 1;
                // An exit whose row has grown since it was passed on will come back to this caller anyway.
                for &exit in &exits {
                    let history = &self.tables.contexts[context].history;
                    if let Some(&(.., row)) = history.iter().rfind(|passed| passed.1 == exit) {
                        self.give_back(caller, link, exit, row)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Carries the `row` of an exit to all callers.
    fn leave(
        &mut self,
        context: ContextId,
        exit: StatementId,
        row: RowId,
    ) -> Result<(), Error<A::Error>> {
        self.now += 1;
        self.tables.listed += 1;
        self.tables.contexts[context].history.push((self.now, exit, row));
        for place in 0..self.tables.contexts[context].callers.len() {
            let (caller, link) = self.tables.contexts[context].callers[place];
            self.give_back(caller, link, exit, row)?;
        }
        let Context { function, is_outermost, .. } = self.tables.contexts[context];
        if is_outermost && self.has_unbalanced_returns {
            for link in self.links_to(function)? {
                let caller = self.inner_context(self.tables.graph.links[link].caller)?;
                self.give_back(caller, link, exit, row)?;
            }
        }
        Ok(())
    }

    fn give_back(
        &mut self,
        caller: ContextId,
        link: LinkId,
        exit: StatementId,
        row: RowId,
    ) -> Result<(), Error<A::Error>> {
        for site in self.tables.graph.sites(link).iter() {
            let transfer = match self.tables.returns.get(&(link, exit, site)) {
                Some(&transfer) => transfer,
                None => self.ask_return(link, exit, site)?,
            };
            let next = self.apply(transfer, row)?;
            self.add(caller, self.tables.graph.targets[site], next);
        }
        self.spend(1)
    }

    #[inline]
    fn apply(&mut self, id: TransferId, row: RowId) -> Result<RowId, Error<A::Error>> {
        let Tables { transfers, rows, .. } = &mut self.tables;
        let transfer = &mut transfers[id];
        self.compiler
            .complete((id, transfer), row, &mut self.names, rows)
            .map_err(Error::Callback)?;
        Ok(transfer.apply(row, rows))
    }

    /// Adds `row` to that of a statement, which waits if it has grown.
    #[inline]
    fn add(&mut self, context: ContextId, statement: StatementId, row: RowId) {
        let cell = self.tables.cell(context, statement);
        let old = self.tables.cells[cell];
        let new = self.tables.rows.union(old, row);
        if new != old {
            self.tables.cells[cell] = new;
            self.agenda.mark(context, cell - self.tables.contexts[context].first_cell);
        }
    }

    fn context_at(
        &mut self,
        function: FunctionId,
        entry: Node,
    ) -> Result<ContextId, Error<A::Error>> {
        if let Some(&known) = self.tables.context_at.get(&entry) {
            return Ok(known);
        }
        let (context, row) = (self.open(function, Some(entry))?, self.tables.rows.of_one(entry.1));
        self.tables.context_at.insert(entry, context);
        self.add(context, entry.0, row);
        Ok(context)
    }

    fn inner_context(&mut self, function: FunctionId) -> Result<ContextId, Error<A::Error>> {
        match self.tables.inner_context_of.get(function) {
            Some(known) => Ok(known),
            None => self.open(function, None).inspect(|&context| {
                self.tables.inner_context_of.insert(function, context);
            }),
        }
    }

    fn open(
        &mut self,
        function: FunctionId,
        entry: Option<Node>,
    ) -> Result<ContextId, Error<A::Error>> {
        let body = self.tables.graph.body(function);
        let (statements, links) = (body.statements.len(), body.links.len());
        self.spend(statements as u64)?;
        let first_cell = self.tables.cells.len();
        self.tables.cells.resize(first_cell + statements + links, RowId::EMPTY);
        self.agenda.open(statements);
        let (is_outermost, callers, history) = (entry.is_none(), Default::default(), Vec::new());
        let context = Context { function, entry, is_outermost, first_cell, callers, history };
        let context = self.tables.contexts.push(context);
        self.tables.contexts_of.grown(function).push(context);
        Ok(context)
    }

    #[inline]
    fn spend(&mut self, steps: u64) -> Result<(), Error<A::Error>> {
        let steps = steps + std::mem::take(&mut self.tables.rows.work);
        let Self { tables, names, compiler, agenda, meter, .. } = self;
        let held = || {
            tables.heap_bytes() + names.heap_bytes() + compiler.heap_bytes() + agenda.heap_bytes()
        };
        Ok(meter.spend(steps, held)?)
    }
}

/// What is asked of the user, once for each function and each edge.
impl<'a, P: Program, A: Analysis<P>> Tabulation<'a, P, A> {
    fn failed(error: P::Error) -> Error<A::Error> {
        Error::Callback(error.into())
    }

    fn read(
        &mut self,
        function: FunctionId,
        seeds: &[P::Statement],
    ) -> Result<Vec<StatementId>, Error<A::Error>> {
        let held = self.tables.heap_bytes() + self.names.heap_bytes() + self.compiler.heap_bytes();
        let into = (&mut self.tables.graph, &mut self.names);
        self.reader.read(function, seeds, into, (&mut self.meter, held))
    }

    fn read_unless_known(&mut self, function: FunctionId) -> Result<(), Error<A::Error>> {
        if self.tables.graph.bodies.get(function).is_none_or(Option::is_none) {
            self.read(function, &[])?;
        }
        Ok(())
    }

    fn compile(&mut self, flow: Flow<'a, A::Fact, A::Error>, between: Between) -> TransferId {
        let Tables { transfers, rows, .. } = &mut self.tables;
        self.compiler.add(flow, between, transfers, &mut self.names, rows)
    }

    fn ask_along(
        &mut self,
        function: FunctionId,
        from: StatementId,
        edge: EdgeId,
    ) -> Result<TransferId, Error<A::Error>> {
        let graph = &self.tables.graph;
        let [statement, next] = [from, graph.targets[edge]].map(|id| &self.names.statements[id]);
        let flow = match graph.statements[from].links.len() {
            0 => self.analysis.normal(statement, next),
            _ => self.analysis.call_to_return(statement, next),
        };
        let transfer = self.compile(flow.map_err(Error::Callback)?, Between::Within(function));
        self.tables.along.insert(edge, transfer);
        Ok(transfer)
    }

    fn crossing(&mut self, link: LinkId) -> Result<Crossing, Error<A::Error>> {
        if let Some(known) = self.tables.crossing(link) {
            return Ok(known);
        }
        let Link { caller, call, callee } = self.tables.graph.links[link];
        let (statement, function) = (&self.names.statements[call], self.names.function(callee));
        let crossing = match self.analysis.summary(statement, function).map_err(Error::Callback)? {
            Some(flow) => Crossing::Summary(self.compile(flow, Between::Within(caller))),
            None => {
                let flow = self.analysis.call(statement, function).map_err(Error::Callback)?;
                Crossing::Enters(self.compile(flow, Between::Across(caller, callee)))
            }
        };
        *self.tables.crossings.grown(link) = Some(crossing);
        Ok(crossing)
    }

    fn ask_return(
        &mut self,
        link: LinkId,
        exit: StatementId,
        edge: EdgeId,
    ) -> Result<TransferId, Error<A::Error>> {
        let (graph, names) = (&self.tables.graph, &self.names);
        let Link { caller, call, callee } = graph.links[link];
        let [call, end, site] = [call, exit, graph.targets[edge]].map(|id| &names.statements[id]);
        let flow = self.analysis.returning(call, names.function(callee), end, site);
        let transfer =
            self.compile(flow.map_err(Error::Callback)?, Between::Across(callee, caller));
        self.tables.returns.insert((link, exit, edge), transfer);
        Ok(transfer)
    }

    /// The links to which `function` returns if no call is pending.
    fn links_to(&mut self, function: FunctionId) -> Result<Vec<LinkId>, Error<A::Error>> {
        if let Some(known) = self.tables.unbalanced.get(&function) {
            return Ok(known.clone());
        }
        let (program, name) = (self.reader.program, self.names.function(function).clone());
        let calls = Vec::from_iter(program.callers(&name).map_err(Self::failed)?);
        let mut callers = Vec::new();
        for call in &calls {
            callers.push(self.names.add_function(program.function_of(call).map_err(Self::failed)?));
        }
        callers.sort_unstable();
        callers.dedup();
        let (calls, mut links) = (FxHashSet::from_iter(calls), Vec::new());
        for caller in callers {
            self.read_unless_known(caller)?;
            let (graph, statements) = (&self.tables.graph, &self.names.statements);
            let is_such =
                |link: Link| link.callee == function && calls.contains(&statements[link.call]);
            let own = graph.body(caller).links;
            links.extend(own.iter().filter(|&link| is_such(graph.links[link])));
            self.spend(own.len() as u64)?;
        }
        self.tables.listed += links.len();
        self.tables.unbalanced.insert(function, links.clone());
        Ok(links)
    }
}
