//! Text that a PNG cannot show: the embedded font lacks some scripts, and letters are set one by one
//! from left to right. An SVG leaves both to its viewer.

use ab_glyph::{Font, FontRef};

use super::{Figure, Mark};

/// Hebrew, Arabic and the scripts of South and South-East Asia, which run leftwards or join their letters.
fn needs_shaping(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{109f}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}

impl Figure {
    /// The first text that comes out wrong in a PNG.
    pub(in crate::report) fn garbled_text(&self) -> Option<&str> {
        let font = FontRef::try_from_slice(dejavu::sans::regular()).ok()?;
        let is_garbled = |letter: char| {
            !letter.is_control() && (needs_shaping(letter) || font.glyph_id(letter).0 == 0)
        };
        self.texts()
            .into_iter()
            .find(|text| text.chars().any(is_garbled))
    }

    fn texts(&self) -> Vec<&str> {
        let mut texts: Vec<&str> = vec![&self.title, &self.subtitle];
        for panel in &self.panels {
            texts.push(&panel.title);
            for axis in [&panel.x, &panel.y] {
                texts.push(&axis.label);
                texts.extend(axis.ticks.iter().flatten().map(|(_, text)| text.as_str()));
            }
            for layer in &panel.layers {
                texts.push(&layer.label);
                if let Mark::Notes(notes) | Mark::Values(notes) = &layer.mark {
                    texts.extend(notes.iter().map(|(_, text)| text.as_str()));
                }
            }
        }
        texts
    }
}
