//! Tables of periods, for the frailty models.

use notch::frailty::{Period, Periods};

use crate::backtest::{DEFAULTS, OBLIGORS, PERIOD, present};
use crate::error::Result;
use crate::names::Header;
use crate::numbers::is_blank;
use crate::table::Table;
use crate::{Read, Source, TableOptions};

/// The columns of upgrades and of downgrades, each a count and an exposure. One stream has no upgrades.
fn streams(header: &Header) -> Option<[Option<(usize, usize)>; 2]> {
    let pair = |count: &[&str], exposure: &[&str]| header.first(count).zip(header.first(exposure));
    let two = pair(&["up"], &["upexposure"])
        .zip(pair(&["down"], &["downexposure"]))
        .map(|(up, down)| [Some(up), Some(down)]);
    let one = || {
        pair(
            &[&["events"], DEFAULTS].concat(),
            &[&["exposure"], OBLIGORS].concat(),
        )
        .map(|down| [None, Some(down)])
    };
    header.first(PERIOD).and(two.or_else(one))
}

pub(crate) fn is_periods_header(header: &Header) -> bool {
    streams(header).is_some()
}

pub fn read_periods(source: &Source, options: &TableOptions) -> Result<Read<Periods>> {
    let table = Table::find(
        source,
        options,
        "the columns period, events and exposure, or period, up, down, up_exposure and down_exposure",
        is_periods_header,
    )?;
    let (label, width, streams) = (
        table.header.first(PERIOD).unwrap_or_default(),
        table.header.first(&["width"]),
        streams(&table.header).unwrap_or_default(),
    );
    let [(up, up_exposure), (down, down_exposure)] = streams.map(Option::unzip);
    let roles = present(&[
        ("period", Some(label)),
        ("up", up),
        ("down", down),
        ("up exposure", up_exposure),
        ("down exposure", down_exposure),
        ("width", width),
    ]);
    let mut rows = table.read(roles.iter().map(|role| role.1))?;
    rows.report(label, |_, cell| {
        is_blank(cell).then(|| "the period is missing".to_owned())
    });
    let mut periods = vec![Period::default(); rows.len()];
    let widths = width
        .map(|column| table.optional_numbers(&mut rows, column))
        .transpose()?;
    for (row, own) in periods.iter_mut().enumerate() {
        (own.period, own.width) = (
            rows[label].cell(row).to_owned(),
            widths
                .as_ref()
                .and_then(|widths| widths[row])
                .unwrap_or(1.0),
        );
    }
    for (is_down, (count, exposure)) in [false, true]
        .into_iter()
        .zip(streams)
        .filter_map(|(is_down, stream)| Some((is_down, stream?)))
    {
        let (counts, exposures) = (
            table.counts(&mut rows, count, Some(label))?,
            table.optional_numbers(&mut rows, exposure)?,
        );
        for (own, (count, exposure)) in periods.iter_mut().zip(counts.into_iter().zip(exposures)) {
            let slots = if is_down {
                (&mut own.down, &mut own.down_exposure)
            } else {
                (&mut own.up, &mut own.up_exposure)
            };
            (*slots.0, *slots.1) = (count, exposure.unwrap_or(f64::NAN));
        }
    }
    rows.problems.check()?;
    let data = Periods::from_rows(
        rows.lines.iter().copied().zip(periods).collect(),
        up.is_none(),
    )?;
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |_, _| None),
    })
}
