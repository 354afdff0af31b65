//! A graph as a folder with one file for each label.

use cflreach_cfl::{Alphabet, Grammar};

use crate::labelled::Triples;
use crate::text::{LARGEST_TEXT, split_name};
use crate::{EdgeList, Error, Format, GraphReader, LabelledGraph, Text, Weights};
use crate::{matrix_market, table};

impl GraphReader {
    /// Whether a file of this name belongs to the graph in its folder: one that is not hidden
    /// and ends in `.csv`, `.tsv`, `.facts` or `.mtx`, gzipped or not.
    pub fn is_folder_member(name: &str) -> bool {
        let (stem, extension) = split_name(name);
        !stem.starts_with('.') && ["csv", "tsv", "facts", "mtx"].contains(&extension.as_str())
    }

    /// Reads the files of a folder. Each lists the edges `U V [INDEX]` of the label that it is
    /// named after, or in a single column lists vertices. A file that is neither is left out
    /// with a warning, unless `grammar` needs it.
    ///
    /// ```
    /// use cflreach_formats::{GraphReader, Text};
    ///
    /// let files = [Text::new("call.facts", "f\tg\t1\n"), Text::new("ret.facts", "g\th\t1\n")];
    /// let file = GraphReader::new().labelled_folder(&files, &"S -> call_i ret_i".parse()?)?;
    /// assert!(file.graph.label_names().eq(["call", "ret"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A file is malformed or ambiguous, or a limit is reached.
    pub fn labelled_folder(
        &self,
        files: &[Text],
        grammar: &Grammar,
    ) -> Result<LabelledGraph, Error> {
        check_size(files)?;
        let mut whole = Triples::default();
        for file in files {
            let (name, _) = file.stem_and_extension();
            let list = match self.relation(file, Weights::AsLabels) {
                Err(error) if !error.is_limit() && !Alphabet::accepts(grammar, name, true) => {
                    whole.warnings.push(format!("{error}; the file is left out"));
                    continue;
                }
                list => list?,
            };
            // An empty file says that its label has no edges, so `x_r` is then not `^x`.
            if list.vertices.is_empty() {
                whole.labels.insert(name, None);
            }
            let vertices = whole.vertices.merge(&list.vertices);
            for (edge, &(from, to)) in list.edges.iter().enumerate() {
                let index = list.edge_labels.get(edge).copied().flatten();
                let label = whole.labels.insert(name, index.map(|id| list.labels.name(id)));
                whole.edges.push([vertices[from as usize], vertices[to as usize], label]);
            }
            whole.warnings.extend(list.warnings);
        }
        Ok(whole.into_graph())
    }

    /// Reads the edges of all files of a folder. A file's name is the label of its edges.
    ///
    /// # Errors
    /// A file is malformed or ambiguous, or a limit is reached.
    pub fn edge_list_folder(&self, files: &[Text], weights: Weights) -> Result<EdgeList, Error> {
        check_size(files)?;
        let mut whole = EdgeList::default();
        for file in files {
            let is_labelled = weights == Weights::AsLabels;
            let mut list =
                self.relation(file, if is_labelled { Weights::Ignore } else { weights })?;
            if is_labelled {
                list.edge_labels =
                    vec![Some(list.labels.insert(file.stem_and_extension().0)); list.edges.len()];
            }
            whole.append(list);
        }
        Ok(whole)
    }

    fn relation(&self, file: &Text, weights: Weights) -> Result<EdgeList, Error> {
        match self.format_of(file) {
            Some(Format::MatrixMarket) => matrix_market::read(self, file, weights),
            format @ (None | Some(Format::Edges | Format::Csv | Format::Tsv | Format::Facts)) => {
                table::read_relation(self, file, format, weights)
            }
            Some(_) => Err(file.error("the files of a folder must be tables or matrices")),
        }
    }
}

fn check_size(files: &[Text]) -> Result<(), Error> {
    let size: u64 = files.iter().map(|file| file.as_str().len() as u64).sum();
    match files.last().filter(|_| size > LARGEST_TEXT) {
        Some(last) => Err(last.error("the folder is larger than the limit of 8 GiB").limit()),
        None => Ok(()),
    }
}
