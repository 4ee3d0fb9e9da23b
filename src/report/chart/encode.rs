//! A figure as PNG or SVG.

use std::io;
use std::sync::Once;

use plotters::prelude::*;

use super::Figure;
use super::canvas::{Canvas, FONT, OVERSAMPLING};

/// Makes a figure 10 inches wide in print.
const PIXELS_PER_METRE: u32 = 5906;

impl Figure {
    /// In backend pixels, both even.
    fn pixels(&self) -> (u32, u32) {
        static REGISTER: Once = Once::new();
        REGISTER.call_once(|| {
            let registered =
                plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
            assert!(registered.is_ok(), "the embedded font is valid");
        });
        let (width, height) = self.size();
        (
            (width * OVERSAMPLING / 2.0) as u32 * 2,
            (height * OVERSAMPLING / 2.0) as u32 * 2,
        )
    }

    pub(in crate::report) fn svg(&self) -> io::Result<String> {
        let (mut svg, (width, height)) = (String::new(), self.pixels());
        self.draw(&Canvas {
            area: SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area(),
            is_vector: true,
        })?;
        let shown = format!(
            r#"<svg stroke-linejoin="round" width="{}" height="{}""#,
            width / 3,
            height / 3
        );
        Ok(svg.replacen(
            &format!(r#"<svg width="{width}" height="{height}""#),
            &shown,
            1,
        ))
    }

    pub(in crate::report) fn png(&self) -> io::Result<Vec<u8>> {
        let (width, height) = self.pixels();
        let mut large = vec![0; width as usize * height as usize * 3];
        self.draw(&Canvas {
            area: BitMapBackend::with_buffer(&mut large, (width, height)).into_drawing_area(),
            is_vector: false,
        })?;

        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width / 2, height / 2);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: PIXELS_PER_METRE,
            yppu: PIXELS_PER_METRE,
            unit: png::Unit::Meter,
        }));
        encoder
            .write_header()?
            .write_image_data(&halved(&large, width as usize * 3))?;
        Ok(png)
    }
}

fn halved(pixels: &[u8], row_bytes: usize) -> Vec<u8> {
    let mut small = Vec::with_capacity(pixels.len() / 4);
    for (upper, lower) in pixels
        .chunks_exact(2 * row_bytes)
        .map(|rows| rows.split_at(row_bytes))
    {
        for (a, b) in upper.chunks_exact(6).zip(lower.chunks_exact(6)) {
            small.extend([0, 1, 2].map(|at| {
                ((u16::from(a[at])
                    + u16::from(a[at + 3])
                    + u16::from(b[at])
                    + u16::from(b[at + 3])
                    + 2)
                    / 4) as u8
            }));
        }
    }
    small
}
