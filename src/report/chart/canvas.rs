//! Shapes and text in the figure's own units, on either of plotters' backends.

use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Colour, Point};
use crate::report::printable;

/// Backend pixels for each unit. A PNG is then scaled down by half, which smooths its lines.
pub(super) const OVERSAMPLING: f64 = 3.0;

/// The embedded font goes by this name, and an SVG viewer falls back along it.
pub(super) const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upwards.
    Upright,
}

pub(super) struct Canvas<B: DrawingBackend> {
    pub area: DrawingArea<B, Shift>,
    pub is_vector: bool,
}

fn pixel((x, y): Point) -> (i32, i32) {
    (
        (x * OVERSAMPLING).round() as i32,
        (y * OVERSAMPLING).round() as i32,
    )
}

fn font(size: f64) -> FontDesc<'static> {
    (FONT, size * OVERSAMPLING).into_font()
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    font(size)
        .box_size(text)
        .map_or(0.0, |(width, _)| f64::from(width) / OVERSAMPLING)
}

/// The text, cut short with an ellipsis if it is wider than `room`.
pub(super) fn fitted(text: &str, size: f64, room: f64) -> String {
    let mut text: String = printable(text).chars().take(300).collect();
    if text_width(&text, size) > room {
        while text.pop().is_some() && text_width(&text, size) + size > room {}
        text.push('…');
    }
    text
}

impl<B: DrawingBackend> Canvas<B> {
    fn done<E: std::error::Error + Send + Sync>(
        result: Result<(), DrawingAreaErrorKind<E>>,
    ) -> io::Result<()> {
        result.map_err(|error| io::Error::other(format!("cannot draw a chart: {error}")))
    }

    pub(super) fn line(&self, points: &[Point], colour: Colour, width: f64) -> io::Result<()> {
        let style = colour.stroke_width((width * OVERSAMPLING).round().max(1.0) as u32);
        let mut pixels: Vec<(i32, i32)> = points.iter().copied().map(pixel).collect();
        pixels.dedup();
        if self.is_vector {
            return Self::done(self.area.draw(&PathElement::new(pixels, style)));
        }
        // The bitmap backend would draw spikes at a thick line's sharp corners.
        for pair in pixels.windows(2) {
            Self::done(self.area.draw(&PathElement::new(pair, style)))?;
        }
        let mut corners = pixels.iter().skip(1).take(pixels.len().saturating_sub(2));
        corners.try_for_each(|&corner| {
            Self::done(self.area.draw(&Circle::new(
                corner,
                style.stroke_width / 2,
                colour.filled(),
            )))
        })
    }

    pub(super) fn dashed_upright(
        &self,
        x: f64,
        top: f64,
        bottom: f64,
        colour: Colour,
    ) -> io::Result<()> {
        let mut starts = (0..)
            .map(|dash| top + 9.0 * f64::from(dash))
            .take_while(|&start| start < bottom);
        starts.try_for_each(|start| {
            self.line(&[(x, start), (x, (start + 5.0).min(bottom))], colour, 1.3)
        })
    }

    pub(super) fn dot(&self, at: Point, radius: f64, colour: Colour) -> io::Result<()> {
        Self::done(self.area.draw(&Circle::new(
            pixel(at),
            (radius * OVERSAMPLING) as i32,
            colour.filled(),
        )))
    }

    pub(super) fn rectangle(&self, [a, b]: [Point; 2], colour: Colour) -> io::Result<()> {
        let corners = [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))];
        Self::done(
            self.area
                .draw(&Rectangle::new(corners.map(pixel), colour.filled())),
        )
    }

    pub(super) fn tint(
        &self,
        outline: impl Iterator<Item = Point>,
        colour: Colour,
    ) -> io::Result<()> {
        Self::done(self.area.draw(&Polygon::new(
            outline.map(pixel).collect::<Vec<_>>(),
            colour.mix(0.18).filled(),
        )))
    }

    /// `at` is level with the middle of the text.
    pub(super) fn text(
        &self,
        text: &str,
        at: Point,
        size: f64,
        align: Align,
        colour: Colour,
    ) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let (anchor, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Center, FontTransform::Rotate270),
        };
        // The bitmap backend centres the em square, and so sets text a little high.
        let drop = if self.is_vector { 0.0 } else { 0.14 * size };
        let at = if matches!(align, Align::Upright) {
            (at.0 + drop, at.1)
        } else {
            (at.0, at.1 + drop)
        };
        let style = font(size)
            .transform(turn)
            .color(&colour)
            .pos(Pos::new(anchor, VPos::Center));
        Self::done(self.area.draw_text(&printable(text), &style, pixel(at)))
    }
}
