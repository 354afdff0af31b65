//! Storm's explicit transition files (.tra): a model type, then `SOURCE TARGET VALUE` lines.

use crate::number::parse_weight;
use crate::record::Records;
use crate::{EdgeList, Error, Text, Weights};

const CHAINS: [&str; 2] = ["dtmc", "ctmc"];
const MODELS_WITH_CHOICES: [&str; 3] = ["mdp", "ma", "pomdp"];

pub(crate) fn has_model_type(text: &Text) -> bool {
    let mut records = Records::new(text);
    records.advance().is_ok()
        && (names_one_of(&records, &CHAINS) || names_one_of(&records, &MODELS_WITH_CHOICES))
}

fn names_one_of(records: &Records<'_>, models: &[&str]) -> bool {
    matches!(records.fields(), [word] if models.iter().any(|model| word.eq_ignore_ascii_case(model)))
}

pub(crate) fn read(text: &Text, weights: Weights) -> Result<EdgeList, Error> {
    let mut records = Records::new(text);
    records.advance()?;
    if names_one_of(&records, &MODELS_WITH_CHOICES) {
        return Err(
            records.error("a model with choices is not a weighted graph: use a dtmc or ctmc")
        );
    }
    if !names_one_of(&records, &CHAINS) {
        return Err(records.error("a .tra file must begin with the line `dtmc` or `ctmc`"));
    }
    let mut graph = EdgeList::default();
    while records.advance()? {
        let [source, target, value] = records.fields() else {
            return Err(records.error("expected `SOURCE TARGET VALUE`"));
        };
        let mut state = |field: &str| match field.parse::<u64>() {
            Ok(number) => Ok(graph.vertices.insert(&number.to_string())),
            Err(_) => Err(records.error(format_args!("`{field}` is not a state's number"))),
        };
        graph.edges.push((state(source)?, state(target)?));
        let weight = parse_weight(&records, value, None)?;
        if !(0.0..f64::INFINITY).contains(&weight) {
            return Err(records.error(format_args!("`{value}` is not a probability or rate")));
        }
        if weights == Weights::Read {
            graph.weights.push(weight);
        }
    }
    Ok(graph)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(name: &str, content: &str) -> Result<EdgeList, Error> {
        EdgeList::read(&Text::new(name, content), Weights::Read)
    }

    #[test]
    fn a_chain_is_known_by_its_first_line() {
        let chain = read("-", "DTMC\r\n0 7 0.25\r\n07 7 1\r\n").unwrap();
        assert!(chain.vertices.iter().eq(["0", "7"]));
        assert_eq!((chain.edges, chain.weights), (vec![(0, 1), (1, 1)], vec![0.25, 1.0]));
        assert_eq!(read("-", "dtmc ctmc\n").unwrap().edges, [(0, 1)]);
    }

    #[test]
    fn bad_lines_are_named() {
        let line = |content| read("chain.tra", content).unwrap_err().line();
        assert_eq!(["2 1\n0 1 1\n", "mdp\n0 0 1 1\n", ""].map(line), [Some(1); 3]);
        let bad = ["dtmc\n0 1\n", "dtmc\n0 x 1\n", "dtmc\n0 1 -1\n", "ctmc\n0 1 NaN\n"];
        assert_eq!(bad.map(line), [Some(2); 4]);
    }
}
