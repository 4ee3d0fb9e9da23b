//! SVG, whose text stays text.

use tiny_skia::{Path, PathSegment};
use xmlwriter::{Indent, Options, XmlWriter};

use crate::report::chart::picture::{Align, Picture, Shape, Text};
use crate::report::chart::style::Colour;

impl Picture {
    pub(in crate::report) fn svg(&self) -> String {
        let mut svg = XmlWriter::new(Options {
            indent: Indent::None,
            ..Options::default()
        });
        let (width, height) = self.size;
        let in_print = |length: f64| format!("{}pt", short(length * self.width_pt / width));
        svg.start_element("svg");
        svg.write_attribute("class", "sim-chart");
        svg.write_attribute("xmlns", "http://www.w3.org/2000/svg");
        svg.write_attribute("width", &in_print(width));
        svg.write_attribute("height", &in_print(height));
        svg.write_attribute(
            "viewBox",
            &format!("0 0 {} {}", short(width), short(height)),
        );
        svg.write_attribute("font-family", "DejaVu Sans, Verdana, sans-serif");
        svg.write_attribute("stroke-linejoin", "round");
        svg.start_element("rect");
        svg.write_attribute("width", "100%");
        svg.write_attribute("height", "100%");
        svg.write_attribute("fill", "#ffffff");
        svg.end_element();
        for shape in &self.shapes {
            write_shape(&mut svg, shape);
            svg.end_element();
        }
        svg.end_document() + "\n"
    }
}

fn write_shape(svg: &mut XmlWriter, shape: &Shape) {
    match shape {
        Shape::Stroke {
            path,
            colour,
            width,
            dash,
        } => {
            start_path(svg, path);
            svg.write_attribute("fill", "none");
            svg.write_attribute("stroke", &hex(*colour));
            svg.write_attribute("stroke-width", &short(*width));
            if !dash.is_empty() {
                let lengths = Vec::from_iter(dash.iter().map(f32::to_string));
                svg.write_attribute("stroke-dasharray", &lengths.join(" "));
            }
        }
        Shape::Fill {
            path,
            colour,
            opacity,
        } => {
            start_path(svg, path);
            svg.write_attribute("fill", &hex(*colour));
            if *opacity < 1.0 {
                svg.write_attribute("fill-opacity", opacity);
            }
        }
        Shape::Text(text) => write_text(svg, text),
    }
}

fn write_text(svg: &mut XmlWriter, text: &Text) {
    let (x, y) = (short(text.anchor.0), short(text.anchor.1));
    svg.start_element("text");
    svg.write_attribute("x", &x);
    svg.write_attribute("y", &y);
    svg.write_attribute("font-size", &text.size);
    svg.write_attribute("fill", &hex(text.colour));
    let anchor = match text.align {
        Align::Left => "start",
        Align::Centre | Align::Upright => "middle",
        Align::Right => "end",
    };
    svg.write_attribute("text-anchor", anchor);
    if text.align == Align::Upright {
        svg.write_attribute("transform", &format!("rotate(-90 {x} {y})"));
    }
    // The writer escapes nothing but `<`.
    svg.write_text(&html_escape::encode_text(&text.text));
}

fn start_path(svg: &mut XmlWriter, path: &Path) {
    let at = |point: tiny_skia::Point| format!("{} {}", short(point.x), short(point.y));
    let steps = path.segments().map(|segment| match segment {
        PathSegment::MoveTo(end) => format!("M{}", at(end)),
        PathSegment::LineTo(end) => format!("L{}", at(end)),
        PathSegment::QuadTo(via, end) => format!("Q{} {}", at(via), at(end)),
        PathSegment::CubicTo(first, second, end) => {
            format!("C{} {} {}", at(first), at(second), at(end))
        }
        PathSegment::Close => "Z".to_owned(),
    });
    svg.start_element("path");
    svg.write_attribute("d", &steps.collect::<String>());
}

fn short(length: impl Into<f64>) -> f64 {
    (100.0 * length.into()).round() / 100.0
}

fn hex(Colour(red, green, blue): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
