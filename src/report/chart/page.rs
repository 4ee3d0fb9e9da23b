//! The size of a chart in print. A narrow chart is laid out anew, not shrunk, so its text stays legible.

use std::fmt;
use std::ops::RangeInclusive;

/// Sizes of text, in the units of a picture.
pub(super) const TEXT: f64 = 13.5;
pub(super) const SMALL_TEXT: f64 = 12.0;
/// The distance from one line to the next, as a multiple of the size.
pub(super) const LEADING: f64 = 1.2;

const POINTS_PER_INCH: f64 = 72.0;
const POINTS_PER_MM: f64 = POINTS_PER_INCH / 25.4;

/// [`TEXT`] is never printed smaller, which leaves [`SMALL_TEXT`] just above 7 points.
const LEAST_TEXT_PT: f64 = 8.0;
/// A chart that is wider still is enlarged.
const MOST_UNITS: f64 = 1000.0;
const WIDTHS_MM: RangeInclusive<f64> = 60.0..=500.0;

const HEIGHTS_MM: RangeInclusive<f64> = 25.0..=1000.0;
const PAGE_WIDTH_PT: f64 = 7.16 * POINTS_PER_INCH;
/// This height leaves room for a caption on a page of US Letter or A4.
const PAGE_HEIGHT_PT: f64 = 8.5 * POINTS_PER_INCH;

const SCREEN: Width = Width(10.0 * POINTS_PER_INCH);
const SCREEN_PIXELS: f64 = 1500.0;
const PRINT_PIXELS_PER_INCH: f64 = 300.0;

/// A width in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Width(f64);

/// A height in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Height(f64);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Page {
    /// `None` for a screen.
    pub width: Option<Width>,
    /// `None` leaves it to the content.
    pub height: Option<Height>,
    /// Whether the title and the line under it are left to a caption.
    pub is_untitled: bool,
}

impl Page {
    pub(super) fn width_pt(self) -> f64 {
        self.width.unwrap_or(SCREEN).0
    }

    pub(super) fn width_units(self) -> f64 {
        (self.width_pt() * TEXT / LEAST_TEXT_PT).min(MOST_UNITS)
    }

    /// The height that was asked for, or else the most that fits in print. A screen has no limit.
    pub(super) fn height_units(self) -> Option<f64> {
        // What is wider than a page is not meant for one, and may be taller in proportion.
        let in_print = |Width(points)| PAGE_HEIGHT_PT * (points / PAGE_WIDTH_PT).max(1.0);
        let points = self
            .height
            .map(|height| height.0)
            .or(self.width.map(in_print))?;
        Some(points * self.width_units() / self.width_pt())
    }

    pub(super) fn width_px(self) -> u32 {
        let for_print = |Width(points)| points / POINTS_PER_INCH * PRINT_PIXELS_PER_INCH;
        self.width.map_or(0.0, for_print).max(SCREEN_PIXELS).round() as u32
    }

    /// The margin is narrow in print, where the document around the chart gives it room.
    pub(super) fn margin(self) -> f64 {
        if self.width.is_some() { 3.0 } else { 18.0 }
    }
}

impl std::str::FromStr for Width {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        // The columns of the IEEE's journals; most others are within a few millimetres.
        let length = match text.as_str() {
            "column" => "3.5in",
            "page" => "7.16in",
            length => length,
        };
        let points = in_points(length)
            .ok_or("write `column`, `page`, or a length in mm, cm, in or pt, such as 84mm")?;
        within(points, "width", WIDTHS_MM).map(Self)
    }
}

impl std::str::FromStr for Height {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let points = in_points(&text.trim().to_lowercase())
            .ok_or("write a length in mm, cm, in or pt, such as 3in")?;
        within(points, "height", HEIGHTS_MM).map(Self)
    }
}

fn in_points(length: &str) -> Option<f64> {
    let units = [
        ("mm", POINTS_PER_MM),
        ("cm", 10.0 * POINTS_PER_MM),
        ("in", POINTS_PER_INCH),
        ("pt", 1.0),
    ];
    units.into_iter().find_map(|(unit, points)| {
        Some(points * length.strip_suffix(unit)?.trim().parse::<f64>().ok()?)
    })
}

fn within(points: f64, name: &str, allowed_mm: RangeInclusive<f64>) -> Result<f64, String> {
    if allowed_mm.contains(&(points / POINTS_PER_MM).round()) {
        return Ok(points);
    }
    let (least, most) = allowed_mm.into_inner();
    Err(format!("give a {name} from {least}mm to {most}mm"))
}

impl fmt::Display for Height {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}pt", self.0)
    }
}

impl fmt::Display for Width {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}pt", self.0)
    }
}
