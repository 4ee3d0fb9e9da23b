//! Lays a figure out: titles, then the legend clear of the data, then the panels.

use super::font::{fitted, text_width};
use super::picture::{Align, Picture};
use super::plot::{Plot, TEXT};
use super::style::MUTED;
use super::{Figure, INK, Layer, Mark, Point};

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 20.0;
const LEGEND_TOP: f64 = 80.0;
const LEGEND_LINE: f64 = 22.0;
const KEY_WIDTH: f64 = 30.0;

impl Figure {
    /// Each distinct label's layer, and where its entry starts.
    fn legend(&self) -> Vec<(&Layer, String, Point)> {
        let mut entries: Vec<(&Layer, String, Point)> = Vec::new();
        let mut at = (MARGIN, LEGEND_TOP);
        for layer in self
            .panels
            .iter()
            .flat_map(|panel| &panel.layers)
            .filter(|layer| !layer.label.is_empty())
        {
            if entries.iter().any(|entry| entry.0.label == layer.label) {
                continue;
            }
            let label = fitted(&layer.label, TEXT, WIDTH - 2.0 * MARGIN - KEY_WIDTH);
            let width = KEY_WIDTH + text_width(&label, TEXT);
            if at.0 + width > WIDTH - MARGIN {
                at = (MARGIN, at.1 + LEGEND_LINE);
            }
            entries.push((layer, label, at));
            at.0 += width + 24.0;
        }
        entries
    }

    fn rows(&self) -> usize {
        self.panels.len().div_ceil(self.columns).max(1)
    }

    fn panels_top(&self) -> f64 {
        self.legend()
            .last()
            .map_or(LEGEND_TOP - 14.0, |entry| entry.2.1 + 16.0)
    }

    pub(super) fn size(&self) -> (f64, f64) {
        (
            WIDTH,
            self.panels_top()
                + if self.rows() == 1 {
                    460.0
                } else {
                    290.0 * self.rows() as f64
                },
        )
    }

    pub(in crate::report) fn picture(&self) -> Picture {
        let (size, top) = (self.size(), self.panels_top());
        let mut picture = Picture {
            size,
            width_pt: 720.0,
            width_px: 1500,
            shapes: Vec::new(),
        };
        picture.text(
            &fitted(&self.title, 20.0, WIDTH - 2.0 * MARGIN),
            (MARGIN, 25.0),
            20.0,
            Align::Left,
            INK,
        );
        picture.text(
            &fitted(&self.subtitle, TEXT, WIDTH - 2.0 * MARGIN),
            (MARGIN, 52.0),
            TEXT,
            Align::Left,
            MUTED,
        );
        for (layer, label, at) in self.legend() {
            draw_key(&mut picture, layer, at);
            picture.text(&label, (at.0 + KEY_WIDTH, at.1), TEXT, Align::Left, INK);
        }
        let (width, height) = (
            (WIDTH - MARGIN) / self.columns as f64,
            (size.1 - top) / self.rows() as f64,
        );
        let plots: Vec<Plot<'_>> = self.panels.iter().map(Plot::new).collect();
        // The same gutter for all, so that panels above one another line up.
        let gutter = plots.iter().map(Plot::gutter).fold(0.0, f64::max);
        for (number, mut plot) in plots.into_iter().enumerate() {
            let corner = (
                MARGIN + width * (number % self.columns) as f64,
                top + height * (number / self.columns) as f64,
            );
            plot.place(corner, (width, height), gutter);
            plot.draw(&mut picture, corner.0);
        }
        picture
    }
}

fn draw_key(picture: &mut Picture, layer: &Layer, (x, y): Point) {
    let (colour, middle) = (layer.colour, (x + 12.0, y));
    match layer.mark {
        Mark::Line(_) | Mark::Segments(..) => picture.line(&[(x, y), (x + 24.0, y)], colour, 2.3),
        Mark::Curve(_) => {
            picture.line(&[(x, y), (x + 24.0, y)], colour, 2.0);
            picture.marker(middle, 3.7, colour.into())
        }
        Mark::Dots(_, radius) => picture.marker(middle, radius.max(3.0), colour.into()),
        Mark::Rug(_) | Mark::Rule(_) => {
            picture.line(&[(middle.0, y - 6.0), (middle.0, y + 6.0)], colour, 1.3)
        }
        Mark::Band(_) => picture.tint(
            &[
                (x, y - 6.0),
                (x + 24.0, y - 6.0),
                (x + 24.0, y + 6.0),
                (x, y + 6.0),
            ],
            colour,
        ),
        _ => picture.rectangle([(x + 5.0, y - 7.0), (x + 19.0, y + 7.0)], colour),
    }
}
