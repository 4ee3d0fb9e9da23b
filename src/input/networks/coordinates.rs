//! A table of positions: x and y, perhaps with heights, or latitude and longitude.

use super::format::{Format, Reading};
use super::options::{NetworkFormat, NetworkOptions, Setting};
use crate::input::head::Head;
use crate::input::hosts::distinct;
use crate::input::names::{TOTALS, plain_name};
use crate::input::table::{Row, Table, counts_from};
use crate::input::{InputError, Notices, Result, limits};
use crate::network::{Location, Network, Point};
use crate::units::MILLISECOND;

pub(super) const FORMAT: Format = Format {
    description: "a table of x and y, or of latitude and longitude",
    recognises,
    read,
};

const X: &[&str] = &["x", "xms"];
const Y: &[&str] = &["y", "yms"];
pub(super) const LATITUDE: &[&str] = &["latitude", "lat"];
pub(super) const LONGITUDE: &[&str] = &["longitude", "lon", "lng", "long"];
const HEIGHT: &[&str] = &["height", "heightms", "h"];
const LABEL: &[&str] = &["label", "name", "host", "city", "node", "id"];

struct Columns {
    label: Option<usize>,
    axes: [usize; 2],
    height: Option<usize>,
    geographic: bool,
    after_line: usize,
}

fn recognises(head: &Head<'_>, named: Option<NetworkFormat>) -> bool {
    head.table().is_some_and(|table| match named {
        None => is_likely(table) || has_a_row_for_each_id(table),
        Some(kind) => {
            kind == NetworkFormat::Coordinates && table.head().iter().any(|row| row.len() > 1)
        }
    })
}

pub(super) fn has_header(table: &Table) -> bool {
    [[X, Y], [LATITUDE, LONGITUDE]]
        .iter()
        .any(|names| table.header(names).is_some())
}

/// `id x y` in whole numbers looks like a list of pairs, but its second column is no id.
fn has_a_row_for_each_id(table: &Table) -> bool {
    let head = table.head();
    let ids: Vec<String> = head.iter().map(|row| table.name(row.cell(0))).collect();
    let is_named = ids.iter().all(|id| table.is_text(id)) && distinct(ids.clone()).is_ok();
    let could_be_id = |row: &Row| {
        table
            .parse(row.cell(1))
            .is_some_and(|x| (0.0..=table.line_count() as f64 + 1.0).contains(&x))
    };
    let is_numbered =
        (counts_from(0, &ids) || counts_from(1, &ids)) && !head.iter().all(could_be_id);
    let are_points = |width: usize| {
        head.len() > width + 1
            && head.iter().all(|row| {
                row.len() == width && row.cells().skip(1).all(|cell| table.parse(cell).is_some())
            })
    };
    (are_points(3) || are_points(4)) && (is_named || is_numbered)
}

fn is_likely(table: &Table) -> bool {
    let head = table.head();
    // A matrix may have hosts called x and y.
    let named = |header: &Row| {
        !head
            .iter()
            .any(|row| row.line > header.line && row.cell(0).eq_ignore_ascii_case("y"))
    };
    let fractional = |row: &Row| {
        table
            .parse(row.cell(1))
            .is_some_and(|value| value.fract() != 0.0 || value < 0.0)
    };
    let narrow = |width: usize| head.len() > width + 1 && head.iter().all(|row| row.len() == width);
    let is_numeric = |row: &Row| row.cells().all(|cell| !table.is_text(cell));
    table.header(&[X, Y]).is_some_and(named)
        || table.header(&[LATITUDE, LONGITUDE]).is_some()
        || head
            .iter()
            .all(|row| row.len() == 5 && row.cell(3).eq_ignore_ascii_case("h"))
        || (narrow(2) && head.iter().all(is_numeric))
        || ((narrow(3) || narrow(4))
            && !table.is_text(head[0].cell(1))
            && head.iter().any(fractional)
            && head
                .iter()
                .any(|row| row.cell(0) != "0" && !table.is_text(row.cell(1)))
            && table.line_count() > 6)
}

fn columns(table: &Table, notices: &mut Notices) -> Result<Columns> {
    for (names, geographic) in [([LATITUDE, LONGITUDE], true), ([X, Y], false)] {
        let Some(header) = table.header(&names) else {
            continue;
        };
        if let Some(column) = header.column(&["z"]) {
            return Err(header.error(
                column,
                "is a third dimension",
                "call it `height` if that is what it is; otherwise turn the points into a matrix",
            ));
        }
        // `id x y h height` names the literal h as well.
        let label = header.column(LABEL);
        let height = header.column(HEIGHT).filter(|_| !geographic);
        let axes = names.map(|names| header.column(names).unwrap_or(0));
        let unused = header.unused(axes.into_iter().chain(label).chain(height));
        notices.extend(unused.map(|names| format!("columns that are not used: {names}")));
        return Ok(Columns {
            label,
            axes,
            height,
            geographic,
            after_line: header.line,
        });
    }
    let first = table.first_row()?;
    let head = table.head();
    let ids = || head.iter().map(|row| table.name(row.cell(0)));
    let labelled = head.iter().all(|row| table.is_text(row.cell(0)))
        || counts_from(0, ids())
        || counts_from(1, ids());
    let (label, height) = match first.filled_len() {
        2 => (None, None),
        3 if labelled => (Some(0), None),
        3 if head.iter().any(|row| {
            table
                .parse(row.cell(0))
                .is_some_and(|value| value.fract() != 0.0 || value < 0.0)
        }) =>
        {
            (None, Some(2))
        }
        4 if labelled => (Some(0), Some(3)),
        5 if first.cell(3).eq_ignore_ascii_case("h") => (Some(0), Some(4)),
        _ => {
            let remedy = "add a header that names them: x and y, perhaps with height, or latitude and longitude, and perhaps label";
            return Err(
                InputError::new("cannot tell what the columns hold", remedy).at_line(first.line)
            );
        }
    };
    let x = usize::from(label.is_some());
    let is_whole = |cell: &str| {
        table
            .parse(cell)
            .is_some_and(|value| value.fract() == 0.0 && value >= 0.0)
    };
    if head.iter().all(|row| row.cells().skip(x).all(is_whole)) {
        notices.push("the rows of whole numbers are read as points, but may be an edge list or a log; a header such as x,y or from,to,delay settles it".to_owned());
    }
    Ok(Columns {
        label,
        axes: [x, x + 1],
        height,
        geographic: false,
        after_line: first.line - 1,
    })
}

fn read(head: &Head<'_>, options: &NetworkOptions, notices: &mut Notices) -> Result<Reading> {
    let table = &Table::new(head.file.text()?, notices)?;
    limits::at_most(table.line_count(), limits::COORDINATE_HOSTS, "hosts")?;
    let columns = columns(table, notices)?;
    let mut labels = Vec::new();
    let mut points = Vec::new();
    let mut places = Vec::new();
    let mut width = None;
    table.each_row(columns.after_line, |row| {
        if row.len() != *width.get_or_insert(row.len()) {
            return Err(InputError::new(
                "the row has other columns than the rows above",
                "give every row the same columns",
            )
            .at_line(row.line));
        }
        if let Some(column) = columns
            .label
            .filter(|&column| TOTALS.contains(&plain_name(row.cell(column)).as_str()))
        {
            return Err(row.error(
                column,
                "looks like a spreadsheet's row of totals",
                "remove the row, or give the host another label",
            ));
        }
        labels.extend(columns.label.map(|column| table.name(row.cell(column))));
        let [first, second] = [
            table.number(row, columns.axes[0])?,
            table.number(row, columns.axes[1])?,
        ];
        if columns.geographic {
            places.push(location(first, second).map_err(|error| error.at_line(row.line))?);
        } else {
            let height = columns
                .height
                .map_or(Ok(0.0), |column| table.number(row, column))?;
            points.push(
                point(first, second, height, options).map_err(|error| error.at_line(row.line))?,
            );
        }
        Ok(())
    })?;
    let (network, format) = match (columns.geographic, columns.height) {
        (true, _) => (Network::from_locations(places), "latitudes and longitudes"),
        (false, None) => (Network::from_points(points), "coordinates"),
        (false, Some(_)) => (Network::from_points(points), "coordinates with heights"),
    };
    let heeds = if columns.geographic {
        &[]
    } else {
        Setting::OF_SCALE
    };
    Ok(Reading::new(
        network.with_labels(distinct(labels)?),
        format,
        heeds,
    ))
}

pub(super) fn point(x: f64, y: f64, height: f64, options: &NetworkOptions) -> Result<Point> {
    let reach = limits::COORDINATE_MS;
    if height < 0.0 {
        return Err(InputError::new(
            format!("the height {height} is negative"),
            "a height is the delay of an access link: zero or more",
        ));
    }
    if ![x, y, height]
        .iter()
        .all(|value| (value * options.scale()).abs() <= reach)
    {
        return Err(InputError::new(
            format!("the point lies more than {reach} ms from the origin"),
            "check `unit` (--unit)",
        ));
    }
    let [x, y, height] = [x, y, height].map(|value| value * options.scale() * MILLISECOND as f64);
    Ok(Point { x, y, height })
}

pub(super) fn location(latitude: f64, longitude: f64) -> Result<Location> {
    if latitude.abs() <= 90.0 && longitude.abs() <= 360.0 {
        return Ok(Location::from_degrees(latitude, longitude));
    }
    Err(InputError::new(
        format!("latitude {latitude}, longitude {longitude} is not on the earth"),
        "give degrees, and check that the two are not swapped",
    ))
}
