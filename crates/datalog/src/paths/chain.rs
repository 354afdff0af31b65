//! The one translation of a rule into a path.
//!
//! The body of a *chain* rule leads from the head's first variable to its second, so the rule is a
//! production. One more variable may be shared, as the *index* that pairs a call with its return.

use crate::checked::Checked;
use crate::operations::Comparison;
use crate::rules::{Atom, ConstantId, Literal, RelationId, Role, Rule, Var};
use crate::sources::Place;

/// Why a rule is no chain, and where.
pub(crate) type Refusal = (Place, String);

/// Some tuples of a relation, as edges.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edges {
    pub(crate) relation: RelationId,
    /// The columns of the source and the target, in ascending order, and that of the index.
    pub(super) ends: [usize; 2],
    pub(super) index: Option<usize>,
    /// The columns that must hold a constant.
    pub(super) constants: Vec<(usize, ConstantId)>,
}

impl Edges {
    /// All tuples of a relation with two columns, or with three of which the last is the index.
    pub(super) fn whole(program: &Checked, relation: RelationId) -> Self {
        let index = (program.arity(relation) == 3).then_some(2);
        Self { relation, ends: [0, 1], index, constants: Vec::new() }
    }

    /// Whether a nonterminal for the relation stands for them, with its index or with any.
    pub(crate) fn is_whole(&self, program: &Checked) -> bool {
        self.ends == [0, 1] && self.constants.is_empty() && program.arity(self.relation) <= 3
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) edges: Edges,
    pub(crate) is_reversed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// With none it is the empty path.
    pub(crate) steps: Vec<Step>,
    /// Where it says that its two ends differ.
    pub(crate) unequal_at: Option<Place>,
}

pub(crate) fn chain_of(program: &Checked, rule: &Rule) -> Result<Chain, Refusal> {
    let (head, mut atoms, mut unequal_at) = (&rule.head, Vec::new(), None);
    let &[first, last, ref rest @ ..] = &head.arguments[..] else {
        return Err((
            head.place,
            "its head must have two arguments, or three with an index".into(),
        ));
    };
    for literal in &rule.body {
        let place = literal.variables().next().map_or(head.place, |it| rule.variables[it].place);
        match literal {
            Literal::Atom(atom) if atom.is_negated => {
                return Err((atom.place, "it has negation".into()));
            }
            Literal::Atom(atom) if Some(atom.relation) == program.vertices => {
                return Ok(Chain { steps: Vec::new(), unequal_at });
            }
            Literal::Atom(atom) => atoms.push(atom),
            Literal::Compare(Comparison::Unequal, sides)
                if [[first, last], [last, first]].contains(sides) && rest.is_empty() =>
            {
                unequal_at = Some(place);
            }
            Literal::Compare(..) => return Err((place, "it has comparisons".into())),
            _ => return Err((place, "it has arithmetic, records or aggregates".into())),
        }
    }
    if rest.len() > 1 || head.arguments.iter().any(|&it| rule.is_constant(it)) {
        return Err((
            head.place,
            "its head has constants, or more than two arguments and an index".into(),
        ));
    }
    let uses = rule.uses();
    let joining = |atom: &Atom| {
        Vec::from_iter((0..atom.arguments.len()).filter(|&at| uses[atom.arguments[at]] > 1))
    };
    let walk = |index| {
        Walk { rule, atoms: Vec::from_iter(atoms.iter().map(|&atom| (atom, joining(atom)))), index }
            .steps()
    };
    // The index is the head's, or a variable of the first atom that joins over three.
    let mut indexes = atoms
        .iter()
        .map(|&atom| (atom, joining(atom)))
        .find(|it| it.1.len() == 3)
        .into_iter()
        .flat_map(|(atom, columns)| columns.into_iter().rev().map(|at| atom.arguments[at]));
    let first_try = walk(rest.first().copied().or_else(|| indexes.next()));
    let steps = first_try.or_else(|refusal| {
        indexes.filter(|_| rest.is_empty()).find_map(|it| walk(Some(it)).ok()).ok_or(refusal)
    })?;
    Ok(Chain { steps, unequal_at })
}

struct Walk<'a> {
    rule: &'a Rule,
    /// Each with the columns whose variables stand elsewhere too.
    atoms: Vec<(&'a Atom, Vec<usize>)>,
    index: Option<Var>,
}

impl Walk<'_> {
    fn steps(self) -> Result<Vec<Step>, Refusal> {
        let (head, name) = (&self.rule.head, |it: Var| &self.rule.variables[it].name);
        let (mut here, last) = (head.arguments[0], head.arguments[1]);
        let edges =
            self.atoms.iter().map(|(atom, joining)| Ok((*atom, self.edges(atom, joining)?)));
        let (mut left, mut steps) = (edges.collect::<Result<Vec<_>, Refusal>>()?, Vec::new());
        while here != last {
            let touches =
                |&at: &usize| left[at].1.ends.iter().any(|&end| left[at].0.arguments[end] == here);
            let (atom, edges) = match Vec::from_iter((0..left.len()).filter(touches))[..] {
                [only] => left.swap_remove(only),
                [] => {
                    return Err((
                        head.place,
                        format!("no atom leads on from `{}` to `{}`", name(here), name(last)),
                    ));
                }
                [.., other] => {
                    return Err((
                        left[other].0.place,
                        format!("the body branches at `{}`", name(here)),
                    ));
                }
            };
            let is_reversed = atom.arguments[edges.ends[0]] != here;
            here = atom.arguments[edges.ends[usize::from(!is_reversed)]];
            steps.push(Step { edges, is_reversed });
        }
        left.first().map_or(Ok(steps), |(atom, _)| Err(self.off_the_path(atom)))
    }

    fn off_the_path(&self, atom: &Atom) -> Refusal {
        let [first, last] =
            [0, 1].map(|at| &self.rule.variables[self.rule.head.arguments[at]].name);
        (atom.place, format!("this atom is not on the path from `{first}` to `{last}`"))
    }

    fn edges(&self, atom: &Atom, joining: &[usize]) -> Result<Edges, Refusal> {
        let (indexes, ends): (Vec<usize>, Vec<usize>) =
            joining.iter().partition(|&&at| Some(atom.arguments[at]) == self.index);
        let is_vertex = |index| {
            self.rule.head.arguments[..2].contains(&index)
                || !indexes.is_empty() && (ends.len() < 2 || indexes.len() > 1)
        };
        if let Some(index) = self.index.filter(|&index| is_vertex(index)) {
            return Err((
                atom.place,
                format!("`{}` is both an index and a vertex", self.rule.variables[index].name),
            ));
        }
        let constant = |(at, &it): (usize, &Var)| {
            if let Role::Constant(id) = self.rule.variables[it].role {
                Some((at, id))
            } else {
                None
            }
        };
        let constants = atom.arguments.iter().enumerate().filter_map(constant).collect();
        match ends[..] {
            [one, other] if atom.arguments[one] != atom.arguments[other] => Ok(Edges {
                relation: atom.relation,
                ends: [one, other],
                index: indexes.first().copied(),
                constants,
            }),
            [_, _, _, ..] => {
                Err((atom.place, "a rule may share only one index; split it in two".into()))
            }
            _ => Err(self.off_the_path(atom)),
        }
    }
}
