//! Several answers of one solve, each as a file or as a number.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cflreach::formats::Names;
use cflreach_frontend::datalog::Answer;
use cflreach_frontend::write::{Both, Item, Kind};

use crate::context::Context;
use crate::output;

/// One answer that is asked for.
pub(crate) struct Wanted {
    name: String,
    /// Its name in the folder. `None` asks only for its size.
    file: Option<PathBuf>,
}

impl Wanted {
    pub(crate) fn new(context: &Context, name: &str, extension: &str) -> Self {
        let extension = context.format().extension().unwrap_or(extension);
        let file = format!("{}.{extension}", name.replace(['/', '\\'], "_"));
        Self { name: name.to_owned(), file: Some(file.into()) }
    }

    /// Only the last part of `file` counts, so that nothing is written outside the folder.
    pub(crate) fn to(self, file: Option<&str>) -> Self {
        let last = |file| Path::new(file).file_name().map(PathBuf::from).or(self.file);
        Self { name: self.name, file: file.and_then(last) }
    }
}

pub(crate) struct Answers {
    /// The name of each, and its file.
    wanted: Vec<(String, Option<output::Output>)>,
    counts_all: bool,
}

impl Answers {
    /// Makes `folder` at once, rather than fail after all the work.
    pub(crate) fn new(
        folder: Option<&Path>,
        wanted: impl Iterator<Item = Wanted>,
        counts_all: bool,
    ) -> Result<Self> {
        if let Some(folder) = folder {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
        }
        let mut owners = HashMap::new();
        let open = |Wanted { name, file }| {
            let Some(path) = folder.zip(file).map(|(folder, file)| folder.join(file)) else {
                return Ok((name, None));
            };
            let owner = owners.entry(path.clone()).or_insert_with(|| name.clone());
            ensure!(*owner == name, "both `{owner}` and `{name}` would go to {}", path.display());
            Ok((name, Some(output::Output::new(Some(&path))?)))
        };
        Ok(Self { wanted: wanted.map(open).collect::<Result<_>>()?, counts_all })
    }

    /// Writes the files, and prints a line `NAME COUNT` for each size. Tells whether all are empty.
    pub(crate) fn write(
        self,
        context: &Context,
        vertices: &Names,
        outputs: impl Iterator<Item = Answer>,
    ) -> Result<bool> {
        let (mut sizes, mut is_empty) = (Vec::new(), true);
        for ((name, file), output) in self.wanted.into_iter().zip(outputs) {
            let size = (name, output.count()?);
            is_empty &= size.1 == 0;
            if (self.counts_all || file.is_none()) && !sizes.contains(&size) {
                sizes.push(size);
            }
            if file.is_some() {
                context.show_in(file.as_ref(), |writer| output.write(vertices, writer))?;
            }
        }
        context.show(|writer| match context.format().extension() {
            Some("json") => writer.member(
                "counts",
                Item::Page(&Both(String::new(), sizes.iter().cloned().collect())),
            ),
            _ => writer.table(
                "counts",
                &[("name", Kind::Text), ("count", Kind::Integer)],
                |writer| {
                    sizes.iter().try_for_each(|(name, size)| {
                        writer.element(Item::Row(&[Item::Name(name), Item::Number(size)]))
                    })
                },
            ),
        })?;
        Ok(is_empty)
    }
}
