//! What a chart shows, apart from how it is drawn.

mod font;
mod formats;
mod layout;
mod picture;
mod plot;
mod scale;
mod style;

use crate::experiment::Estimate;
pub(super) use picture::Point;
pub(super) use scale::{Axis, Spacing};
pub(super) use style::{BLUE, Colour, GREEN, GREY, INK, ORANGE, VERMILION};

pub(super) const PALETTE: [Colour; 8] = [
    VERMILION,
    BLUE,
    GREEN,
    ORANGE,
    Colour(204, 121, 167),
    Colour(86, 180, 233),
    INK,
    GREY,
];

pub(super) struct Figure {
    pub title: String,
    pub subtitle: String,
    pub panels: Vec<Panel>,
    /// Panels side by side; the rest go in further rows.
    pub columns: usize,
}

pub(super) struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Bottom first.
    pub layers: Vec<Layer>,
}

pub(super) struct Layer {
    pub mark: Mark,
    pub colour: Colour,
    /// Its entry in the legend, which the panels share; empty for none.
    pub label: String,
}

/// Points that an axis cannot show, such as NaN or zero on a log axis, are left out.
pub(super) enum Mark {
    Line(Vec<Point>),
    /// A line with a dot at each point.
    Curve(Vec<Point>),
    /// With their radius.
    Dots(Vec<Point>, f64),
    /// With their width.
    Segments(Vec<[Point; 2]>, f64),
    /// A tint over x from a low to a high y.
    Band(Vec<(f64, f64, f64)>),
    /// By opposite corners.
    Boxes(Vec<[Point; 2]>),
    /// Short strokes at these x along the foot of the panel.
    Rug(Vec<f64>),
    /// A dashed upright line.
    Rule(f64),
    /// Beside their points, where there is room.
    Notes(Vec<(Point, String)>),
    /// Centred on their points.
    Values(Vec<(Point, String)>),
}

impl Mark {
    pub(super) fn with(self, colour: Colour, label: impl Into<String>) -> Layer {
        Layer {
            mark: self,
            colour,
            label: label.into(),
        }
    }

    fn points(&self) -> Vec<Point> {
        match self {
            Self::Line(points) | Self::Curve(points) | Self::Dots(points, _) => points.clone(),
            Self::Segments(pairs, _) | Self::Boxes(pairs) => pairs.concat(),
            Self::Band(band) => band
                .iter()
                .flat_map(|&(x, low, high)| [(x, low), (x, high)])
                .collect(),
            Self::Rule(x) => vec![(*x, f64::NAN)],
            Self::Rug(_) | Self::Notes(_) | Self::Values(_) => Vec::new(),
        }
    }
}

/// Means along x, over the tint of their intervals.
pub(super) fn curve_with_band(
    points: &[(f64, Estimate)],
    colour: Colour,
    label: impl Into<String>,
) -> [Layer; 2] {
    [
        Mark::Band(
            points
                .iter()
                .map(|&(x, y)| (x, y.low(), y.high()))
                .collect(),
        )
        .with(colour, ""),
        Mark::Curve(points.iter().map(|&(x, y)| (x, y.mean)).collect()).with(colour, label),
    ]
}

impl Figure {
    /// With its panels side by side.
    pub(super) fn new(
        title: impl Into<String>,
        subtitle: impl Into<String>,
        panels: Vec<Panel>,
    ) -> Self {
        Self {
            title: title.into(),
            subtitle: subtitle.into(),
            columns: panels.len().clamp(1, 2),
            panels,
        }
    }
}

impl Panel {
    pub(super) fn new(x: Axis, y: Axis, layers: Vec<Layer>) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            layers,
        }
    }

    pub(super) fn titled(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn awkward_data_still_gives_a_picture_and_labels_stay_text() {
        let awkward = [
            vec![],
            vec![(0.0, 0.0)],
            vec![(f64::NAN, 1.0), (f64::INFINITY, -1.0)],
            vec![(1e-300, 1e300), (1e300, 1e-300)],
            vec![(1e17, 5.0), (1e17 + 16.0, 5.0)],
        ];
        for points in awkward {
            let panel = |spacing: Spacing| {
                Panel::new(
                    Axis::new("x", spacing.clone()),
                    Axis::new("y", spacing),
                    vec![Mark::Curve(points.clone()).with(BLUE, "<b>&\u{1}")],
                )
            };
            let figure = Figure::new("t", "", vec![panel(Spacing::Linear), panel(Spacing::Log)]);
            let svg = figure.picture().svg();
            let document = roxmltree::Document::parse(&svg).unwrap();
            assert!(
                document
                    .descendants()
                    .any(|node| node.text().is_some_and(|text| text.trim() == "<b>&"))
            );
            assert!(figure.picture().png().unwrap().starts_with(b"\x89PNG"));
        }
    }
}
