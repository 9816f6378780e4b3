mod common;

use common::{close, history, options, random_history};
use notch::history::Clock;
use notch::kernel::{Durations, Kernel, SpellOptions, Transitions, hazard, intensity};

/// Seven at risk, with a tie, a censoring at an event time and two late entries. The eighth row has no length.
fn small() -> Durations {
    let rows = [
        (0., 1., 1),
        (0., 2., 1),
        (0., 2., 1),
        (0., 2., 0),
        (1., 3.5, 1),
        (2., 4., 0),
        (0., 4., 0),
        (3., 3., 1),
    ];
    Durations::new(rows.map(|(entry, exit, event)| (entry, exit, event == 1))).unwrap()
}

#[test]
fn a_hazard_worked_by_hand() {
    // The jumps are 1/5 at 1, 2/5 at 2 and 1/3 at 3.5. At 1.5 the first two get K(1/2) = 9/16.
    let result = hazard(&small(), &options("bandwidth=1 boundary=none at=1.5,3.5,5")).unwrap();
    assert_eq!(
        (result.n, result.fit.events, result.range),
        (7, 4, [0.0, 4.0])
    );
    let [middle, late, outside] = result.fit.curve[..] else {
        panic!()
    };
    close(middle.estimate, 0.6 * 0.5625, 1e-15);
    close(middle.se, 0.5625 * (0.04_f64 + 0.08).sqrt(), 1e-15);
    assert_eq!(middle.cumulative.unwrap().at_risk, Some(5));
    close(late.cumulative.unwrap().cumulative, 0.6 + 1.0 / 3.0, 1e-15);
    close(
        late.survival.unwrap().survival,
        0.8 * 0.6 * 2.0 / 3.0,
        1e-15,
    );
    close(
        late.survival.unwrap().survival_se,
        0.32 * (1.0_f64 / 20.0 + 2.0 / 15.0 + 1.0 / 6.0).sqrt(),
        1e-14,
    );
    assert_eq!(outside.estimate, None);
    assert!(result.warnings[0].contains("1 row"));
}

#[test]
fn reflection_keeps_the_mass_of_the_jumps() {
    for kernel in Kernel::ALL {
        let fit = hazard(
            &small(),
            &options(&format!(
                "kernel={} bandwidth=0.7 points=40001",
                kernel.name()
            )),
        )
        .unwrap()
        .fit;
        let heights: Vec<f64> = fit
            .curve
            .iter()
            .map(|point| point.estimate.unwrap())
            .collect();
        close(
            heights
                .windows(2)
                .map(|pair| (pair[0] + pair[1]) / 2.0 * 1e-4)
                .sum::<f64>(),
            0.6 + 1.0 / 3.0,
            2e-4,
        );
    }
}

#[test]
fn the_boundary_corrections_recover_a_flat_hazard_at_the_edge() {
    // Exponential quantiles with rate 1/2.
    let rows = (0..20_000).map(|index| {
        (
            0.0,
            -2.0 * (1.0 - (f64::from(index) + 0.5) / 20_000.0).ln(),
            true,
        )
    });
    let durations = Durations::new(rows).unwrap();
    for (flags, expected) in [
        ("boundary=none", 0.25),
        ("boundary=reflect", 0.5),
        ("boundary=linear", 0.5),
        ("bandwidth=cv", 0.5),
    ] {
        let fit = hazard(
            &durations,
            &options(&format!("range=0,3 at=0 bandwidth=1 {flags}")),
        )
        .unwrap()
        .fit;
        close(fit.curve[0].estimate, expected, 1e-3);
    }
}

#[test]
fn contradictory_bandwidth_flags_are_refused() {
    for flags in [
        "bandwidth=widest",
        "bandwidth=cv neighbours=3",
        "neighbours=3 boundary=linear",
        "bandwidth=0",
        "level=1",
    ] {
        assert!(
            matches!(
                hazard(&small(), &options(flags)),
                Err(notch::Error::Flag(_))
            ),
            "{flags}"
        );
    }
}

#[test]
fn a_spell_after_a_withdrawal_enters_late_on_its_obligors_clock() {
    let history = history(
        "A,B,D",
        "1:1.1:A 1:2:NR 1:3.1:B 1:4:A 1:5.1:D 2:0:A 2:4:NR 3:0:A 3:6:A",
        "",
    );
    let durations = Durations::from_history(&history, &SpellOptions::default()).unwrap();
    let result = hazard(&durations, &options("at=1.5,4")).unwrap();
    assert_eq!(result.n, 4);
    // 5.1 - 1.1 is not quite 4 in floating point, but must tie with the withdrawal at 4.
    let totals: Vec<_> = result
        .fit
        .curve
        .iter()
        .map(|point| point.cumulative.unwrap())
        .collect();
    assert_eq!(
        (totals[0].at_risk, totals[1].at_risk, totals[1].cumulative),
        (Some(2), Some(3), Some(1.0 / 3.0))
    );
}

#[test]
fn moves_add_up_and_the_implied_matrix_composes() {
    let transitions = Transitions::new(&random_history(3, 300), Clock::Calendar);
    let run = |flags: &str| {
        intensity(
            &transitions,
            &options(&format!("bandwidth=1 points=9 {flags}")),
        )
        .unwrap()
    };
    let curves = run("move=all:up,all:down,all:default,all:any").curves;
    for point in 0..9 {
        let rate = |curve: usize| curves[curve].fit.curve[point].estimate.unwrap();
        close(rate(0) + rate(1) + rate(2), rate(3), 1e-12);
    }
    let [first, second, both] =
        ["1,2", "2,4", "1,4"].map(|span| run(&format!("matrix={span}")).migration.unwrap().matrix);
    for (from, row) in both.iter().enumerate() {
        close(row.iter().sum::<f64>(), 1.0, 1e-12);
        close(
            (0..4)
                .map(|via| first[from][via] * second[via][3])
                .sum::<f64>(),
            row[3],
            1e-5,
        );
    }
    for (flags, word) in [
        ("move=CCC:D", "CCC"),
        ("move=A:A", "change"),
        ("move=D:A", "default"),
        ("matrix=1,99", "range"),
    ] {
        assert!(
            intensity(&transitions, &options(flags))
                .unwrap_err()
                .to_string()
                .contains(word)
        );
    }
}

#[test]
fn densities_by_hand() {
    // Both values lie half a bandwidth away, where the kernel is 9/16.
    let values = notch::kernel::Values::new(vec![1.0, 2.0, 2.0, 7.0]).unwrap();
    close(
        notch::kernel::density(&values, &options("bandwidth=1 at=1.5"))
            .unwrap()
            .fit
            .curve[0]
            .estimate,
        0.75 * 9.0 / 16.0,
        1e-15,
    );
    // Kaplan-Meier drops by 1/4 at 1, and after a censoring by 3/4 * 1/2 at 2.
    let durations = Durations::new([
        (0.0, 1.0, true),
        (0.0, 1.5, false),
        (0.0, 2.0, true),
        (0.0, 4.0, false),
    ])
    .unwrap();
    let result =
        notch::kernel::lifetime_density(&durations, &options("bandwidth=1 at=1.5 boundary=none"))
            .unwrap();
    close(
        result.fit.curve[0].estimate,
        (0.25 + 0.375) * 9.0 / 16.0,
        1e-15,
    );
}

#[test]
fn a_price_by_hand() {
    // One of four defaults at time 1. The uniform kernel spreads that quarter evenly over both years.
    let history = history("A,D", "0:0:A 0:1:D 1:0:A 2:0:A 3:0:A 3:1.5:NR", "end=2");
    let transitions = Transitions::new(&history, Clock::Age);
    let flags = "grade=A maturity=2 kernel=uniform bandwidth=1 boundary=none rate=0.05 market-spread=0.2,0.1";
    let price = notch::kernel::price(&history, &transitions, &options(flags)).unwrap();
    close(price.average_spread, 0.125, 1e-12);
    close(price.bond, (-0.35_f64).exp(), 1e-12);
    close(
        price.put_at_default,
        0.125 / 0.175 * (1.0 - (-0.35_f64).exp()),
        1e-8,
    );
    assert_eq!(price.uncovered.unwrap(), [[1.0, 2.0]]);
    assert_eq!(
        [
            price.cohort.obligors,
            price.cohort.defaults,
            price.cohort.censored
        ],
        [4, 1, 1]
    );
    close(price.cohort.put_at_default, (-0.05_f64).exp() / 4.0, 1e-15);
}

#[test]
fn the_simulated_processes_return_their_rates() {
    let sample = notch::kernel::simulate_markov(&options("obligors=20000")).unwrap();
    close(sample.expected_shares[0], 0.101835, 1e-5);
    sample
        .final_shares
        .iter()
        .zip(&sample.expected_shares)
        .for_each(|(seen, expected)| assert!((seen - expected).abs() < 0.01));
    let hazard =
        notch::kernel::study_hazard(&options("obligors=1000,60000 reps=4"), &notch::Serial)
            .unwrap();
    let intensity =
        notch::kernel::study_intensity(&options("obligors=1000,60000 reps=4"), &notch::Serial)
            .unwrap();
    for rows in [hazard.rows, intensity.rows] {
        assert!(rows[1].rmse.unwrap() < 0.012_f64.min(rows[0].rmse.unwrap() / 2.0));
    }
}
