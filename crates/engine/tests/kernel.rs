//! Kernel estimates against values worked by hand, identities, and processes with known rates.

mod common;

use common::{close, history, random_history};
use notch::history::Clock;
use notch::kernel::{
    Bandwidth, Boundary, Durations, HazardOptions, IntensityOptions, IntensityStudyOptions, Kernel,
    MarkovOptions, Move, Points, PriceOptions, Smoothing, SpellOptions, StudyOptions, Transitions,
    Values, density, hazard, intensity, lifetime_density, price, simulate_markov, study_hazard,
    study_intensity,
};
use notch::{Error, Serial};

/// Seven at risk, with a tie, a censoring at an event time and two late entries. The eighth row has
/// no length. The Nelson-Aalen estimate jumps by 1/5 at 1, by 2/5 at 2 and by 1/3 at 3.5.
fn small_sample() -> Durations {
    let rows = [
        (0.0, 1.0, true),
        (0.0, 2.0, true),
        (0.0, 2.0, true),
        (0.0, 2.0, false),
        (1.0, 3.5, true),
        (2.0, 4.0, false),
        (0.0, 4.0, false),
        (3.0, 3.0, true),
    ];
    Durations::new(rows).unwrap()
}

/// The sum of the jumps of [`small_sample`].
const SMALL_SAMPLE_TOTAL: f64 = 0.6 + 1.0 / 3.0;

/// The Epanechnikov kernel half a bandwidth from its centre.
const KERNEL_AT_HALF: f64 = 9.0 / 16.0;

fn fixed_bandwidth(width: f64) -> Smoothing {
    Smoothing::default().bandwidth(Bandwidth::Given(width))
}

/// 300 obligors on the scale A, B, C, D.
fn random_transitions() -> Transitions {
    Transitions::new(&random_history(3, 300), Clock::Calendar)
}

fn nine_point_options() -> IntensityOptions {
    IntensityOptions::default()
        .smoothing(fixed_bandwidth(1.0))
        .points(Points::default().points(9))
}

#[test]
fn a_hazard_worked_by_hand() {
    let options = HazardOptions::default()
        .smoothing(fixed_bandwidth(1.0).boundary(Boundary::None))
        .points(Points::default().at([1.5, 3.5, 5.0]));
    let result = hazard(&small_sample(), &options).unwrap();
    assert_eq!(result.n, 7);
    assert_eq!(result.fit.events, 4);
    assert_eq!(result.range, [0.0, 4.0]);
    assert!(result.warnings[0].contains("1 row"));
    let [middle, late, outside] = result.fit.curve[..] else {
        panic!("three times were asked for")
    };

    // The first two jumps lie half a bandwidth from 1.5. Their variances are 1/25 and 2/25.
    close(middle.estimate, 0.6 * KERNEL_AT_HALF, 1e-15);
    close(middle.se, KERNEL_AT_HALF * f64::sqrt(0.04 + 0.08), 1e-15);
    assert_eq!(middle.cumulative.unwrap().at_risk, Some(5));

    let nelson_aalen = late.cumulative.unwrap();
    let kaplan_meier = late.survival.unwrap();
    let greenwood_sum: f64 = 1.0 / 20.0 + 2.0 / 15.0 + 1.0 / 6.0;
    close(nelson_aalen.cumulative, SMALL_SAMPLE_TOTAL, 1e-15);
    close(kaplan_meier.survival, 0.8 * 0.6 * 2.0 / 3.0, 1e-15);
    close(kaplan_meier.survival_se, 0.32 * greenwood_sum.sqrt(), 1e-14);

    assert_eq!(outside.estimate, None);
}

#[test]
fn reflection_keeps_the_mass_of_the_jumps() {
    let spacing = 1e-4;
    for &kernel in Kernel::ALL {
        let options = HazardOptions::default()
            .smoothing(fixed_bandwidth(0.7).kernel(kernel))
            .points(Points::default().points(40_001));
        let curve = hazard(&small_sample(), &options).unwrap().fit.curve;
        let mut area = 0.0;
        for [left, right] in curve.array_windows() {
            area += (left.estimate.unwrap() + right.estimate.unwrap()) / 2.0 * spacing;
        }
        close(area, SMALL_SAMPLE_TOTAL, 2e-4);
    }
}

#[test]
fn the_boundary_corrections_recover_a_flat_hazard_at_the_edge() {
    // Exponential quantiles with rate 1/2.
    let probabilities = (0..20_000).map(|rank| (f64::from(rank) + 0.5) / 20_000.0);
    let lifetimes = probabilities.map(|probability| -2.0 * (1.0 - probability).ln());
    let durations = Durations::new(lifetimes.map(|lifetime| (0.0, lifetime, true))).unwrap();
    let cross_validated = Smoothing::default().bandwidth(Bandwidth::CrossValidated);
    for (smoothing, expected) in [
        (fixed_bandwidth(1.0).boundary(Boundary::None), 0.25),
        (fixed_bandwidth(1.0).boundary(Boundary::Reflect), 0.5),
        (fixed_bandwidth(1.0).boundary(Boundary::Linear), 0.5),
        (cross_validated, 0.5),
    ] {
        let options = HazardOptions::default()
            .smoothing(smoothing)
            .points(Points::default().range([0.0, 3.0]).at([0.0]));
        let result = hazard(&durations, &options).unwrap();
        close(result.fit.curve[0].estimate, expected, 1e-3);
    }
}

#[test]
fn contradictory_bandwidth_flags_are_refused() {
    let three_neighbours = || Smoothing::default().neighbours(3);
    for smoothing in [
        Smoothing::default().bandwidth(Bandwidth::Widest),
        three_neighbours().bandwidth(Bandwidth::CrossValidated),
        three_neighbours().boundary(Boundary::Linear),
        fixed_bandwidth(0.0),
        Smoothing::default().level(1.0),
    ] {
        let options = HazardOptions::default().smoothing(smoothing);
        let result = hazard(&small_sample(), &options);
        assert!(matches!(result, Err(Error::Flag(_))), "{options:?}");
    }
}

#[test]
fn a_spell_after_a_withdrawal_enters_late_on_its_obligors_clock() {
    let actions = "1:1.1:A 1:2:NR 1:3.1:B 1:4:A 1:5.1:D 2:0:A 2:4:NR 3:0:A 3:6:A";
    let history = history("A,B,D", actions, "");
    let durations = Durations::from_history(&history, &SpellOptions::default()).unwrap();
    let options = HazardOptions::default().points(Points::default().at([1.5, 4.0]));
    let result = hazard(&durations, &options).unwrap();
    assert_eq!(result.n, 4);

    let while_withdrawn = result.fit.curve[0].cumulative.unwrap();
    assert_eq!(while_withdrawn.at_risk, Some(2));
    // 5.1 - 1.1 is not quite 4 in floating point, but must tie with the withdrawal at 4.
    let at_default = result.fit.curve[1].cumulative.unwrap();
    assert_eq!(at_default.at_risk, Some(3));
    assert_eq!(at_default.cumulative, Some(1.0 / 3.0));
}

#[test]
fn upgrades_downgrades_and_defaults_add_up_to_all_moves() {
    let moves = ["up", "down", "default", "any"].map(|to| Move::new("all", to));
    let options = nine_point_options().moves(moves);
    let result = intensity(&random_transitions(), &options).unwrap();
    let [up, down, default, any] = &result.curves[..] else {
        panic!("four moves were asked for")
    };
    for point in 0..9 {
        let parts = [up, down, default].map(|part| part.fit.curve[point].estimate.unwrap());
        let whole = any.fit.curve[point].estimate.unwrap();
        close(parts.iter().sum::<f64>(), whole, 1e-12);
    }
}

#[test]
fn implied_matrices_compose() {
    let transitions = random_transitions();
    let matrix_over = |span: [f64; 2]| {
        let result = intensity(&transitions, &nine_point_options().matrix(span)).unwrap();
        result.migration.unwrap().matrix
    };
    let first = matrix_over([1.0, 2.0]);
    let second = matrix_over([2.0, 4.0]);
    let both = matrix_over([1.0, 4.0]);
    let default = 3;
    for (from, row) in both.iter().enumerate() {
        close(row.iter().sum::<f64>(), 1.0, 1e-12);
        let paths = (0..=default).map(|via| first[from][via] * second[via][default]);
        close(paths.sum::<f64>(), row[default], 1e-5);
    }
}

#[test]
fn impossible_moves_and_spans_are_refused() {
    let transitions = random_transitions();
    let one_move = |from, to| nine_point_options().moves([Move::new(from, to)]);
    for (options, word) in [
        (one_move("CCC", "D"), "CCC"),
        (one_move("A", "A"), "change"),
        (one_move("D", "A"), "default"),
        (nine_point_options().matrix([1.0, 99.0]), "range"),
    ] {
        let message = intensity(&transitions, &options).unwrap_err().to_string();
        assert!(message.contains(word), "{message}");
    }
}

#[test]
fn the_density_of_a_sample_by_hand() {
    // Three of the four values lie half a bandwidth from 1.5.
    let values = Values::new(vec![1.0, 2.0, 2.0, 7.0]).unwrap();
    let options = HazardOptions::default()
        .smoothing(fixed_bandwidth(1.0))
        .points(Points::default().at([1.5]));
    let result = density(&values, &options).unwrap();
    close(result.fit.curve[0].estimate, 0.75 * KERNEL_AT_HALF, 1e-15);
}

#[test]
fn the_density_of_lifetimes_by_hand() {
    // Kaplan-Meier drops by 1/4 at 1, and after a censoring by 3/4 * 1/2 at 2.
    let rows = [
        (0.0, 1.0, true),
        (0.0, 1.5, false),
        (0.0, 2.0, true),
        (0.0, 4.0, false),
    ];
    let options = HazardOptions::default()
        .smoothing(fixed_bandwidth(1.0).boundary(Boundary::None))
        .points(Points::default().at([1.5]));
    let result = lifetime_density(&Durations::new(rows).unwrap(), &options).unwrap();
    let expected = (0.25 + 0.375) * KERNEL_AT_HALF;
    close(result.fit.curve[0].estimate, expected, 1e-15);
}

#[test]
fn a_price_by_hand() {
    // One of four defaults at time 1. The uniform kernel spreads that quarter over both years.
    let history = history("A,D", "0:0:A 0:1:D 1:0:A 2:0:A 3:0:A 3:1.5:NR", "end=2");
    let transitions = Transitions::new(&history, Clock::Age);
    let smoothing = fixed_bandwidth(1.0)
        .kernel(Kernel::Uniform)
        .boundary(Boundary::None);
    let options = PriceOptions::default()
        .smoothing(smoothing)
        .grade("A")
        .maturity(2.0)
        .rate([0.05])
        .market_spread([0.2, 0.1]);
    let result = price(&history, &transitions, &options).unwrap();

    // The riskless rate and the hazard of 0.125 add up to 0.175 a year.
    let bond = f64::exp(-0.35);
    close(result.average_spread, 0.125, 1e-12);
    close(result.bond, bond, 1e-12);
    close(result.put_at_default, 0.125 / 0.175 * (1.0 - bond), 1e-8);
    assert_eq!(result.uncovered.unwrap(), [[1.0, 2.0]]);

    assert_eq!(result.cohort.obligors, 4);
    assert_eq!(result.cohort.defaults, 1);
    assert_eq!(result.cohort.censored, 1);
    close(result.cohort.put_at_default, f64::exp(-0.05) / 4.0, 1e-15);
}

#[test]
fn the_markov_process_ends_in_its_expected_shares() {
    let sample = simulate_markov(&MarkovOptions::default().obligors(20_000)).unwrap();
    // As printed in section 4.2.3 of Ponyatovskyy (2009).
    close(sample.expected_shares[0], 0.101835, 1e-5);
    for (seen, expected) in sample.final_shares.iter().zip(&sample.expected_shares) {
        assert!((seen - expected).abs() < 0.01);
    }
}

#[test]
fn the_simulated_processes_return_their_rates() {
    let options = StudyOptions::default().obligors([1000, 60_000]).reps(4);
    let of_hazard = study_hazard(&options, &Serial).unwrap();
    let options = IntensityStudyOptions::default().study(options);
    let of_intensity = study_intensity(&options, &Serial).unwrap();
    for study in [of_hazard, of_intensity] {
        let small_sample_error = study.rows[0].rmse.unwrap();
        let large_sample_error = study.rows[1].rmse.unwrap();
        assert!(large_sample_error < 0.012);
        assert!(large_sample_error < small_sample_error / 2.0);
    }
}

#[test]
fn a_study_counts_the_samples_that_give_no_curve() {
    let study = StudyOptions::default().obligors([2, 200]).reps(50);
    let options = IntensityStudyOptions::default().study(study);
    let rows = study_intensity(&options, &Serial).unwrap().rows;
    // Neither of two obligors starts in the best grade with the chance 0.65², and few get there.
    assert!((1..35).contains(&rows[0].failed), "{}", rows[0].failed);
    assert_eq!(rows[1].failed, 0);
}
