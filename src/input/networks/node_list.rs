//! OverSim's `<nodelist>` of points in a plane.

use super::coordinates;
use super::format::{Format, Reading};
use super::options::{NetworkOptions, Setting};
use super::xml::{self, at, elements, number};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, limits};
use crate::network::Network;

pub(super) const FORMAT: Format = Format {
    description: "OverSim's <nodelist>",
    recognises: |head, _| head.xml_root().as_deref() == Some("nodelist"),
    read,
};

fn read(head: &Head<'_>, options: &NetworkOptions, _: &mut Notices) -> Result<Reading> {
    let text = head.file.text()?;
    limits::at_most(xml::count(text, "node"), limits::COORDINATE_HOSTS, "hosts")?;
    let document = xml::parse(text)?;
    let root = document.root_element();
    let mut points = Vec::new();
    for node in elements(root, "node") {
        let coordinates = elements(node, "coord")
            .map(number)
            .collect::<Result<Vec<f64>>>()?;
        let point = match coordinates.as_slice() {
            &[x, y] => coordinates::point(x, y, 0.0, options),
            _ => Err(InputError::new(
                format!("the node has {} coordinates", coordinates.len()),
                "use a file with two dimensions",
            )),
        };
        points.push(point.map_err(|error| at(node, error))?);
    }
    Ok(Reading::new(
        Network::from_points(points),
        "OverSim coordinates",
        Setting::OF_SCALE,
    ))
}
