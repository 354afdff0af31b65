//! A table is the same graph in every container, and a damaged one is an error.

use std::sync::Arc;

use arrow_array::types::Int32Type;
use arrow_array::{
    ArrayRef, DictionaryArray, Float64Array, Int64Array, RecordBatch, StringArray, StringViewArray,
};
use arrow_ipc::writer::{FileWriter, StreamWriter};
use cflreach_formats::{Error, GraphReader, Source};
use cflreach_testing::check_seeds;
use fastrand::Rng;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use serde_json::{Value, json};

const NAMES: [&str; 12] =
    ["a", "07", "7", "x y", " pad ", "q\"", "l\nf", "a,b", "#1", "\\N", "é", "source"];

/// Each column with its name. A value is null, a whole number or a text.
struct Table(Vec<(&'static str, Vec<Value>)>);

impl Table {
    fn random(random: &mut Rng) -> Self {
        let (rows, are_numbers) = (random.usize(1..12), random.bool());
        let mut column = |make: &dyn Fn(&mut Rng) -> Value| {
            Vec::from_iter(
                (0..rows).map(|_| if random.u8(..8) == 0 { Value::Null } else { make(random) }),
            )
        };
        let end = |random: &mut Rng| match are_numbers {
            true => json!([0, 1, 2, -3, 1i64 << 40][random.usize(..5)]),
            false => json!(NAMES[random.usize(..NAMES.len())]),
        };
        let mut columns = vec![
            ("source", column(&end)),
            ("target", column(&end)),
            ("note", column(&|_| json!("n"))),
            ("label", column(&|random| json!(["call", "ret", "a b"][random.usize(..3)]))),
            ("index", column(&|random| json!(random.u8(..3)))),
            ("cost", column(&|random| json!(random.u8(..9)))),
        ];
        random.shuffle(&mut columns[..4]);
        Self(columns)
    }

    fn rows(&self) -> impl Iterator<Item = Vec<(&str, &Value)>> {
        (0..self.0[0].1.len())
            .map(|row| self.0.iter().map(|(name, values)| (*name, &values[row])).collect())
    }

    fn text(&self, separator: &str, null: &str) -> String {
        let field = |(_, value): &(&str, &Value)| match value {
            Value::Null => null.to_owned(),
            Value::String(text) => format!("\"{}\"", text.replace('"', "\"\"")),
            number => number.to_string(),
        };
        let rows =
            self.rows().map(|row| Vec::from_iter(row.iter().map(field)).join(separator) + "\n");
        Vec::from_iter(self.0.iter().map(|column| column.0)).join(separator)
            + "\n"
            + &rows.collect::<String>()
    }

    fn objects(&self) -> Vec<String> {
        let object = |row: Vec<(&str, &Value)>| {
            Vec::from_iter(row.iter().map(|(key, value)| format!("\"{key}\": {value}")))
        };
        self.rows().map(|row| format!("{{{}}}", object(row).join(", "))).collect()
    }

    /// Each column gets one of the types that can hold it.
    fn batch(&self, random: &mut Rng) -> RecordBatch {
        let array = |(name, values): &(&'static str, Vec<Value>)| {
            let texts = values.iter().map(Value::as_str);
            let array: ArrayRef = match (values.iter().any(Value::is_string), random.u8(..3)) {
                (true, 0) => Arc::new(StringArray::from_iter(texts)),
                (true, 1) => Arc::new(StringViewArray::from_iter(texts)),
                (true, _) => Arc::new(DictionaryArray::<Int32Type>::from_iter(texts)),
                (false, 0) => Arc::new(Float64Array::from_iter(
                    values.iter().map(|it| it.as_f64().unwrap_or(f64::NAN)),
                )),
                (false, _) => Arc::new(Int64Array::from_iter(values.iter().map(Value::as_i64))),
            };
            (*name, array, true)
        };
        RecordBatch::try_from_iter_with_nullable(self.0.iter().map(array)).unwrap()
    }
}

fn parquet(batch: &RecordBatch, compression: Compression) -> Vec<u8> {
    let properties = WriterProperties::builder()
        .set_compression(compression)
        .set_max_row_group_row_count(Some(5));
    let mut writer =
        ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build())).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

fn binaries(batch: &RecordBatch) -> [Vec<u8>; 4] {
    let mut file = FileWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    let mut stream = StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    file.write(batch).and_then(|()| stream.write(batch)).unwrap();
    let zstd = Compression::ZSTD(Default::default());
    [
        parquet(batch, Compression::SNAPPY),
        parquet(batch, zstd),
        file.into_inner().unwrap(),
        stream.into_inner().unwrap(),
    ]
}

/// The vertices and the edges in their order, with labels and weights.
fn graph(source: Source<'_>) -> Result<String, Error> {
    let found = GraphReader::new().inspect(source)?;
    Ok(format!("{:?} {:?}", Vec::from_iter(found.vertices().iter()), Vec::from_iter(found.edges())))
}

#[test]
fn a_table_is_the_same_graph_in_every_container() {
    check_seeds(150, |seed| {
        let random = &mut Rng::with_seed(seed);
        let table = Table::random(random);
        let (batch, csv, objects) = (table.batch(random), table.text(",", ""), table.objects());
        let right = graph(Source::batches("frame", batch.schema(), [batch.clone()])).unwrap();
        let texts = [
            ("t.csv.zst", zstd::encode_all(csv.as_bytes(), 1).unwrap()),
            ("t.csv", csv.into()),
            ("t.tsv", table.text("\t", "\\N").into()),
            ("t", (objects.join("\n") + "\n").into()),
            (
                "t.json",
                format!("{{\"directed\": true, \"edges\": [{}]}}", objects.join(",\n")).into(),
            ),
        ];
        for (name, bytes) in texts.into_iter().chain(binaries(&batch).map(|bytes| ("t", bytes))) {
            assert_eq!(
                graph(Source::new(name, &bytes[..])).unwrap(),
                right,
                "{}",
                String::from_utf8_lossy(&bytes)
            );
        }
        let half = batch.num_rows() / 2;
        let parts = [(0, half), (half, batch.num_rows() - half)]
            .map(|(at, len)| parquet(&batch.slice(at, len), Compression::SNAPPY));
        let parts = parts
            .iter()
            .enumerate()
            .map(|(at, bytes)| Source::new(format!("t/part-{at}.parquet"), &bytes[..]));
        assert_eq!(graph(Source::folder("t", parts)).unwrap(), right);
    });
}

#[test]
fn a_cut_file_is_an_error_and_a_changed_one_is_no_panic() {
    check_seeds(100, |seed| {
        let random = &mut Rng::with_seed(seed);
        let batch = Table::random(random).batch(random);
        for (name, mut bytes) in
            ["t.parquet", "t.parquet", "t.arrow", "t.arrow"].into_iter().zip(binaries(&batch))
        {
            let cut = &bytes[..random.usize(4..bytes.len())];
            if let Some(told) = graph(Source::new(name, cut)).err().filter(|_| cut.len() > 8) {
                assert!(told.to_string().contains("cut short"), "{told}");
            } else {
                assert!(
                    cut.len() <= 8 || cut.ends_with(b"\xff\xff\xff\xff\0\0\0\0"),
                    "cut at {}",
                    cut.len()
                );
            }
            let at = random.usize(8..bytes.len());
            bytes[at] ^= random.u8(1..);
            assert!(
                graph(Source::new(name, &bytes[..])).err().is_none_or(|error| error.file() == name)
            );
        }
    });
}

#[test]
fn a_page_cannot_announce_more_than_its_column_has() {
    let random = &mut Rng::with_seed(1);
    let mut bytes = parquet(&Table::random(random).batch(random), Compression::SNAPPY);
    bytes[7..12].copy_from_slice(&[0xfe, 0xff, 0xff, 0xff, 0x0f]);
    assert!(
        graph(Source::new("t", &bytes[..]))
            .unwrap_err()
            .to_string()
            .contains("announces more bytes")
    );
}
