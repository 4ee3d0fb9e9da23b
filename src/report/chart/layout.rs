//! Lays a figure out from the top down: its titles, then each row of panels under its legend.

use super::figure::{Figure, Layer, Panel};
use super::frame::{Borders, Frame};
use super::legend::draw_legend;
use super::marks::draw_marks;
use super::page::{Page, TEXT};
use super::picture::{Align, Picture};
use super::style::{INK, MUTED};
use super::wording::Paragraph;

const LEAST_PANEL_WIDTH: f64 = 330.0;
const LEAST_COMPACT_PANEL_WIDTH: f64 = 180.0;
const COLUMN_GAP: f64 = 10.0;
const ROW_GAP: f64 = 10.0;

impl Figure {
    pub(in crate::report) fn picture(&self, page: Page) -> Picture {
        let mut picture = Picture {
            width_pt: page.width_pt(),
            width_px: page.width_px(),
            ..Picture::default()
        };
        let (width, margin) = (page.width_units(), page.margin());
        let sides = (margin, width - margin);
        let mut top = margin.min(12.0);
        if !page.is_untitled {
            top = self.draw_titles(&mut picture, sides, top);
        }
        let bottom = self.draw_panels(&mut picture, sides, top);
        picture.size = (width, (bottom + margin.min(12.0)).ceil());
        picture
    }

    fn draw_titles(&self, picture: &mut Picture, (left, right): (f64, f64), mut top: f64) -> f64 {
        let size = (0.021 * (right - left)).clamp(15.0, 20.0);
        for (text, size, colour) in [(&self.title, size, INK), (&self.subtitle, TEXT, MUTED)] {
            let paragraph = Paragraph::new(text, size, right - left);
            paragraph.draw(picture, (left, top), Align::Left, colour);
            top += paragraph.height() + 0.4 * size;
        }
        top + 3.0
    }

    fn columns_in(&self, width: f64) -> usize {
        let least = if self.is_compact {
            LEAST_COMPACT_PANEL_WIDTH
        } else {
            LEAST_PANEL_WIDTH
        };
        self.columns.min((width / least) as usize).max(1)
    }

    /// Returns their bottom.
    fn draw_panels(&self, picture: &mut Picture, (left, right): (f64, f64), mut top: f64) -> f64 {
        let columns = self.columns_in(right - left);
        let pitch = (right - left + COLUMN_GAP) / columns as f64;
        let width = pitch - COLUMN_GAP;
        let usual_height = if self.panels.len() <= columns {
            0.32 * (right - left) + 80.0
        } else {
            0.12 * (right - left) + 110.0
        };
        // The same borders for all, so that panels line up.
        let borders = Borders::around(&self.panels, (width, usual_height));
        let mut explained: Vec<&str> = Vec::new();
        for (number, row) in self.panels.chunks(columns).enumerate() {
            let entries = new_entries(row, &mut explained);
            if !entries.is_empty() {
                let title = if number == 0 { &*self.legend_title } else { "" };
                top = draw_legend(picture, title, &entries, (left, right), top) + 2.0;
            }
            let title = |panel: &Panel| Paragraph::new(&panel.title, TEXT, borders.title_room());
            let titles = row.iter().map(|panel| title(panel).height());
            let below_titles = top + titles.fold(0.0, f64::max);
            for (column, panel) in row.iter().enumerate() {
                let corner = (left + pitch * column as f64, below_titles);
                let frame = Frame::new(panel, corner, &borders);
                let title = title(panel);
                let at = (
                    frame.title_start(title.width()),
                    below_titles - title.height(),
                );
                title.draw(picture, at, Align::Left, INK);
                frame.draw_grid(picture);
                draw_marks(picture, &frame, &panel.layers);
                top = top.max(frame.draw_axes(picture) + ROW_GAP);
            }
        }
        top - ROW_GAP
    }
}

/// The first layer with each label that no legend above has explained.
fn new_entries<'a>(row: &'a [Panel], explained: &mut Vec<&'a str>) -> Vec<&'a Layer> {
    let mut entries = Vec::new();
    for layer in row.iter().flat_map(|panel| &panel.layers) {
        if !layer.label.is_empty() && !explained.contains(&layer.label.as_str()) {
            explained.push(&layer.label);
            entries.push(layer);
        }
    }
    // What is measured comes before the guides to it.
    entries.sort_by_key(|layer| layer.mark.is_guide());
    entries
}
