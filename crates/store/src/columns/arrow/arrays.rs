//! Arrow's arrays as cells.

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{
    Array, ArrayRef, GenericStringArray, OffsetSizeTrait, PrimitiveArray, StringViewArray,
};
use arrow_schema::{DataType, TimeUnit};

use super::Fault;
use crate::columns::texts::Texts;
use crate::columns::{Cell, Cells};

/// The token of a null. No view has this length, and no dictionary so many values.
const NULL_TOKEN: u128 = u128::MAX;

/// Whether [`cells`] takes an array of this type.
pub(super) fn is_read(kind: &DataType) -> bool {
    use DataType::*;
    match kind {
        Dictionary(_, values) => is_read(values) && !matches!(**values, Dictionary(..)),
        Null | Boolean | Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView
        | FixedSizeBinary(16) => true,
        Float16 | Float32 | Float64 | Decimal32(..) | Decimal64(..) | Decimal128(..)
        | Duration(_) => true,
        _ => kind.is_integer(),
    }
}

pub(super) fn cells(array: &ArrayRef) -> Result<Box<dyn Cells>, Fault> {
    fn numbers<T: ArrowPrimitiveType>(
        array: &ArrayRef,
        cell: impl Fn(T::Native) -> Cell<'static> + Send + Sync + 'static,
    ) -> Box<dyn Cells> {
        Box::new(Numbers(array.as_primitive::<T>().clone(), cell))
    }
    let spelled = |spell: &dyn Fn(usize) -> Result<String, Fault>| {
        let mut texts = Texts::default();
        for row in (0..array.len()).filter(|&row| array.is_valid(row)) {
            texts.put(row, &spell(row)?);
        }
        Ok::<Box<dyn Cells>, Fault>(Box::new(texts))
    };
    let utf_8 = |bytes: &[u8]| {
        Ok(str::from_utf8(bytes).map_err(|_| "a column of bytes is not UTF-8")?.to_owned())
    };
    // A decimal is its number, so 7.00 is 7.
    let decimal = |text: String| {
        Ok(if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text
        })
    };
    Ok(match array.data_type() {
        DataType::Int8 => numbers::<Int8Type>(array, |it| Cell::Integer(it.into())),
        DataType::Int16 => numbers::<Int16Type>(array, |it| Cell::Integer(it.into())),
        DataType::Int32 => numbers::<Int32Type>(array, |it| Cell::Integer(it.into())),
        DataType::Int64 => numbers::<Int64Type>(array, |it| Cell::Integer(it.into())),
        DataType::UInt8 => numbers::<UInt8Type>(array, |it| Cell::Integer(it.into())),
        DataType::UInt16 => numbers::<UInt16Type>(array, |it| Cell::Integer(it.into())),
        DataType::UInt32 => numbers::<UInt32Type>(array, |it| Cell::Integer(it.into())),
        DataType::UInt64 => numbers::<UInt64Type>(array, |it| Cell::Integer(it.into())),
        DataType::Float16 => numbers::<Float16Type>(array, |it| Cell::Real(it.into())),
        // As it is printed, or 0.1 would be 0.10000000149.
        DataType::Float32 => numbers::<Float32Type>(array, |it| {
            Cell::Real(it.to_string().parse().unwrap_or(it.into()))
        }),
        DataType::Float64 => numbers::<Float64Type>(array, Cell::Real),
        DataType::Duration(TimeUnit::Second) => {
            numbers::<DurationSecondType>(array, |it| Cell::Real(it as f64))
        }
        DataType::Duration(TimeUnit::Millisecond) => {
            numbers::<DurationMillisecondType>(array, |it| Cell::Real(it as f64 / 1e3))
        }
        DataType::Duration(TimeUnit::Microsecond) => {
            numbers::<DurationMicrosecondType>(array, |it| Cell::Real(it as f64 / 1e6))
        }
        DataType::Duration(TimeUnit::Nanosecond) => {
            numbers::<DurationNanosecondType>(array, |it| Cell::Real(it as f64 / 1e9))
        }
        DataType::Utf8 => Box::new(array.as_string::<i32>().clone()),
        DataType::LargeUtf8 => Box::new(array.as_string::<i64>().clone()),
        DataType::Utf8View => Box::new(array.as_string_view().clone()),
        DataType::Boolean => spelled(&|row| Ok(array.as_boolean().value(row).to_string()))?,
        DataType::Binary => spelled(&|row| utf_8(array.as_binary::<i32>().value(row)))?,
        DataType::LargeBinary => spelled(&|row| utf_8(array.as_binary::<i64>().value(row)))?,
        DataType::BinaryView => spelled(&|row| utf_8(array.as_binary_view().value(row)))?,
        DataType::FixedSizeBinary(16) => {
            spelled(&|row| Ok(uuid(array.as_fixed_size_binary().value(row))))?
        }
        DataType::Decimal32(..) => {
            spelled(&|row| decimal(array.as_primitive::<Decimal32Type>().value_as_string(row)))?
        }
        DataType::Decimal64(..) => {
            spelled(&|row| decimal(array.as_primitive::<Decimal64Type>().value_as_string(row)))?
        }
        DataType::Decimal128(..) => {
            spelled(&|row| decimal(array.as_primitive::<Decimal128Type>().value_as_string(row)))?
        }
        DataType::Dictionary(..) if !array.as_any_dictionary().values().is_empty() => {
            let (coded, nulls) = (array.as_any_dictionary(), array.nulls().cloned());
            Box::new(Coded {
                codes: coded.normalized_keys(),
                nulls,
                values: cells(coded.values())?,
            })
        }
        _ => Box::new(Texts::default()),
    })
}

fn uuid(bytes: &[u8]) -> String {
    let digits = |range: std::ops::Range<usize>| {
        bytes[range].iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    [0..4, 4..6, 6..8, 8..10, 10..16].map(digits).join("-")
}

struct Numbers<T: ArrowPrimitiveType, F>(PrimitiveArray<T>, F);

impl<T: ArrowPrimitiveType, F: Fn(T::Native) -> Cell<'static> + Send + Sync> Cells
    for Numbers<T, F>
{
    #[inline(always)]
    fn get(&self, row: usize) -> Cell<'_> {
        if self.0.is_null(row) { Cell::Null } else { self.1(self.0.value(row)) }
    }

    fn small_numbers(&self) -> Option<Vec<u32>> {
        let small = |row| match self.get(row) {
            Cell::Integer(number) => u32::try_from(number).unwrap_or(u32::MAX),
            _ => u32::MAX,
        };
        Some((0..self.0.len()).map(small).collect())
    }

    fn token(&self, row: usize) -> Option<u128> {
        match self.get(row) {
            Cell::Integer(number) => Some(number as u64 as u128),
            Cell::Real(number) => Some(number.to_bits().into()),
            _ => Some(NULL_TOKEN),
        }
    }
}

impl<Offset: OffsetSizeTrait> Cells for GenericStringArray<Offset> {
    #[inline(always)]
    fn get(&self, row: usize) -> Cell<'_> {
        if self.is_null(row) { Cell::Null } else { Cell::Text(self.value(row)) }
    }
}

impl Cells for StringViewArray {
    #[inline(always)]
    fn get(&self, row: usize) -> Cell<'_> {
        if self.is_null(row) { Cell::Null } else { Cell::Text(self.value(row)) }
    }

    fn token(&self, row: usize) -> Option<u128> {
        Some(if self.is_null(row) { NULL_TOKEN } else { self.views()[row] })
    }
}

/// A dictionary.
struct Coded {
    codes: Vec<usize>,
    nulls: Option<arrow_buffer::NullBuffer>,
    values: Box<dyn Cells>,
}

impl Coded {
    fn code(&self, row: usize) -> Option<usize> {
        self.nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then(|| self.codes[row])
    }
}

impl Cells for Coded {
    fn get(&self, row: usize) -> Cell<'_> {
        self.code(row).map_or(Cell::Null, |code| self.values.get(code))
    }

    fn token(&self, row: usize) -> Option<u128> {
        Some(self.code(row).map_or(NULL_TOKEN, |code| code as u128))
    }
}
