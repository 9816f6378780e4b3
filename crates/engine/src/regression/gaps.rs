//! The gaps between a direction's events, measured in expected events. Under the model they are standard exponential.

use super::estimation::{Fitted, block, maximise, pick};
use super::full::FullLikelihood;
use super::sample::{Sample, add_outer, dot};
use crate::random::{Draw, Random};

#[derive(Debug, Clone, Copy)]
pub(super) struct Gap {
    /// The expected number of events, z.
    pub length: f64,
    pub is_event: bool,
    pub obligor: u32,
}

impl Gap {
    /// delta - z.
    pub fn surprise(&self) -> f64 {
        f64::from(u8::from(self.is_event)) - self.length
    }

    /// z² - 2 delta z.
    pub fn score(&self) -> f64 {
        -self.length * (self.length + 2.0 * self.surprise())
    }
}

#[derive(Debug)]
pub(super) struct Gaps {
    pub gaps: Vec<Gap>,
    /// The score's predictable variance, less what fitting the baseline and the coefficients removes.
    pub efficient_variance: f64,
}

impl Gaps {
    pub fn observed(sample: &Sample<'_>, fitted: &Fitted) -> Self {
        Self::new(
            sample,
            &fitted.optimum.beta,
            fitted.rate,
            &fitted.estimated,
            None,
        )
    }

    /// `drawn` replaces the events: each is a segment's position and a share of its length, in rising order.
    fn new(
        sample: &Sample<'_>,
        beta: &[f64],
        rate: f64,
        estimated: &[usize],
        drawn: Option<&[(usize, f64)]>,
    ) -> Self {
        // The constant comes last, after the columns.
        let size = beta.len() + 1;
        let (mut information, mut coupling) = (vec![0.0; size * size], vec![0.0; size]);
        let mut gaps = Vec::new();
        let mut open = Gap {
            length: 0.0,
            is_event: false,
            obligor: 0,
        };
        let (mut position, mut upcoming) = (0, drawn.unwrap_or_default());
        sample.walk(|segment, row| {
            if segment.opens_spell {
                gaps.extend((open.length > 0.0).then_some(open));
                open = Gap {
                    length: 0.0,
                    is_event: false,
                    obligor: segment.obligor,
                };
            }
            let expected = rate * dot(row, beta).exp() * segment.years();
            let own;
            (own, upcoming) = upcoming.split_at(
                upcoming
                    .iter()
                    .take_while(|event| event.0 == position)
                    .count(),
            );
            let events = own
                .iter()
                .map(|event| event.1)
                .chain((drawn.is_none() && segment.is_event).then_some(1.0));
            let (mut done, mut squares) = (0.0, 0.0);
            for (share, is_event) in events.map(|share| (share, true)).chain([(1.0, false)]) {
                let part = expected * (share - std::mem::replace(&mut done, share));
                squares += part * (2.0 * open.length + part);
                open.length += part;
                if is_event {
                    gaps.push(Gap {
                        is_event,
                        length: std::mem::take(&mut open.length),
                        ..open
                    });
                }
            }
            add_outer(&mut information, size, row, expected);
            for &(column, value) in row.iter().chain(&[(size - 1, 1.0)]) {
                information[column * size + size - 1] += expected * value;
                coupling[column] += squares * value;
            }
            position += 1;
        });
        gaps.extend((open.length > 0.0).then_some(open));
        let columns = [estimated, &[size - 1]].concat();
        let coupling = pick(&coupling, &columns);
        let removed = block(&information, size, &columns)
            .cholesky()
            .map_or(f64::NAN, |cholesky| {
                cholesky.solve(&coupling).dot(&coupling)
            });
        Self {
            efficient_variance: 4.0 / 3.0 * gaps.iter().map(|gap| gap.length.powi(3)).sum::<f64>()
                - removed,
            gaps,
        }
    }

    /// Puts Poisson events into the fitted segments and refits. `None` if there is no event or no finite fit.
    pub fn redrawn(sample: &Sample<'_>, fitted: &Fitted, random: &mut Random) -> Option<Self> {
        let mut full = FullLikelihood {
            events: 0.0,
            event_sum: vec![0.0; sample.columns.len()],
        };
        let (mut events, mut position) = (Vec::new(), 0);
        // One Poisson process runs through all segments, so a draw is needed for each event and not for each segment.
        let mut wait = random.exponential();
        sample.walk(|segment, row| {
            let expected = fitted.rate * dot(row, &fitted.optimum.beta).exp() * segment.years();
            while wait < expected {
                events.push((position, wait / expected));
                row.iter()
                    .for_each(|&(column, value)| full.event_sum[column] += value);
                wait += random.exponential();
            }
            (wait, position) = (wait - expected, position + 1);
        });
        full.events = Some(events.len() as f64).filter(|&count| count > 0.0)?;
        let start = full.evaluate(sample, &vec![0.0; sample.columns.len()]);
        let beta = maximise(start, &fitted.estimated, |beta| full.evaluate(sample, beta))
            .ok()?
            .beta;
        Some(Self::new(
            sample,
            &beta,
            full.baseline(sample, &beta).0,
            &fitted.estimated,
            Some(&events),
        ))
    }

    pub fn score(&self) -> f64 {
        self.gaps.iter().map(Gap::score).sum()
    }

    /// Up to 200 points of the gaps' Nelson-Aalen estimate, while five or more are at risk.
    pub fn cumulative_hazard(&self) -> Vec<[f64; 2]> {
        let mut gaps = self.gaps.clone();
        gaps.sort_unstable_by(|a, b| {
            a.length
                .total_cmp(&b.length)
                .then(b.is_event.cmp(&a.is_event))
        });
        let least = (gaps.len() / 3).min(5);
        let resolution = gaps
            .get(gaps.len() - least.max(1))
            .map_or(0.0, |gap| gap.length)
            / 200.0;
        let (mut points, mut total) = (vec![[0.0; 2]], 0.0);
        for (gap, at_risk) in gaps
            .iter()
            .zip((least.max(1)..=gaps.len()).rev())
            .filter(|(gap, _)| gap.is_event)
        {
            total += 1.0 / at_risk as f64;
            if gap.length >= points[points.len() - 1][0] + resolution {
                points.push([gap.length, total]);
            }
        }
        points
    }
}
