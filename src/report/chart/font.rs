//! The embedded font. Letters are set one by one from left to right.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));

/// The glyph of a letter that the font lacks.
pub(super) const MISSING: GlyphId = GlyphId(0);

/// Lengths are shares of the text's size.
pub(super) struct Glyph {
    pub letter: char,
    pub id: GlyphId,
    /// How far it moves from where the last one ended.
    pub kerning: f64,
    pub advance: f64,
}

pub(super) fn in_ems(font_units: impl Into<f64>) -> f64 {
    font_units.into() / f64::from(FACE.units_per_em())
}

pub(super) fn glyphs(text: &str) -> impl Iterator<Item = Glyph> {
    let pairs = FACE
        .tables()
        .kern
        .and_then(|table| table.subtables.into_iter().next());
    let mut last = None;
    text.chars().map(move |letter| {
        let id = FACE.glyph_index(letter).unwrap_or(MISSING);
        let kerning = last
            .replace(id)
            .and_then(|last| pairs.as_ref()?.glyphs_kerning(last, id));
        Glyph {
            letter,
            id,
            kerning: kerning.map_or(0.0, in_ems),
            // What the font lacks is mostly Chinese or Japanese, which an SVG viewer sets in squares.
            advance: FACE
                .glyph_hor_advance(id)
                .filter(|_| id != MISSING)
                .map_or(1.0, in_ems),
        }
    })
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    size * glyphs(text)
        .map(|glyph| glyph.kerning + glyph.advance)
        .sum::<f64>()
}

/// Whether only an SVG shows it right, since that leaves the letters to its viewer.
pub(super) fn is_garbled(text: &str) -> bool {
    glyphs(text).any(|glyph| glyph.id == MISSING || needs_shaping(glyph.letter))
}

/// Hebrew, Arabic and the scripts of South and South-East Asia, which run leftwards or join their letters.
fn needs_shaping(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{109f}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}
