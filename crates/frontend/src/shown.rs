//! The data of vertices, as an answer shows it.

use anyhow::{Result, anyhow};
use cflreach::formats::advice::{Advice, Keyword};
use cflreach::formats::{DataColumn, Names, VertexData, list};

pub fn column<'d>(data: &'d VertexData, name: &str) -> Result<&'d DataColumn> {
    data.column(name).ok_or_else(|| {
        let absent = Advice::from(format!("the vertices have no column `{name}`; "));
        anyhow!(match data.columns() {
            [] => absent.then(Advice::new("`{}` gives them some", [Keyword::VertexData.alone()])),
            columns =>
                absent.then(format!("they have: {}", list(columns.iter().map(DataColumn::name)))),
        })
    })
}

/// The columns that are added for each vertex of an answer.
#[derive(Debug)]
pub struct Shown {
    vertices: Names,
    columns: Vec<DataColumn>,
}

impl Shown {
    pub fn new(vertices: &Names, data: &VertexData, names: &[String]) -> Result<Self> {
        let columns =
            names.iter().map(|name| column(data, name).cloned()).collect::<Result<_>>()?;
        Ok(Self { vertices: vertices.clone(), columns })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(DataColumn::name)
    }

    pub(crate) fn values(&self, name: &str) -> impl Iterator<Item = Option<&str>> {
        let vertex = self.vertices.id(name);
        self.columns.iter().map(move |column| column.value(vertex?))
    }
}
