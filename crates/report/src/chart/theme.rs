//! Colours. The series colours follow Okabe and Ito's palette for colour-blind readers.

use plotters::style::{Color, RGBAColor};
use serde::{Deserialize, Serialize};

/// The background that a chart's colours are chosen for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Theme {
    /// Dark text on white.
    Light,
    /// Light text on a dark background.
    Dark,
}

/// A colour by its role. The theme decides what it looks like.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ink {
    /// The colour of the series at this position. After eight the colours repeat.
    Series(usize),
    /// So many thousandths of the way from the best grade to the worst.
    Grade(usize),
    /// The green of a traffic light.
    Green,
    /// The yellow of a traffic light.
    Yellow,
    /// The red of a traffic light.
    Red,
    /// For labels, and for marks that should stand out from all series.
    Text,
    /// For ticks, and for marks that should recede.
    Muted,
    /// For grid lines.
    Grid,
    /// The background.
    Paper,
}

/// The colour of the first series.
pub(crate) const BLUE: Ink = Ink::Series(0);
/// The colour of the second series.
pub(crate) const ORANGE: Ink = Ink::Series(1);
/// The colour of the third series.
pub(crate) const TEAL: Ink = Ink::Series(2);
/// The colour of the fourth series.
pub(crate) const PURPLE: Ink = Ink::Series(3);

/// The number that [`Ink::Grade`] gives to the worst grade.
const WORST_GRADE: usize = 1000;

impl Ink {
    /// The colour of the grade at this position, on a scale of so many grades.
    pub fn grade(position: usize, grades: usize) -> Self {
        let last_position = grades.max(2) - 1;
        Self::Grade(WORST_GRADE * position / last_position)
    }
}

/// A colour as `0xRRGGBB`.
pub(super) type Hex = u32;

/// The colours of one theme.
struct Palette {
    series: [Hex; 8],
    /// From the best grade to the worst.
    grades: [Hex; 6],
    /// The cells of a heat map, from faint to strong.
    positive_shades: [Hex; 4],
    negative_shades: [Hex; 4],
    green: Hex,
    yellow: Hex,
    red: Hex,
    text: Hex,
    muted: Hex,
    grid: Hex,
    paper: Hex,
}

const LIGHT: Palette = Palette {
    series: [
        0x0072B2, 0xD55E00, 0x009E73, 0xA8508A, 0xC28A00, 0x3FA3DD, 0x7A5C3E, 0x3B4252,
    ],
    grades: [0x332288, 0x0072B2, 0x009E73, 0xC28A00, 0xD55E00, 0x882255],
    positive_shades: [0xF3F7FB, 0xBFD9EC, 0x5BA0D0, 0x0B4F86],
    negative_shades: [0xF3F7FB, 0xF8CBA6, 0xE8894A, 0xA84300],
    green: 0x009E73,
    yellow: 0xE8B800,
    red: 0xD13C1E,
    text: 0x1B2330,
    muted: 0x5C6675,
    grid: 0xE6E9EE,
    paper: 0xFFFFFF,
};

const DARK: Palette = Palette {
    series: [
        0x56B4E9, 0xF5904A, 0x35C79E, 0xE093C0, 0xEBC350, 0x8E9BFF, 0xC2A582, 0xD5DAE3,
    ],
    grades: [0x8E9BFF, 0x56B4E9, 0x35C79E, 0xEBC350, 0xF5904A, 0xE093C0],
    positive_shades: [0x1D2633, 0x1F4A6E, 0x2F7DB8, 0xA5D6F7],
    negative_shades: [0x1D2633, 0x6B3A17, 0xB85F1F, 0xFBC193],
    green: 0x35C79E,
    yellow: 0xEBC350,
    red: 0xFF7361,
    text: 0xE6EAF0,
    muted: 0x9AA5B4,
    grid: 0x2A323E,
    paper: 0x181E27,
};

const NEAR_BLACK: Hex = 0x11161D;
const WHITE: Hex = 0xFFFFFF;
/// On a brighter fill, out of 255, black text reads better than white.
const MOST_BRIGHTNESS_FOR_WHITE: f64 = 135.0;

impl Theme {
    fn palette(self) -> &'static Palette {
        match self {
            Self::Light => &LIGHT,
            Self::Dark => &DARK,
        }
    }

    pub(super) fn colour(self, ink: Ink) -> RGBAColor {
        let palette = self.palette();
        match ink {
            Ink::Series(position) => opaque(palette.series[position % palette.series.len()]),
            Ink::Grade(grade) => blend(&palette.grades, grade as f64 / WORST_GRADE as f64),
            Ink::Green => opaque(palette.green),
            Ink::Yellow => opaque(palette.yellow),
            Ink::Red => opaque(palette.red),
            Ink::Text => opaque(palette.text),
            Ink::Muted => opaque(palette.muted),
            Ink::Grid => opaque(palette.grid),
            Ink::Paper => opaque(palette.paper),
        }
    }

    /// From faint at 0 to strong at 1; towards -1 in a second hue.
    pub(super) fn shade(self, strength: f64) -> RGBAColor {
        let palette = self.palette();
        if strength < 0.0 {
            blend(&palette.negative_shades, -strength)
        } else {
            blend(&palette.positive_shades, strength)
        }
    }
}

fn opaque(colour: Hex) -> RGBAColor {
    let [_, red, green, blue] = colour.to_be_bytes();
    RGBAColor(red, green, blue, 1.0)
}

/// The colour at a share of the way through two or more evenly spaced stops.
pub(super) fn blend(stops: &[Hex], share: f64) -> RGBAColor {
    let position = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let stop_before = (position as usize).min(stops.len() - 2);
    let progress = position - stop_before as f64;
    let mix = |from: u8, to: u8| {
        let change = f64::from(to) - f64::from(from);
        (f64::from(from) + change * progress).round() as u8
    };
    let (red, green, blue) = opaque(stops[stop_before]).rgb();
    let (next_red, next_green, next_blue) = opaque(stops[stop_before + 1]).rgb();
    RGBAColor(
        mix(red, next_red),
        mix(green, next_green),
        mix(blue, next_blue),
        1.0,
    )
}

/// Black or white, whichever reads better on a fill.
pub(super) fn text_on(fill: RGBAColor) -> RGBAColor {
    let (red, green, blue) = fill.rgb();
    // The weights say how bright each primary looks to the eye.
    let brightness = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    if brightness > MOST_BRIGHTNESS_FOR_WHITE {
        opaque(NEAR_BLACK)
    } else {
        opaque(WHITE)
    }
}
