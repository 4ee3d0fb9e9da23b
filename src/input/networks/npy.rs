//! A square matrix as NumPy's `save` writes it.

use super::format::{Format, Reading};
use super::options::{NetworkOptions, Setting};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, limits, quoted};

pub(super) const FORMAT: Format = Format {
    description: "NumPy's .npy",
    recognises: |head, _| head.file.first_bytes().starts_with(MAGIC),
    read,
};

const MAGIC: &[u8] = b"\x93NUMPY";
const REMEDY: &str =
    "save one square array of plain numbers, as in numpy.save(file, delays.astype(float))";

fn read(head: &Head<'_>, options: &NetworkOptions, _: &mut Notices) -> Result<Reading> {
    let header = Header::of(head.file.first_bytes())?;
    let hosts = match *header.shape {
        [rows, columns] if rows == columns => rows,
        ref shape => {
            return Err(InputError::new(
                format!("the array has the shape {shape:?}, and is no square matrix"),
                REMEDY,
            ));
        }
    };
    limits::at_most(hosts, limits::TABLE_HOSTS, "hosts in the matrix")?;
    let size = header.data_type.size;
    let cells = head.file.bytes()?.get(header.length..);
    let cells = cells
        .filter(|cells| cells.len() >= hosts * hosts * size)
        .ok_or_else(|| damaged("it has fewer numbers than its shape needs"))?;
    let network = options.measured_values(hosts, |from, to| {
        let cell = if header.is_fortran_order {
            to * hosts + from
        } else {
            from * hosts + to
        };
        header.data_type.number(&cells[cell * size..][..size])
    })?;
    Ok(Reading::new(network, "NumPy matrix", Setting::OF_MATRIX))
}

fn damaged(reason: &str) -> InputError {
    InputError::new(
        format!("the .npy file is damaged or cut short: {reason}"),
        "check that it was saved whole",
    )
}

/// A Python dictionary such as `{'descr': '<f8', 'fortran_order': False, 'shape': (3, 3), }`.
struct Header {
    data_type: DataType,
    is_fortran_order: bool,
    shape: Vec<usize>,
    /// The bytes of the file before its first number.
    length: usize,
}

impl Header {
    fn of(bytes: &[u8]) -> Result<Self> {
        // The version, 1 to 3, decides whether the dictionary's length takes two bytes or four.
        let (length, rest) = match bytes[MAGIC.len()..] {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return Err(damaged("its version is not 1, 2 or 3")),
        };
        let (text, cells) = rest
            .split_at_checked(length as usize)
            .ok_or_else(|| damaged("its header is not whole"))?;
        let text = String::from_utf8_lossy(text).replace('"', "'");
        let text: String = text.split_whitespace().collect();
        let from_value = |key: &str| match text.split_once(&format!("'{key}':")) {
            Some((_, rest)) => Ok(rest),
            None => Err(damaged(&format!("its header has no `{key}`"))),
        };
        let Some(name) = from_value("descr")?.strip_prefix('\'') else {
            return Err(InputError::new(
                "the array holds records with fields",
                REMEDY,
            ));
        };
        let is_fortran_order = match from_value("fortran_order")?.split([',', '}']).next() {
            Some("True") => true,
            Some("False") => false,
            _ => return Err(damaged("its order is neither C's nor Fortran's")),
        };
        Ok(Self {
            data_type: DataType::called(name.split('\'').next().unwrap_or_default())?,
            is_fortran_order,
            shape: shape(from_value("shape")?).ok_or_else(|| damaged("its shape is impossible"))?,
            length: bytes.len() - cells.len(),
        })
    }
}

/// The tuple that the text starts with. Python 2 wrote `3L` for 3.
fn shape(text: &str) -> Option<Vec<usize>> {
    let (extents, _) = text.strip_prefix(['(', '['])?.split_once([')', ']'])?;
    extents
        .split_terminator(',')
        .map(|extent| extent.trim_end_matches('L').parse().ok())
        .collect()
}

struct DataType {
    is_big_endian: bool,
    /// The size of one number in bytes.
    size: usize,
    from_bits: fn(u64) -> f64,
}

impl DataType {
    /// From a name such as `<f8`: the byte order, the kind of number and its size.
    fn called(name: &str) -> Result<Self> {
        let unread = || {
            let problem = format!("the array's type {} is not read", quoted(name));
            InputError::new(problem, REMEDY)
        };
        let (&[order @ (b'<' | b'>'), kind, size] | &[order @ b'|', kind, size @ b'1']) =
            name.as_bytes()
        else {
            return Err(unread());
        };
        let from_bits: fn(u64) -> f64 = match &[kind, size] {
            b"f8" => f64::from_bits,
            b"f4" => |bits| f64::from(f32::from_bits(bits as u32)),
            b"i8" => |bits| bits as i64 as f64,
            b"i4" => |bits| f64::from(bits as i32),
            b"i2" => |bits| f64::from(bits as i16),
            b"i1" => |bits| f64::from(bits as i8),
            b"u8" | b"u4" | b"u2" | b"u1" => |bits| bits as f64,
            _ => return Err(unread()),
        };
        Ok(Self {
            is_big_endian: order == b'>',
            size: usize::from(size - b'0'),
            from_bits,
        })
    }

    fn number(&self, bytes: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        (self.from_bits)(if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        })
    }
}
