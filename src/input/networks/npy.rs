//! A square matrix as NumPy's `save` writes it.

use npyz::{DType, Deserialize, NpyFile, NpyHeader, Order, TypeChar};

use super::format::{Format, Reading};
use super::options::{NetworkOptions, Setting};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, limits};

pub(super) const FORMAT: Format = Format {
    description: "NumPy's .npy",
    recognises: |head, _| head.file.first_bytes().starts_with(b"\x93NUMPY"),
    read,
};

const REMEDY: &str =
    "save one square array of plain numbers, as in numpy.save(file, delays.astype(float))";

fn read(head: &Head<'_>, options: &NetworkOptions, _: &mut Notices) -> Result<Reading> {
    let header = header(head.file.first_bytes())?;
    let hosts = match *header.shape() {
        [rows, columns] if rows == columns => rows as usize,
        ref shape => {
            return Err(InputError::new(
                format!("the array has the shape {shape:?}, and is no square matrix"),
                REMEDY,
            ));
        }
    };
    limits::at_most(hosts, limits::TABLE_HOSTS, "hosts in the matrix")?;
    let values = values(NpyFile::new(head.file.bytes()?).map_err(damaged)?)?;
    let network = options.measured_values(hosts, |from, to| match header.order() {
        Order::C => values[from * hosts + to],
        Order::Fortran => values[to * hosts + from],
    })?;
    Ok(Reading::new(network, "NumPy matrix", Setting::OF_MATRIX))
}

fn damaged(reason: impl std::fmt::Display) -> InputError {
    let reason = reason.to_string();
    let reason = reason.lines().next().unwrap_or_default();
    InputError::new(
        format!("the .npy file is damaged or cut short: {reason}"),
        "check that it was saved whole",
    )
}

/// The parser recurses, and trusts the header's length and the product of the shape.
fn header(bytes: &[u8]) -> Result<NpyHeader> {
    let text = match *bytes {
        [_, _, _, _, _, _, 1, _, low, high, ref rest @ ..]
        | [_, _, _, _, _, _, 2 | 3, _, low, high, 0, 0, ref rest @ ..] => {
            rest.get(..usize::from(u16::from_le_bytes([low, high])))
        }
        _ => None,
    };
    let text = String::from_utf8_lossy(text.ok_or_else(|| damaged("its header is not whole"))?);
    // One for the dictionary and one for the shape.
    if text.matches(['{', '(', '[']).count() > 2 {
        return Err(InputError::new(
            "the array holds records with fields",
            REMEDY,
        ));
    }
    let shape = text.split(['(', ')']).nth(1).unwrap_or_default();
    let extents = shape
        .split(',')
        .map(str::trim)
        .filter(|extent| !extent.is_empty());
    let cells = extents
        .map(|extent| extent.parse::<u64>().ok())
        .try_fold(1_u64, |cells, extent| cells.checked_mul(extent?.max(1)));
    cells.ok_or_else(|| damaged("its shape is impossible"))?;
    NpyHeader::from_reader(bytes).map_err(damaged)
}

fn values(file: NpyFile<&[u8]>) -> Result<Vec<f64>> {
    fn all<T: Deserialize>(file: NpyFile<&[u8]>, convert: fn(T) -> f64) -> Result<Vec<f64>> {
        file.data()
            .map_err(damaged)?
            .map(|value| value.map(convert).map_err(damaged))
            .collect()
    }
    let unread = InputError::new(
        format!("the array's type {} is not read", file.dtype().descr()),
        REMEDY,
    );
    let DType::Plain(kind) = file.dtype() else {
        return Err(unread);
    };
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => all::<f64>(file, f64::from),
        (TypeChar::Float, 4) => all::<f32>(file, f64::from),
        (TypeChar::Int, 8) => all(file, |value: i64| value as f64),
        (TypeChar::Int, 4) => all::<i32>(file, f64::from),
        (TypeChar::Int, 2) => all::<i16>(file, f64::from),
        (TypeChar::Int, 1) => all::<i8>(file, f64::from),
        (TypeChar::Uint, 8) => all(file, |value: u64| value as f64),
        (TypeChar::Uint, 4) => all::<u32>(file, f64::from),
        (TypeChar::Uint, 2) => all::<u16>(file, f64::from),
        (TypeChar::Uint, 1) => all::<u8>(file, f64::from),
        _ => Err(unread),
    }
}
