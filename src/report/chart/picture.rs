//! A chart as a list of shapes, from which every format is written. The origin is at the top left.

use tiny_skia::{Path, PathBuilder};

use super::font::{is_garbled, text_width};
use super::style::{Colour, Dash, Marker, SOLID, Style, Symbol, WHITE};
use crate::report::printable;

pub(in crate::report) type Point = (f64, f64);

const OPAQUE: f32 = 1.0;
pub(super) const TINT_OPACITY: f32 = 0.18;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upwards.
    Upright,
}

pub(super) struct Text {
    pub text: String,
    /// On the baseline.
    pub anchor: Point,
    pub size: f64,
    pub align: Align,
    pub colour: Colour,
}

impl Text {
    /// Where its baseline begins.
    pub(super) fn start(&self) -> Point {
        let ((x, y), width) = (self.anchor, text_width(&self.text, self.size));
        match self.align {
            Align::Left => (x, y),
            Align::Centre => (x - width / 2.0, y),
            Align::Right => (x - width, y),
            Align::Upright => (x, y + width / 2.0),
        }
    }
}

pub(super) enum Shape {
    /// With flat ends and round corners.
    Stroke {
        path: Path,
        colour: Colour,
        width: f32,
        dash: Dash,
    },
    Fill {
        path: Path,
        colour: Colour,
        opacity: f32,
    },
    Text(Text),
}

#[derive(Default)]
pub(in crate::report) struct Picture {
    pub(super) size: Point,
    /// The width in print.
    pub(super) width_pt: f64,
    pub(super) width_px: u32,
    /// Bottom first.
    pub(super) shapes: Vec<Shape>,
}

impl Picture {
    /// The first text that comes out wrong in a PNG or a PDF.
    pub(in crate::report) fn garbled_text(&self) -> Option<&str> {
        self.texts()
            .map(|text| text.text.as_str())
            .find(|text| is_garbled(text))
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes.iter().filter_map(|shape| match shape {
            Shape::Text(text) => Some(text),
            _ => None,
        })
    }

    fn stroke(&mut self, path: PathBuilder, colour: Colour, width: f64, dash: Dash) {
        self.shapes.extend(path.finish().map(|path| Shape::Stroke {
            path,
            colour,
            width: width as f32,
            dash,
        }));
    }

    fn fill(&mut self, path: PathBuilder, colour: Colour, opacity: f32) {
        self.shapes.extend(path.finish().map(|path| Shape::Fill {
            path,
            colour,
            opacity,
        }));
    }

    pub(super) fn line(&mut self, points: &[Point], style: impl Into<Style>, width: f64) {
        let style = style.into();
        self.stroke(through(points), style.colour, width, style.dash);
    }

    pub(super) fn rectangle(&mut self, [a, b]: [Point; 2], colour: Colour) {
        self.fill(polygon(&[a, (b.0, a.1), b, (a.0, b.1)]), colour, OPAQUE);
    }

    pub(super) fn tint(&mut self, outline: &[Point], colour: Colour) {
        self.fill(polygon(outline), colour, TINT_OPACITY);
    }

    /// It covers about as much as a disc of this radius.
    pub(super) fn marker(&mut self, (x, y): Point, radius: f64, style: Style) {
        let colour = style.colour;
        match style.marker {
            Marker::Filled(symbol) => self.fill(outline(symbol, (x, y), radius), colour, OPAQUE),
            Marker::Open(symbol) => {
                let outline = outline(symbol, (x, y), 0.9 * radius);
                self.fill(outline.clone(), WHITE, OPAQUE);
                self.stroke(outline, colour, 0.35 * radius, SOLID);
            }
            Marker::Cross => {
                for rise in [radius, -radius] {
                    let ends = [(x - radius, y - rise), (x + radius, y + rise)];
                    self.line(&ends, colour, 0.55 * radius);
                }
            }
            Marker::Ring => {
                self.stroke(outline(Symbol::Circle, (x, y), radius), colour, 1.3, SOLID)
            }
        }
    }

    /// The point is level with the middle of the text.
    pub(super) fn text(&mut self, text: &str, at: Point, size: f64, align: Align, colour: Colour) {
        if text.is_empty() {
            return;
        }
        let drop = 0.35 * size;
        self.shapes.push(Shape::Text(Text {
            text: printable(text),
            anchor: match align {
                Align::Upright => (at.0 + drop, at.1),
                _ => (at.0, at.1 + drop),
            },
            size,
            align,
            colour,
        }));
    }
}

/// Leaves out the points within a level stretch, which most of a trace is.
fn through(points: &[Point]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (number, &(x, y)) in points.iter().enumerate() {
        if number == 0 {
            path.move_to(x as f32, y as f32);
            continue;
        }
        let last = points[number - 1];
        let is_passed = points
            .get(number + 1)
            .is_some_and(|next| last.1 == y && next.1 == y && (x - last.0) * (next.0 - x) > 0.0);
        if !is_passed {
            path.line_to(x as f32, y as f32);
        }
    }
    path
}

fn polygon(corners: &[Point]) -> PathBuilder {
    let mut path = through(corners);
    path.close();
    path
}

fn outline(symbol: Symbol, (x, y): Point, radius: f64) -> PathBuilder {
    let corners: &[Point] = match symbol {
        Symbol::Circle => {
            let mut path = PathBuilder::new();
            path.push_circle(x as f32, y as f32, radius as f32);
            return path;
        }
        Symbol::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
        Symbol::Triangle => &[(0.0, -1.4), (1.25, 0.8), (-1.25, 0.8)],
        Symbol::Diamond => &[(0.0, -1.35), (1.15, 0.0), (0.0, 1.35), (-1.15, 0.0)],
        Symbol::Nabla => &[(0.0, 1.4), (1.25, -0.8), (-1.25, -0.8)],
    };
    let placed = |corner: &Point| (x + radius * corner.0, y + radius * corner.1);
    polygon(&Vec::from_iter(corners.iter().map(placed)))
}
