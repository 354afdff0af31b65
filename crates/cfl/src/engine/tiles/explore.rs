//! Writes the equations for all of the product that some sources may need.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted};
use cflreach_support::{Id, IdMap, IdVec};
use rustc_hash::FxHashMap;

use super::columns::Matrix;
use super::equations::{Continuation, ContinuationRows, Equation, Equations, Variable, Vertex};
use super::shape::Shape;
use crate::EdgeWalk;
use crate::engine::selection::Selection;
use crate::machine::Machine;
use crate::normal_form::ANY_INDEX;
use crate::product::{Bracket, Node, Position, Product, Resume, Step};

/// What it will take to order an equation, beyond what exploring gives back.
const BYTES_TO_SCHEDULE: usize = 48;

/// The equations for the rows of `sources`. Variables are numbered as they are met.
pub(super) fn explore(
    original: &Product<'_>,
    machine: &Machine,
    shape: &Shape,
    sources: &[u32],
    is_for_slice: bool,
    budget: &Budget,
) -> Result<Equations, Exhausted> {
    let mut explorer = Explorer {
        product: original.clone(),
        shape,
        all_edges: &Selection::of_machine(original.graph(), original.alphabet(), machine),
        equations: Equations { keeps_all_rows: is_for_slice, ..Equations::default() },
        origins: IdVec::default(),
        of_node: IdMap::with_room(original.dense_node_count()),
        first_user: IdMap::default(),
        other_users: FxHashMap::default(),
        of_resume: IdMap::default(),
        forecasts: IdVec::default(),
        dependencies: Vec::new(),
        steps: Vec::new(),
    };
    let mut meter = Meter::new(budget, "writing equations");
    for &source in sources {
        let root = explorer.product.root(source);
        let variable = explorer.node(root);
        explorer.equations.roots.push((source, variable));
        while explorer.equations.dependencies.key_count() < explorer.equations.len() {
            explorer.expand(Variable::from_u32(explorer.equations.dependencies.key_count() as u32));
            let steps = 1 + explorer.dependencies.len() as u64;
            explorer.equations.dependencies.push(explorer.dependencies.drain(..));
            meter.spend(steps, || {
                explorer.heap_bytes() + BYTES_TO_SCHEDULE * explorer.equations.len()
            })?;
        }
    }
    Ok(explorer.equations)
}

/// What a variable was made for, beside its equation.
#[derive(Clone, Copy)]
enum Origin {
    Node(Node),
    /// A call whose entry is at this vertex.
    Call(u32),
    Forecast,
}

struct Explorer<'a> {
    product: Product<'a>,
    shape: &'a Shape,
    all_edges: &'a Selection<'a>,
    equations: Equations,
    origins: IdVec<Variable, Origin>,
    of_node: IdMap<Node, Variable>,
    /// The first walk or resume of each variable. Most have no other, and need no hashing.
    first_user: IdMap<Variable, Variable>,
    other_users: FxHashMap<Equation, Variable>,
    of_resume: IdMap<Resume, Continuation>,
    /// For each continuation, its resume and the forecast of each vertex.
    forecasts: IdVec<Continuation, (Resume, IdMap<Vertex, Variable>)>,
    /// Those of the variable that is being expanded.
    dependencies: Vec<Variable>,
    steps: Vec<(Step, Option<EdgeWalk>)>,
}

impl Explorer<'_> {
    /// Lists the dependencies of `variable`, which makes those that are new.
    fn expand(&mut self, variable: Variable) {
        match (self.equations.of[variable], self.origins[variable]) {
            (_, Origin::Node(node)) => self.expand_node(node, variable),
            (Equation::Resume { source, continuation }, Origin::Call(vertex)) => {
                let forecast = self.forecast(continuation, vertex);
                self.dependencies.extend([source, forecast]);
            }
            (Equation::Walk { source, .. }, _) => self.dependencies.push(source),
            (Equation::Forecast { vertex, continuation }, _) => {
                self.expand_forecast(continuation, vertex)
            }
            _ => unreachable!("a union is made for a node, and a resume for a call"),
        }
    }

    fn expand_node(&mut self, node: Node, variable: Variable) {
        let position = self.product.position(node);
        if let Some(state) = self.shape.states[position.state as usize].twin {
            let twin = self.product.node(Position { state, ..position });
            let twin = self.node(twin);
            return self.dependencies.push(twin);
        }
        let mut steps = std::mem::take(&mut self.steps);
        self.product.for_each_step(node, |step, walk| steps.push((step, walk)));
        for (step, walk) in steps.drain(..) {
            let first = self.dependencies.len();
            match step {
                Step::Local(next) => {
                    let next = self.node(next);
                    self.dependencies.push(next);
                }
                Step::Call { entry, bracket, resume } => self.expand_call(entry, bracket, resume),
            }
            if let Some(EdgeWalk { edge, .. }) = walk.filter(|_| self.equations.keeps_all_rows) {
                let operands = self.dependencies[first..].iter();
                self.equations.walked.extend(operands.map(|&operand| (variable, operand, edge)));
            }
        }
        // A loop adds nothing to a row, and the schedule would not see it as a cycle.
        self.dependencies.retain(|&operand| operand != variable);
        self.steps = steps;
    }

    #[inline]
    fn expand_call(&mut self, entry: Node, bracket: Bracket, resume: Resume) {
        let (shape, vertex) = (self.shape, self.product.position(entry).vertex);
        let mut returned = self.node(entry);
        if bracket != Bracket::NO_EDGE {
            returned = self.walk(returned, Matrix::closing(bracket, shape), vertex);
        }
        let Some(tail) = &shape.states[self.product.resumed_parts(resume).0 as usize].tail else {
            let continuation = self.continuation(resume);
            let resumed = Equation::Resume { source: returned, continuation };
            let resumed = self.user(returned, resumed, vertex);
            return self.dependencies.push(resumed);
        };
        self.dependencies.extend(tail.may_be_empty.then_some(returned));
        let mut walked = Vec::new();
        for step in &tail.steps {
            let source = step.parent.map_or(returned, |parent| walked[parent]);
            let after = self.walk(source, Matrix::of_tail(step.edges), vertex);
            walked.push(after);
            self.dependencies.extend(step.accepts.then_some(after));
        }
    }

    fn expand_forecast(&mut self, continuation: Continuation, vertex: u32) {
        let node = self.product.resumed(vertex, self.forecasts[continuation].0);
        let member = self.node(node);
        self.equations.continuations[continuation].members.insert(Vertex::from_u32(vertex), member);
        self.equations.member_of.insert(member, continuation);
        self.dependencies.push(member);
        self.all_edges.for_each_end(vertex, |end| {
            let forecast = self.forecast(continuation, end);
            self.dependencies.push(forecast);
        });
    }

    #[inline]
    fn node(&mut self, node: Node) -> Variable {
        self.of_node.get_or_insert_with(node, || {
            let Position { vertex, state, index } = self.product.position(node);
            let state = &self.shape.states[state as usize];
            let lane = state.lane.filter(|_| index == ANY_INDEX);
            self.origins.push(Origin::Node(node));
            self.equations.of.push(Equation::Union { vertex, accepts: state.accepts, lane })
        })
    }

    #[inline]
    fn walk(&mut self, source: Variable, matrix: Matrix, entry_vertex: u32) -> Variable {
        self.user(source, Equation::Walk { source, matrix }, entry_vertex)
    }

    /// The variable with this `equation`, which reads `source`.
    #[inline]
    fn user(&mut self, source: Variable, equation: Equation, entry_vertex: u32) -> Variable {
        let Self { origins, equations, .. } = self;
        let first = self.first_user.get_or_insert_with(source, || {
            origins.push(Origin::Call(entry_vertex));
            equations.of.push(equation)
        });
        if equations.of[first] == equation {
            return first;
        }
        *self.other_users.entry(equation).or_insert_with(|| {
            origins.push(Origin::Call(entry_vertex));
            equations.of.push(equation)
        })
    }

    fn continuation(&mut self, resume: Resume) -> Continuation {
        self.of_resume.get_or_insert_with(resume, || {
            let (state, index) = self.product.resumed_parts(resume);
            let lane = self.shape.states[state as usize].lane.filter(|_| index == ANY_INDEX);
            self.forecasts.push((resume, IdMap::default()));
            self.equations.continuations.push(ContinuationRows { members: IdMap::default(), lane })
        })
    }

    fn forecast(&mut self, continuation: Continuation, vertex: u32) -> Variable {
        self.forecasts[continuation].1.get_or_insert_with(Vertex::from_u32(vertex), || {
            self.origins.push(Origin::Forecast);
            self.equations.of.push(Equation::Forecast { vertex, continuation })
        })
    }

    fn heap_bytes(&self) -> usize {
        self.equations.heap_bytes()
            + self.origins.heap_bytes()
            + self.of_node.heap_bytes()
            + self.first_user.heap_bytes()
            + self.other_users.capacity() * size_of::<(Equation, Variable)>()
            + self.forecasts.values().iter().map(|(_, map)| map.heap_bytes()).sum::<usize>()
    }
}
