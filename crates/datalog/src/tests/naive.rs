//! The oracle: every rule on all tuples, until nothing is new.

use super::random::{Atom, FOLDED, Literal, MODULUS, Rule, Tables, Term};

type Binding = [Option<i32>; FOLDED + 1];

fn value(term: Term, binding: &Binding) -> Option<i32> {
    match term {
        Term::Variable(at) => binding[at],
        Term::Constant(value) => Some(value),
        Term::Any => None,
        Term::Next(at) => Some((binding[at]? + 1) % MODULUS),
    }
}

fn matches(Atom(name, terms): &Atom, binding: Binding, tables: &Tables) -> Vec<Binding> {
    let extend = |tuple: &Vec<i32>| {
        terms.iter().zip(tuple).try_fold(binding, |mut binding, (&term, &own)| {
            if let Term::Variable(at) = term {
                binding[at].get_or_insert(own);
            }
            value(term, &binding).is_none_or(|it| it == own).then_some(binding)
        })
    };
    tables[name].iter().filter_map(extend).collect()
}

fn step(literal: &Literal, mut binding: Binding, tables: &Tables) -> Vec<Binding> {
    let holds = match literal {
        Literal::Holds(atom) => return matches(atom, binding, tables),
        Literal::Lacks(atom) => matches(atom, binding, tables).is_empty(),
        Literal::Compare(left, "!=", right) => value(*left, &binding) != value(*right, &binding),
        Literal::Compare(left, sign, right) => sign.contains(
            ['<', '=', '>']
                [(value(*left, &binding).cmp(&value(*right, &binding)) as isize + 1) as usize],
        ),
        Literal::Aggregate(result, name, atom) => {
            let values = matches(atom, binding, tables).into_iter().filter_map(|it| it[FOLDED]);
            binding[*result] = match *name {
                "count" => Some(values.count() as i32),
                "sum" => Some(values.sum()),
                "min" => values.min(),
                _ => values.max(),
            };
            binding[*result].is_some()
        }
    };
    Vec::from_iter(holds.then_some(binding))
}

pub(super) fn evaluate(rules: &[Rule], mut tables: Tables) -> Tables {
    for stratum in 1..=3 {
        loop {
            let before = tables.clone();
            for Rule { head: Atom(name, terms), body, .. } in
                rules.iter().filter(|rule| rule.stratum == stratum)
            {
                let extend = |bindings: Vec<Binding>, literal| {
                    bindings.into_iter().flat_map(|it| step(literal, it, &before)).collect()
                };
                let tuple = |binding: Binding| {
                    terms.iter().map(|&term| value(term, &binding).unwrap()).collect()
                };
                tables.get_mut(name).unwrap().extend(
                    body.iter().fold(vec![Binding::default()], extend).into_iter().map(tuple),
                );
            }
            if tables == before {
                break;
            }
        }
    }
    tables
}
