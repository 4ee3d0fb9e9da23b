//! PNG, with smoothed edges.

use std::io;

use tiny_skia::{
    Color, FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};

use crate::report::chart::font::{FACE, glyphs, in_ems};
use crate::report::chart::picture::{Align, Picture, Shape, Text};
use crate::report::chart::style::Colour;

const POINTS_PER_METRE: f64 = 72.0 / 0.0254;

impl Picture {
    pub(in crate::report) fn png(&self) -> io::Result<Vec<u8>> {
        let pixmap = self.rasterised()?;
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, pixmap.width(), pixmap.height());
        encoder.set_color(png::ColorType::Rgb);
        // Most rows repeat the one above, so a search for better filters and matches gains little.
        encoder.set_filter(png::Filter::Up);
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        let per_metre = (f64::from(self.width_px) / self.width_pt * POINTS_PER_METRE).round();
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre as u32,
            yppu: per_metre as u32,
            unit: png::Unit::Meter,
        }));
        encoder.add_text_chunk("Software".to_owned(), "sim".to_owned())?;
        encoder
            .write_header()?
            .write_image_data(&without_alpha(pixmap.take()))?;
        Ok(png)
    }

    fn rasterised(&self) -> io::Result<Pixmap> {
        let scale = f64::from(self.width_px) / self.size.0;
        let mut pixmap = Pixmap::new(self.width_px, (self.size.1 * scale).ceil() as u32)
            .ok_or_else(|| io::Error::other("cannot draw a chart of this size"))?;
        pixmap.fill(Color::WHITE);
        let to_pixels = Transform::from_scale(scale as f32, scale as f32);
        for shape in &self.shapes {
            match shape {
                Shape::Stroke {
                    path,
                    colour,
                    width,
                    dash,
                } => {
                    let stroke = Stroke {
                        width: *width,
                        line_join: LineJoin::Round,
                        dash: StrokeDash::new(dash.to_vec(), 0.0),
                        ..Stroke::default()
                    };
                    pixmap.stroke_path(path, &paint(*colour), &stroke, to_pixels, None);
                }
                Shape::Fill {
                    path,
                    colour,
                    opacity,
                } => {
                    let mut paint = paint(*colour);
                    paint.shader.apply_opacity(*opacity);
                    pixmap.fill_path(path, &paint, FillRule::Winding, to_pixels, None);
                }
                Shape::Text(text) => draw_text(&mut pixmap, text, to_pixels),
            }
        }
        Ok(pixmap)
    }
}

fn paint(Colour(red, green, blue): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn without_alpha(mut bytes: Vec<u8>) -> Vec<u8> {
    let pixels = bytes.len() / 4;
    for pixel in 0..pixels {
        bytes.copy_within(4 * pixel..4 * pixel + 4, 3 * pixel);
    }
    bytes.truncate(3 * pixels);
    bytes
}

fn draw_text(pixmap: &mut Pixmap, text: &Text, to_pixels: Transform) {
    let mut pen = Pen::default();
    for glyph in glyphs(&text.text) {
        pen.along += (glyph.kerning / in_ems(1)) as f32;
        FACE.outline_glyph(glyph.id, &mut pen);
        pen.along += (glyph.advance / in_ems(1)) as f32;
    }
    let ((x, y), scale) = (text.start(), (text.size * in_ems(1)) as f32);
    let degrees = if text.align == Align::Upright {
        -90.0
    } else {
        0.0
    };
    let placed = to_pixels
        .pre_translate(x as f32, y as f32)
        .pre_rotate(degrees)
        .pre_scale(scale, -scale);
    if let Some(path) = pen.path.finish() {
        pixmap.fill_path(&path, &paint(text.colour), FillRule::Winding, placed, None);
    }
}

/// Collects the outlines of a line of text, in the font's units.
#[derive(Default)]
struct Pen {
    path: PathBuilder,
    along: f32,
}

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.along + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.along + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.along + x1, y1, self.along + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let along = self.along;
        self.path
            .cubic_to(along + x1, y1, along + x2, y2, along + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
