//! Colours, dashes and markers. Curves differ in all three, so that they can be told apart in grey.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::report) struct Colour(pub u8, pub u8, pub u8);

// The first six are those of Okabe and Ito, which stay distinct under colour blindness.
pub(in crate::report) const BLUE: Colour = Colour(0, 114, 178);
pub(in crate::report) const VERMILION: Colour = Colour(213, 94, 0);
pub(in crate::report) const GREEN: Colour = Colour(0, 158, 115);
pub(in crate::report) const ORANGE: Colour = Colour(230, 159, 0);
const PINK: Colour = Colour(204, 121, 167);
const SKY: Colour = Colour(86, 180, 233);
const INDIGO: Colour = Colour(85, 50, 160);
const BROWN: Colour = Colour(140, 90, 40);
const WINE: Colour = Colour(136, 34, 85);
/// This colour is kept for the goal.
pub(in crate::report) const GOLD: Colour = Colour(232, 205, 70);
pub(in crate::report) const INK: Colour = Colour(30, 30, 30);
pub(super) const MUTED: Colour = Colour(80, 80, 80);
pub(in crate::report) const GREY: Colour = Colour(150, 150, 150);
pub(in crate::report) const WHITE: Colour = Colour(255, 255, 255);

/// The lengths of strokes and gaps in turn; none for a solid line.
pub(in crate::report) type Dash = &'static [f32];

pub(in crate::report) const SOLID: Dash = &[];
pub(in crate::report) const DASHED: Dash = &[7.0, 3.5];
pub(in crate::report) const DOTTED: Dash = &[1.8, 2.6];
pub(in crate::report) const DASH_DOTTED: Dash = &[9.0, 2.8, 1.8, 2.8];
const LONG_DASHED: Dash = &[13.0, 3.5];
const SHORT_DASHED: Dash = &[4.0, 2.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::report) enum Symbol {
    Circle,
    Square,
    Triangle,
    Diamond,
    Nabla,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::report) enum Marker {
    Filled(Symbol),
    Open(Symbol),
    Cross,
    /// Goes round another marker.
    Ring,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::report) struct Style {
    pub colour: Colour,
    pub dash: Dash,
    pub marker: Marker,
}

const COLOURS: [Colour; 10] = [
    BLUE, GREEN, PINK, INK, SKY, ORANGE, INDIGO, GREY, BROWN, WINE,
];

impl Style {
    /// The most styles that one panel can hold apart.
    pub(in crate::report) const MOST: usize = 8;

    /// The number of styles that have a colour of their own.
    pub(in crate::report) const COLOURED: usize = COLOURS.len();

    /// The style of whatever is switched off, in every chart. No other curve gets its colour or its marker.
    pub(in crate::report) const OFF: Self = Self {
        colour: VERMILION,
        dash: SHORT_DASHED,
        marker: Marker::Cross,
    };

    /// The colours come round after [`Self::COLOURED`], then with other markers.
    pub(in crate::report) fn nth(number: usize) -> Self {
        use Marker::{Filled, Open};
        use Symbol::{Circle, Diamond, Nabla, Square, Triangle};
        let dashes = [SOLID, DASHED, DASH_DOTTED, DOTTED, LONG_DASHED];
        let markers = [
            Filled(Circle),
            Filled(Square),
            Filled(Triangle),
            Open(Circle),
            Filled(Diamond),
            Filled(Nabla),
            Open(Square),
            Open(Triangle),
            Open(Diamond),
        ];
        Self {
            colour: COLOURS[number % COLOURS.len()],
            dash: dashes[number % dashes.len()],
            marker: markers[number % markers.len()],
        }
    }
}

impl From<Colour> for Style {
    fn from(colour: Colour) -> Self {
        Self {
            colour,
            dash: SOLID,
            marker: Marker::Filled(Symbol::Circle),
        }
    }
}

impl Colour {
    pub(super) fn paler(self) -> Self {
        let [red, green, blue] = [self.0, self.1, self.2].map(|level| level / 2 + 128);
        Self(red, green, blue)
    }

    pub(in crate::report) fn dashed(self, dash: Dash) -> Style {
        Style {
            dash,
            ..self.into()
        }
    }

    pub(in crate::report) fn marked(self, marker: Marker) -> Style {
        Style {
            marker,
            ..self.into()
        }
    }
}
