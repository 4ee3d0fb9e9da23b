//! Draws one panel.

use super::font::{fitted, text_width};
use super::picture::{Align, Picture};
use super::scale::Scale;
use super::style::{DASHED, MUTED};
use super::{Colour, INK, Layer, Mark, Panel, Point, Spacing};

pub(super) const TEXT: f64 = 13.5;
const SMALL_TEXT: f64 = 12.0;
const GRID: Colour = Colour(230, 230, 230);

/// A panel with its scales and its place.
pub(super) struct Plot<'a> {
    panel: &'a Panel,
    x: Scale,
    y: Scale,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

const MOST_TICK_WIDTH: f64 = 170.0;

impl<'a> Plot<'a> {
    pub(super) fn new(panel: &'a Panel) -> Self {
        let points: Vec<Point> = panel
            .layers
            .iter()
            .flat_map(|layer| layer.mark.points())
            .collect();
        let (x, y) = (
            Scale::fit(&panel.x, points.iter().map(|point| point.0)),
            Scale::fit(&panel.y, points.iter().map(|point| point.1)),
        );
        Self {
            panel,
            x,
            y,
            left: 0.0,
            right: 0.0,
            top: 0.0,
            bottom: 0.0,
        }
    }

    pub(super) fn gutter(&self) -> f64 {
        let widest = self
            .y
            .ticks
            .iter()
            .map(|tick| text_width(&tick.1, SMALL_TEXT))
            .fold(0.0, f64::max);
        widest.min(MOST_TICK_WIDTH)
            + if self.panel.y.label.is_empty() {
                10.0
            } else {
                34.0
            }
    }

    pub(super) fn place(&mut self, corner: Point, (width, height): Point, gutter: f64) {
        (self.left, self.right) = (corner.0 + gutter, corner.0 + width - 26.0);
        (self.top, self.bottom) = (
            corner.1
                + if self.panel.title.is_empty() {
                    10.0
                } else {
                    32.0
                },
            corner.1 + height - 56.0,
        );
    }

    fn x_at(&self, x: f64) -> Option<f64> {
        Some(self.left + (self.right - self.left) * self.x.share(x)?.clamp(0.0, 1.0))
    }

    fn y_at(&self, y: f64) -> Option<f64> {
        Some(self.bottom - (self.bottom - self.top) * self.y.share(y)?.clamp(0.0, 1.0))
    }

    fn at(&self, (x, y): Point) -> Option<Point> {
        self.x_at(x).zip(self.y_at(y))
    }

    pub(super) fn draw(&self, picture: &mut Picture, edge: f64) {
        let (panel, room) = (self.panel, self.right - self.left);
        let middle = (
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        );
        picture.text(
            &fitted(&panel.title, TEXT, room + 20.0),
            (self.left, self.top - 15.0),
            TEXT,
            Align::Left,
            INK,
        );
        picture.text(
            &fitted(&panel.x.label, TEXT, room),
            (middle.0, self.bottom + 38.0),
            TEXT,
            Align::Centre,
            INK,
        );
        picture.text(
            &fitted(&panel.y.label, TEXT, self.bottom - self.top + 40.0),
            (edge + 7.0, middle.1),
            TEXT,
            Align::Upright,
            INK,
        );
        self.draw_ticks(picture);
        let mut notes = Vec::new();
        for layer in &panel.layers {
            self.draw_layer(picture, layer, &mut notes);
        }
        if panel
            .layers
            .iter()
            .all(|layer| matches!(layer.mark, Mark::Rule(_)) || layer.mark.points().is_empty())
        {
            picture.text("None in this run", middle, 20.0, Align::Centre, MUTED);
        }
        if panel.y.spacing != Spacing::Bare {
            picture.line(
                &[(self.left, self.top), (self.left, self.bottom)],
                MUTED,
                1.0,
            );
        }
        picture.line(
            &[(self.left, self.bottom), (self.right, self.bottom)],
            MUTED,
            1.0,
        )
    }

    /// A tick whose text would touch the last one's goes without.
    fn draw_ticks(&self, picture: &mut Picture) {
        let mut taken = f64::NEG_INFINITY;
        for (x, text) in self.x.ticks.iter().filter_map(|(x, text)| {
            Some((self.x_at(*x)?, fitted(text, SMALL_TEXT, MOST_TICK_WIDTH)))
        }) {
            let half = text_width(&text, SMALL_TEXT) / 2.0;
            if x - half > taken + 6.0 {
                picture.line(&[(x, self.top), (x, self.bottom + 4.0)], GRID, 0.7);
                picture.text(
                    &text,
                    (x, self.bottom + 15.0),
                    SMALL_TEXT,
                    Align::Centre,
                    MUTED,
                );
                taken = x + half;
            }
        }
        let mut taken = f64::INFINITY;
        for (y, text) in self
            .y
            .ticks
            .iter()
            .filter_map(|(y, text)| Some((self.y_at(*y)?, text)))
        {
            if (y - taken).abs() > SMALL_TEXT {
                picture.line(&[(self.left - 4.0, y), (self.right, y)], GRID, 0.7);
                picture.text(
                    &fitted(text, SMALL_TEXT, MOST_TICK_WIDTH),
                    (self.left - 8.0, y),
                    SMALL_TEXT,
                    Align::Right,
                    MUTED,
                );
                taken = y;
            }
        }
    }

    /// `notes` holds the middle and the width of each note so far.
    fn draw_layer(&self, picture: &mut Picture, layer: &Layer, notes: &mut Vec<(Point, f64)>) {
        let colour = layer.colour;
        let placed = |points: &[Point]| -> Vec<Point> {
            points.iter().filter_map(|&point| self.at(point)).collect()
        };
        let paired = |pairs: &[[Point; 2]]| -> Vec<[Point; 2]> {
            pairs
                .iter()
                .filter_map(|&[a, b]| Some([self.at(a)?, self.at(b)?]))
                .collect()
        };
        match &layer.mark {
            Mark::Line(points) => picture.line(&placed(points), colour, 1.4),
            Mark::Curve(points) => {
                // A missing point breaks the line, lest it look interpolated.
                points
                    .split(|&point| self.at(point).is_none())
                    .for_each(|piece| picture.line(&placed(piece), colour, 2.0));
                placed(points).into_iter().for_each(|at| {
                    picture.marker(at, if points.len() > 40 { 1.5 } else { 3.7 }, colour.into())
                })
            }
            Mark::Dots(points, radius) => placed(points)
                .into_iter()
                .for_each(|at| picture.marker(at, *radius, colour.into())),
            Mark::Segments(pairs, width) => paired(pairs)
                .iter()
                .for_each(|pair| picture.line(pair, colour, *width)),
            Mark::Boxes(pairs) => paired(pairs)
                .into_iter()
                .for_each(|corners| picture.rectangle(corners, colour)),
            Mark::Band(band) => band
                .split(|&(x, _, high)| self.at((x, high)).is_none())
                .filter(|piece| piece.len() > 1)
                .for_each(|piece| {
                    let lower = piece.iter().rev().filter_map(|&(x, low, _)| {
                        Some((self.x_at(x)?, self.y_at(low).unwrap_or(self.bottom)))
                    });
                    picture.tint(
                        &Vec::from_iter(
                            piece
                                .iter()
                                .filter_map(|&(x, _, high)| self.at((x, high)))
                                .chain(lower),
                        ),
                        colour,
                    )
                }),
            Mark::Rug(xs) => {
                let mut xs: Vec<f64> = xs.iter().filter_map(|&x| self.x_at(x)).collect();
                xs.dedup_by_key(|x| x.round());
                xs.into_iter().for_each(|x| {
                    picture.line(&[(x, self.bottom), (x, self.bottom - 10.0)], colour, 1.0)
                })
            }
            Mark::Rule(x) => self.x_at(*x).into_iter().for_each(|x| {
                picture.line(
                    &[(x, self.top), (x, self.bottom)],
                    colour.dashed(DASHED),
                    1.3,
                )
            }),
            Mark::Values(values) => values.iter().for_each(|(point, text)| {
                self.at(*point)
                    .into_iter()
                    .for_each(|at| picture.text(text, at, 11.5, Align::Centre, colour))
            }),
            Mark::Notes(texts) => texts.iter().for_each(|(point, text)| {
                self.at(*point)
                    .into_iter()
                    .for_each(|at| self.draw_note(picture, at, text, colour, notes))
            }),
        }
    }

    fn draw_note(
        &self,
        picture: &mut Picture,
        (x, y): Point,
        text: &str,
        colour: Colour,
        notes: &mut Vec<(Point, f64)>,
    ) {
        let text = fitted(text, 11.5, 220.0);
        let width = text_width(&text, 11.5);
        let reach = width / 2.0 + 6.0;
        let is_free = |&(x, y): &Point| {
            let inside = self.left < x - width / 2.0
                && x + width / 2.0 < self.right + 20.0
                && y < self.bottom - 6.0;
            inside
                && notes.iter().all(|&(at, other)| {
                    (at.0 - x).abs() > (width + other) / 2.0 + 3.0 || (at.1 - y).abs() > 12.0
                })
        };
        let Some(at) = [
            (x + reach, y - 8.0),
            (x - reach, y + 9.0),
            (x + reach, y + 9.0),
            (x - reach, y - 8.0),
        ]
        .into_iter()
        .find(is_free) else {
            return;
        };
        notes.push((at, width));
        picture.text(&text, at, 11.5, Align::Centre, colour)
    }
}
