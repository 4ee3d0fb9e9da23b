//! OverSim's `<nodelist>` of points in a plane.

use roxmltree::Node;

use super::coordinates;
use super::options::NetworkOptions;
use super::xml::{at, elements, number};
use crate::input::{InputError, Result, limits};
use crate::network::Network;

pub(super) fn read(root: Node<'_, '_>, options: &NetworkOptions) -> Result<Network> {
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
    limits::at_most(points.len(), limits::COORDINATE_HOSTS, "hosts")?;
    Ok(Network::from_points(points))
}
