//! Handing one file to the reader of its format.

use crate::account::Finding;
use crate::advice::Keyword;
use crate::lines::{adjacency, arrows, chains, dimacs, matrix_market, pairs, sif};
use crate::reading::{Reading, Way};
use crate::{Error, Format, Source, VertexNames, detect, dot, json, rdf, saved, table, typed, xml};

pub(crate) fn read(reading: &mut Reading<'_>, mut source: Source<'_>) -> Result<(), Error> {
    reading.account.format = source.binary_format()?.or(reading.reader.format);
    match reading.account.format {
        Some(Format::Saved) => saved::read(reading, source)?,
        Some(format @ (Format::Parquet | Format::Arrow)) => table::read_typed(
            reading,
            &*typed::open(reading.reader, source, format)?,
            Way::Forward,
        )?,
        _ => read_text(reading, source)?,
    }
    enter_idle_options(reading);
    Ok(())
}

fn read_text(reading: &mut Reading<'_>, source: Source<'_>) -> Result<(), Error> {
    let (name, mut blocks) = source.open(reading.reader)?;
    let mut head = blocks.head()?;
    if detect::needs_whole_text(head.page(&name)) && !blocks.is_at_end() {
        head = blocks.rest_from(head.page(&name))?;
    }
    let head = head.page(&name);
    let format = match reading.reader.format {
        None => detect::format(reading, head)?,
        stated => stated,
    };
    reading.account.format = format;
    match format {
        None | Some(Format::Edges | Format::Csv | Format::Tsv | Format::Facts) => {
            table::read(reading, head, &mut blocks, format)?;
        }
        Some(Format::MatrixMarket) => matrix_market::read(reading, head, &mut blocks)?,
        Some(Format::JsonLines) => json::read_lines(reading, head, &mut blocks)?,
        Some(_) if reading.is_member => {
            return Err(head.error("the files of a folder must be tables or matrices"));
        }
        Some(Format::Adjacency) => adjacency::read(reading, head, &mut blocks)?,
        Some(Format::Pairs) => pairs::read(reading, head, &mut blocks)?,
        Some(Format::Arrows) => arrows::read(reading, head, &mut blocks)?,
        Some(Format::Dimacs) => dimacs::read(reading, head, &mut blocks)?,
        Some(Format::Storm) => chains::read_storm(reading, head, &mut blocks)?,
        Some(Format::Prism) => chains::read_prism(reading, head, &mut blocks)?,
        Some(Format::Dot) => blocks.with_rest(head, |whole| dot::read(reading, whole))?,
        Some(Format::Svf) => blocks.with_rest(head, |whole| dot::svf::read(reading, whole))?,
        Some(Format::NodeLink) => {
            blocks.with_rest(head, |whole| json::read_document(reading, whole))?
        }
        Some(Format::Sif) => sif::read(reading, head, &mut blocks)?,
        Some(Format::Saved | Format::Parquet | Format::Arrow) => unreachable!("it is no text"),
        Some(Format::GraphMl) => {
            blocks.with_rest(head, |whole| xml::read_graphml(reading, whole))?
        }
        Some(
            Format::Turtle | Format::NTriples | Format::NQuads | Format::TriG | Format::RdfXml,
        ) => {
            blocks.with_rest(head, |whole| rdf::read(reading, whole))?;
        }
    }
    blocks.enter_decoding(&mut reading.account);
    Ok(())
}

/// Whoever gives an option expects it to change something.
fn enter_idle_options(reading: &mut Reading<'_>) {
    use Format::{Adjacency, Csv, Dimacs, Dot, Edges, Facts, GraphMl, Pairs, Tsv};

    let (reader, account) = (reading.reader, &mut reading.account);
    let Some(format) = account.format.filter(|_| !reading.is_member) else { return };
    let (is_table, has_fields) =
        (format.is_table(), matches!(format, Edges | Csv | Tsv | Facts | Adjacency | Pairs));
    let is_drawing = matches!(format, Dot | GraphMl);
    let has_dictionaries = account.columns.iter().any(|c| c.role == crate::ColumnRole::Attributes);
    let has_attributes = is_drawing || has_dictionaries || format == Dimacs;
    for (option, is_idle) in [
        (Keyword::Columns.alone(), reader.columns.is_some() && !is_table),
        (Keyword::Header.is("yes"), reader.header == Some(true) && !is_table && !has_fields),
        (Keyword::Separator.alone(), reader.separator.is_some() && !has_fields),
        (Keyword::Attribute.alone(), reader.attribute.is_some() && !has_attributes),
        (
            Keyword::VertexNames.is("label"),
            reader.vertex_names == VertexNames::Label && !is_drawing,
        ),
    ] {
        if is_idle {
            account.enter(Finding::IdleOption(option, format), None);
        }
    }
}
