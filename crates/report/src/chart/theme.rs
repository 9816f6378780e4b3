//! Colours. The series colours follow Okabe and Ito's palette for colour-blind readers.

use plotters::style::{Color, RGBAColor, RGBColor};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Theme {
    Light,
    Dark,
}

/// A colour by its role.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ink {
    Series(usize),
    /// So many thousandths of the way from the best grade to the worst.
    Grade(usize),
    Green,
    Yellow,
    Red,
    Text,
    Muted,
    Grid,
    Paper,
}

impl Ink {
    pub fn grade(position: usize, grades: usize) -> Self {
        Self::Grade(1000 * position / (grades.max(2) - 1))
    }
}

pub(crate) const BLUE: Ink = Ink::Series(0);
pub(crate) const ORANGE: Ink = Ink::Series(1);
pub(crate) const TEAL: Ink = Ink::Series(2);
pub(crate) const PURPLE: Ink = Ink::Series(3);

const SERIES: [[u32; 2]; 8] = [
    [0x0072B2, 0x56B4E9],
    [0xD55E00, 0xF5904A],
    [0x009E73, 0x35C79E],
    [0xA8508A, 0xE093C0],
    [0xC28A00, 0xEBC350],
    [0x3FA3DD, 0x8E9BFF],
    [0x7A5C3E, 0xC2A582],
    [0x3B4252, 0xD5DAE3],
];

fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub(super) fn blend(stops: &[u32], share: f64) -> RGBAColor {
    let position = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let below = (position as usize).min(stops.len() - 2);
    let (from, to) = (rgb(stops[below]), rgb(stops[below + 1]));
    let mix = |from: u8, to: u8| {
        (f64::from(from) + (f64::from(to) - f64::from(from)) * (position - below as f64)).round()
            as u8
    };
    RGBAColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2), 1.0)
}

/// Black or white, whichever reads better on a fill.
pub(super) fn text_on(fill: RGBAColor) -> RGBAColor {
    let brightness =
        0.299 * f64::from(fill.0) + 0.587 * f64::from(fill.1) + 0.114 * f64::from(fill.2);
    rgb(if brightness > 135.0 {
        0x11161D
    } else {
        0xFFFFFF
    })
    .to_rgba()
}

impl Theme {
    pub(super) fn colour(self, ink: Ink) -> RGBAColor {
        let pair = match ink {
            Ink::Series(index) => SERIES[index % SERIES.len()],
            Ink::Grade(thousandths) => {
                let stops = if self == Self::Dark {
                    [0x8E9BFF, 0x56B4E9, 0x35C79E, 0xEBC350, 0xF5904A, 0xE093C0]
                } else {
                    [0x332288, 0x0072B2, 0x009E73, 0xC28A00, 0xD55E00, 0x882255]
                };
                return blend(&stops, thousandths as f64 / 1000.0);
            }
            Ink::Green => [0x009E73, 0x35C79E],
            Ink::Yellow => [0xE8B800, 0xEBC350],
            Ink::Red => [0xD13C1E, 0xFF7361],
            Ink::Text => [0x1B2330, 0xE6EAF0],
            Ink::Muted => [0x5C6675, 0x9AA5B4],
            Ink::Grid => [0xE6E9EE, 0x2A323E],
            Ink::Paper => [0xFFFFFF, 0x181E27],
        };
        rgb(pair[usize::from(self == Self::Dark)]).to_rgba()
    }

    /// From faint at 0 to strong at 1; towards -1 in a second hue.
    pub(super) fn shade(self, strength: f64) -> RGBAColor {
        let stops: &[u32] = match (self, strength < 0.0) {
            (Self::Light, false) => &[0xF3F7FB, 0xBFD9EC, 0x5BA0D0, 0x0B4F86],
            (Self::Light, true) => &[0xF3F7FB, 0xF8CBA6, 0xE8894A, 0xA84300],
            (Self::Dark, false) => &[0x1D2633, 0x1F4A6E, 0x2F7DB8, 0xA5D6F7],
            (Self::Dark, true) => &[0x1D2633, 0x6B3A17, 0xB85F1F, 0xFBC193],
        };
        blend(stops, strength.abs())
    }
}
