//! A picture as a file. Plotters draws the PNG and the SVG.

mod bitmap;
mod pdf;
mod png;
mod svg;

use plotters::style::RGBColor;

use super::style::Colour;

/// The embedded font goes by this name, and an SVG viewer falls back along it.
const FONT_FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

fn rgb(Colour(red, green, blue): Colour) -> RGBColor {
    RGBColor(red, green, blue)
}
