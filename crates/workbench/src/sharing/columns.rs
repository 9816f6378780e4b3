//! A table packed by column, in forms that compress well. It unpacks to CSV.

use std::collections::HashMap;

use notch::history::Moment;
use notch::options::FlagValue;

use super::LINK_LIMIT;
use super::bytes::{Reader, Writer};
use super::envelope::too_large;
use crate::Result;

/// Each cell is a position in a list of texts.
const DICTIONARY: u64 = 0;
/// Each cell is a step from the whole number, or the day, before.
const NUMBERS: u64 = 1;
const DAYS: u64 = 2;

fn show(form: u64, value: i32) -> String {
    if form == DAYS {
        Moment::Day(value).to_string()
    } else {
        value.to_string()
    }
}

/// The codes of a column in a stepped form, if every cell comes back from it unchanged. 0 is a blank.
fn steps(form: u64, cells: &[String]) -> Option<Vec<u32>> {
    let mut before = 0;
    let code = |cell: &String| {
        if cell.is_empty() {
            return Some(0);
        }
        let value = match (form, Moment::parse(cell)) {
            (DAYS, Ok(Moment::Day(day))) => day,
            _ => cell
                .parse()
                .ok()
                .filter(|number| (0..1 << 30).contains(number))?,
        };
        let step = value - std::mem::replace(&mut before, value);
        (show(form, value) == *cell).then_some((step << 1 ^ step >> 31) as u32 + 1)
    };
    cells.iter().map(code).collect()
}

pub fn pack(columns: &[(String, Vec<String>)]) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.number(columns.first().map_or(0, |column| column.1.len()) as u64);
    for (name, cells) in columns {
        writer.chunk(name.as_bytes());
        let stepped = [NUMBERS, DAYS]
            .into_iter()
            .find_map(|form| Some((form, steps(form, cells)?)));
        writer.number(stepped.as_ref().map_or(DICTIONARY, |stepped| stepped.0));
        let codes = stepped.map(|stepped| stepped.1).unwrap_or_else(|| {
            // 0 is the next new text, so that a column without repeats has only zeros.
            let (mut known, mut texts) = (HashMap::new(), Writer::default());
            let code = |cell: &'_ String| {
                known.get(cell).copied().unwrap_or_else(|| {
                    known.insert(cell.clone(), known.len() as u32 + 1);
                    texts.chunk(cell.as_bytes());
                    0
                })
            };
            let codes = cells.iter().map(code).collect();
            writer.chunk(&texts.0);
            codes
        });
        // Low bytes are noise and high bytes are alike, so each gets a plane of its own.
        let planes = codes
            .iter()
            .max()
            .map_or(1, |most| most.max(&1).ilog2() / 8 + 1);
        writer.number(planes.into());
        (0..planes).for_each(|plane| {
            writer
                .0
                .extend(codes.iter().map(|code| (code >> (8 * plane)) as u8))
        });
    }
    writer.0
}

/// Gives a column's cells one by one.
struct Unpacker<'a> {
    name: &'a str,
    form: u64,
    planes: &'a [u8],
    unread: Reader<'a>,
    texts: Vec<&'a str>,
    before: i32,
}

impl<'a> Unpacker<'a> {
    fn new(reader: &mut Reader<'a>, rows: usize) -> Option<Self> {
        let (name, form) = (
            reader.text()?,
            reader.number().filter(|&form| form <= DAYS)?,
        );
        let unread = Reader(if form == DICTIONARY {
            reader.chunk()?
        } else {
            &[]
        });
        let planes = reader.number().filter(|planes| (1..=4).contains(planes))? as usize;
        Some(Self {
            name,
            form,
            planes: reader.take(planes.checked_mul(rows)?)?,
            unread,
            texts: Vec::new(),
            before: 0,
        })
    }

    fn cell(&mut self, row: usize, rows: usize) -> Option<String> {
        let code = self
            .planes
            .iter()
            .skip(row)
            .step_by(rows)
            .rev()
            .fold(0, |code, &byte| code << 8 | u32::from(byte));
        Some(match (self.form, code.checked_sub(1)) {
            (DICTIONARY, Some(known)) => (*self.texts.get(known as usize)?).to_owned(),
            (DICTIONARY, None) => {
                self.texts.push(self.unread.text()?);
                (*self.texts.last()?).to_owned()
            }
            (_, None) => String::new(),
            (form, Some(code)) => {
                self.before = self
                    .before
                    .checked_add((code >> 1) as i32 ^ -((code & 1) as i32))?;
                show(form, self.before)
            }
        })
    }
}

/// `None` if damaged. The CSV's size is taken from `room`, since a few codes can stand for much text.
pub fn unpack(packed: &[u8], room: &mut usize) -> Result<Option<Vec<u8>>> {
    let mut reader = Reader(packed);
    let Some(rows) = reader
        .number()
        .filter(|&rows| rows > 0 && rows <= packed.len() as u64)
        .map(|rows| rows as usize)
    else {
        return Ok(None);
    };
    let columns: Option<Vec<Unpacker<'_>>> =
        std::iter::from_fn(|| (!reader.0.is_empty()).then(|| Unpacker::new(&mut reader, rows)))
            .take(20_000)
            .collect();
    let Some(mut columns) = columns.filter(|columns| !columns.is_empty()) else {
        return Ok(None);
    };
    if rows as u64 * columns.len() as u64 > 5_000_000 {
        return Err(too_large("link", LINK_LIMIT));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(columns.iter().map(|column| column.name));
    for row in 0..rows {
        for column in &mut columns {
            let Some(cell) = column.cell(row, rows) else {
                return Ok(None);
            };
            *room = room
                .checked_sub(cell.len() + 1)
                .ok_or_else(|| too_large("link", LINK_LIMIT))?;
            let _ = writer.write_field(cell);
        }
        let _ = writer.write_record(None::<&str>);
    }
    Ok(writer.into_inner().ok())
}
