//! The results of simulations as the theses print them, to stand beside ours.

use notch::frailty::{Method, Model, Parameter, StudyOptions};

/// Cormann's tables 5.2 to 5.10, for 100, 500, 1,000 and 6,000 obligors: the correlation, the PD, and in percent the
/// sizes at 1 % and 5 % and the distance. The caption of the last says a PD of 0.01, but its figures are those of 0.05.
const SIZES: [(f64, f64, [[f64; 3]; 4]); 5] = [
    (
        0.1,
        0.01,
        [
            [2.8275, 11.7145, 12.66],
            [1.268, 5.619, 15.34],
            [1.1575, 5.549, 8.662],
            [1.0035, 5.088, 1.563],
        ],
    ),
    (
        0.2,
        0.01,
        [
            [1.4445, 7.464, 7.794],
            [1.093, 5.5285, 11.93],
            [1.069, 5.288, 10.09],
            [0.9925, 5.0385, 2.93],
        ],
    ),
    (
        0.3,
        0.01,
        [
            [1.182, 5.647, 5.459],
            [1.0185, 5.0765, 8.67],
            [1.027, 4.9905, 8.71],
            [0.9475, 4.9815, 4.84],
        ],
    ),
    (
        0.1,
        0.05,
        [
            [1.8756, 7.467, 14.32],
            [1.137, 5.542, 3.297],
            [1.0335, 5.2565, 1.584],
            [1.0145, 5.0915, 0.2963],
        ],
    ),
    (
        0.2,
        0.05,
        [
            [1.338, 5.725, 13.7],
            [1.0595, 5.1455, 3.684],
            [1.0045, 5.1475, 2.003],
            [1.025, 5.084, 0.332],
        ],
    ),
];

/// The size at `alpha`, or without one the distance.
pub(crate) fn backtest_size(rho: f64, pd: f64, obligors: usize, alpha: Option<f64>) -> Option<f64> {
    let table = SIZES
        .iter()
        .find(|table| (table.0, table.1) == (rho, pd))?
        .2;
    let row = table[[100, 500, 1000, 6000]
        .iter()
        .position(|&size| size == obligors)?];
    Some(
        row[[Some(0.01), Some(0.05), None]
            .iter()
            .position(|&column| column == alpha)?]
            / 100.0,
    )
}

/// The frailty thesis's tables 4.1, 4.3 and 4.4 for the beta model, at 100, 200 and 300 obligors: alpha, q, and the
/// means of events over exposure, of q if alpha is known, and of alpha if q is.
const BETA_MEANS: [(f64, f64, [[f64; 3]; 3]); 4] = [
    (
        2.0,
        0.4,
        [
            [0.387, 0.385, 0.384],
            [0.35, 0.35, 0.35],
            [2.15, 2.154, 2.155],
        ],
    ),
    (
        2.0,
        0.1,
        [
            [0.099, 0.098, 0.098],
            [0.088, 0.089, 0.089],
            [2.101, 2.11, 2.113],
        ],
    ),
    (
        4.0,
        0.4,
        [
            [0.395, 0.393, 0.393],
            [0.391, 0.391, 0.391],
            [2.153, 2.157, 2.158],
        ],
    ),
    (
        8.0,
        0.4,
        [
            [0.4, 0.398, 0.397],
            [0.398, 0.398, 0.398],
            [2.155, 2.158, 2.159],
        ],
    ),
];

/// Its table 4.5, for both at once, at alpha 2 and q 0.4.
const JOINT_MEANS: [[f64; 3]; 2] = [[0.361, 0.362, 0.361], [2.239, 2.242, 2.243]];

/// The mean of a parameter's estimates, or without one of events over exposure. `free` counts the estimated parameters.
pub(crate) fn frailty_mean(
    options: &StudyOptions,
    parameter: Option<Parameter>,
    free: usize,
) -> Option<f64> {
    let (simulation, usual) = (&options.simulation, StudyOptions::default().simulation);
    let model = &simulation.model;
    let is_same_design = model.model == Model::Beta
        && (simulation.grades, simulation.years, simulation.period)
            == (usual.grades, usual.years, usual.period);
    let table = BETA_MEANS.iter().position(|table| {
        is_same_design && (Some(table.0), Some(table.1)) == (model.alpha, model.q)
    })?;
    let size = [100, 200, 300]
        .iter()
        .position(|&size| size == simulation.obligors)?;
    let estimate = [None, Some(Parameter::Q), Some(Parameter::Alpha)]
        .iter()
        .position(|&own| own == parameter)?;
    match (estimate, free) {
        (1.., _) if model.method != Some(Method::Thesis) => None,
        (0, _) | (_, 1) => Some(BETA_MEANS[table].2[estimate][size]),
        _ => (table == 0).then(|| JOINT_MEANS[estimate - 1][size]),
    }
}
