//! The edges of a networkx graph.
//!
//! Its dicts lie scattered in memory, so they are walked once, here. Python would need a pass for
//! each column.

use std::collections::HashMap;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Ids;

type Object<'py> = Bound<'py, PyAny>;

/// The sources, the targets and the labels' places; the name and the index of each label, as numbers;
/// the weights, as far as the last edge that has one; and the keys of a multigraph's edges.
type Columns<'py> = ([Ids; 3], Vec<(u32, u32)>, Vec<Option<Object<'py>>>, Vec<Object<'py>>);

/// `keys` are the attributes for the label, the index and the weight. `vertices` and `texts` give a
/// number for each vertex, and for each label or index.
#[pyfunction]
pub(crate) fn adjacency<'py>(
    rows: &Object<'py>,
    is_multigraph: bool,
    keys: [Option<Object<'py>>; 3],
    vertices: &Object<'py>,
    texts: &Object<'py>,
) -> PyResult<Columns<'py>> {
    let py = rows.py();
    let number = |table: &Object<'py>, key: &Object<'py>| table.get_item(key)?.extract::<u32>();
    let no_text = number(texts, py.None().bind(py))?;
    let ([mut sources, mut targets, mut places], mut labels, mut weights, mut edge_keys) =
        Columns::default();
    let (mut place_of, mut count) = (HashMap::new(), 0);
    let mut add = |source, target, data: Object<'py>| -> PyResult<()> {
        let text = |key| attribute(&data, key)?.map_or(Ok(no_text), |text| number(texts, &text));
        let label = (text(&keys[0])?, text(&keys[1])?);
        let place = *place_of.entry(label).or_insert_with(|| {
            labels.push(label);
            labels.len() as u32 - 1
        });
        if let Some(weight) = attribute(&data, &keys[2])? {
            weights.resize(count, None);
            weights.push(Some(weight));
        }
        sources.extend([source]);
        targets.extend([target]);
        places.extend([place]);
        count += 1;
        Ok(())
    };
    for row in rows.try_iter()? {
        py.check_signals()?;
        let (tail, row): (Object<'py>, Object<'py>) = row?.extract()?;
        let source = number(vertices, &tail)?;
        for entry in row.call_method0(intern!(py, "items"))?.try_iter()? {
            let (head, data): (Object<'py>, Object<'py>) = entry?.extract()?;
            let target = number(vertices, &head)?;
            if is_multigraph {
                for parallel in data.call_method0(intern!(py, "items"))?.try_iter()? {
                    let (key, data) = parallel?.extract()?;
                    edge_keys.push(key);
                    add(source, target, data)?;
                }
            } else {
                add(source, target, data)?;
            }
        }
    }
    Ok(([sources, targets, places], labels, weights, edge_keys))
}

fn attribute<'py>(data: &Object<'py>, key: &Option<Object<'py>>) -> PyResult<Option<Object<'py>>> {
    let Some(key) = key else { return Ok(None) };
    match data.cast_exact::<PyDict>() {
        Ok(data) => data.get_item(key),
        Err(_) => {
            data.call_method1(intern!(data.py(), "get"), (key,))?.extract().map_err(Into::into)
        }
    }
}
