//! PNG. It is drawn twice as large and then halved, which smooths its edges.

use std::io;

use super::bitmap::Strip;
use crate::report::chart::picture::Picture;

/// Rows of the PNG that are drawn at a time, so that the large drawing is never held whole.
const STRIP_ROWS: u32 = 128;
const BYTES_PER_PIXEL: usize = 3;
const POINTS_PER_METRE: f64 = 72.0 / 0.0254;

impl Picture {
    pub(in crate::report) fn png(&self) -> io::Result<Vec<u8>> {
        let pixels = self.pixels()?;
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, self.width_px, self.height_px());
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
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(png)
    }

    fn height_px(&self) -> u32 {
        (self.size.1 * f64::from(self.width_px) / self.size.0).ceil() as u32
    }

    /// Red, green and blue, row by row.
    fn pixels(&self) -> io::Result<Vec<u8>> {
        let (width, height) = (self.width_px, self.height_px());
        let row_bytes = BYTES_PER_PIXEL * width as usize;
        let scale = f64::from(2 * width) / self.size.0;
        let spans = Vec::from_iter(self.shapes.iter().map(|shape| shape.span()));
        let mut large = Vec::new();
        let mut pixels = Vec::with_capacity(row_bytes * height as usize);
        for top in (0..height).step_by(STRIP_ROWS as usize) {
            let rows = STRIP_ROWS.min(height - top);
            large.clear();
            large.resize(4 * row_bytes * rows as usize, u8::MAX);
            let mut strip = Strip::new(&mut large, (2 * width, 2 * rows), 2 * top, scale);
            for (shape, &span) in self.shapes.iter().zip(&spans) {
                if strip.meets(span) {
                    strip.draw(shape)?;
                }
            }
            drop(strip);
            append_halved(&large, 2 * row_bytes, &mut pixels);
        }
        Ok(pixels)
    }
}

fn append_halved(large: &[u8], row_bytes: usize, pixels: &mut Vec<u8>) {
    /// Most of a chart is blank, and is passed over so many bytes at a time.
    const BLANK: [u8; 16 * BYTES_PER_PIXEL] = [u8::MAX; _];
    for rows in large.chunks_exact(2 * row_bytes) {
        let (upper, lower) = rows.split_at(row_bytes);
        for (upper, lower) in upper.chunks(BLANK.len()).zip(lower.chunks(BLANK.len())) {
            if upper == BLANK && lower == BLANK {
                pixels.extend_from_slice(&BLANK[BLANK.len() / 2..]);
                continue;
            }
            let [upper, lower] =
                [upper, lower].map(|row| row.as_chunks::<{ 2 * BYTES_PER_PIXEL }>().0);
            for (a, b) in upper.iter().zip(lower) {
                let sum = |at: usize| u16::from(a[at]) + u16::from(b[at]);
                let mean = |at: usize| ((sum(at) + sum(at + BYTES_PER_PIXEL) + 2) / 4) as u8;
                pixels.extend_from_slice(&[mean(0), mean(1), mean(2)]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::report::chart::picture::Align;
    use crate::report::chart::style::{Colour, DASHED, Marker};

    const BLACK: Colour = Colour(0, 0, 0);

    /// The area that is inked, in square units.
    fn ink(draw: impl Fn(&mut Picture)) -> f64 {
        let mut picture = Picture {
            size: (300.0, 300.0),
            width_px: 450,
            ..Picture::default()
        };
        draw(&mut picture);
        let levels = picture
            .pixels()
            .unwrap()
            .into_iter()
            .step_by(BYTES_PER_PIXEL);
        levels
            .map(|level| 1.0 - f64::from(level) / 255.0)
            .sum::<f64>()
            / 1.5
            / 1.5
    }

    #[test]
    fn shapes_cover_their_area_at_any_slope_and_across_strips() {
        let assert_near = |ink: f64, area: f64, what: &str| {
            assert!((ink / area - 1.0).abs() < 0.1, "{what}: {ink} for {area}");
        };
        for degrees in (0..360).step_by(15) {
            let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
            let ends = [
                (150.0, 150.0),
                (150.0 + 126.0 * cosine, 150.0 + 126.0 * sine),
            ];
            let solid = ink(|picture| picture.line(&ends, BLACK, 1.6));
            assert_near(solid, 126.0 * 1.6, &format!("solid at {degrees}"));
            let dashed = ink(|picture| picture.line(&ends, BLACK.dashed(DASHED), 1.6));
            assert_near(dashed, 84.0 * 1.6, &format!("dashed at {degrees}"));
        }
        let seam = (150.0, f64::from(STRIP_ROWS) / 1.5);
        let disc = ink(|picture| picture.marker(seam, 8.0, BLACK.into()));
        assert_near(disc, PI * 64.0, "disc");
        let ring = ink(|picture| picture.marker(seam, 8.0, BLACK.marked(Marker::Ring)));
        // The backend makes a ring an odd number of its pixels wide: here five, at three to a unit.
        assert_near(ring, PI * 16.0 * 5.0 / 3.0, "ring");
        let text = |at, align| ink(|picture| picture.text("Delay (µs)", at, 12.0, align, BLACK));
        let whole = text((150.0, 40.0), Align::Left);
        for align in [Align::Centre, Align::Upright] {
            assert!(whole > 100.0 && (text(seam, align) - whole).abs() < 0.1);
        }
    }
}
