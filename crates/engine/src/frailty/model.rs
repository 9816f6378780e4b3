//! The models, their parameters, and which of those are held fixed.

use crate::Result;
use crate::error::require_flag;

crate::choice! {
    pub enum Model {
        LogAr1 = "log-ar1",
        Ar1 = "ar1",
        Beta = "beta",
        Gamma = "gamma",
    }
}

crate::choice! {
    /// How the factor is integrated out.
    pub enum Method {
        Laplace = "laplace",
        Exact = "exact",
        /// The thesis's approximation, whose expansion point ignores the events.
        Thesis = "thesis",
    }
}

crate::choice! {
    pub enum Baseline {
        Split = "split",
        Common = "common",
    }
}

crate::choice! {
    #[derive(PartialOrd, Ord)]
    pub enum Parameter {
        Q = "q",
        QUp = "q_up",
        QDown = "q_down",
        Sigma = "sigma",
        Sigma2 = "sigma2",
        Rho = "rho",
        Alpha = "alpha",
    }
}

crate::options! {
    /// A parameter that is given is held fixed; the others are estimated.
    pub struct ModelOptions {
        /// Law of the hidden factor
        model: Model = Model::LogAr1,
        /// Likelihood; by default laplace for the AR models and exact for the others
        method: Option<Method> = None,
        /// Whether upgrades and downgrades have their own intensities
        baseline: Baseline = Baseline::Split,
        /// Hold the common intensity at this value
        q: Option<f64> = None,
        /// Hold the intensity of upgrades
        q_up: Option<f64> = None,
        /// Hold the intensity of downgrades
        q_down: Option<f64> = None,
        /// Hold the standard deviation of log-ar1
        sigma: Option<f64> = None,
        /// Hold the innovations' variance per year of ar1
        sigma2: Option<f64> = None,
        /// Hold the autocorrelation per period
        rho: Option<f64> = None,
        /// Hold the shape of beta or gamma
        alpha: Option<f64> = None,
    }
}

impl Model {
    /// The default first.
    pub fn methods(self) -> [Option<Method>; 3] {
        let [laplace, exact, thesis] = [Method::Laplace, Method::Exact, Method::Thesis].map(Some);
        [
            [laplace, exact, None],
            [laplace, thesis, None],
            [exact, laplace, thesis],
            [exact, laplace, None],
        ][self as usize]
    }

    /// The parameter that says how much the factor varies.
    pub fn dispersion(self) -> Parameter {
        [
            Parameter::Sigma,
            Parameter::Sigma2,
            Parameter::Alpha,
            Parameter::Alpha,
        ][self as usize]
    }

    pub fn is_autoregressive(self) -> bool {
        matches!(self, Self::LogAr1 | Self::Ar1)
    }

    /// The factors on upgrades and on downgrades in a state.
    pub fn factors(self, state: f64) -> [f64; 2] {
        match self {
            Self::LogAr1 => [libm::exp(state), libm::exp(-state)],
            Self::Ar1 | Self::Beta => [1.0 + state, 1.0 - state],
            Self::Gamma => [state; 2],
        }
    }

    /// The dispersion and the state of no frailty.
    pub(super) fn calm(self) -> (f64, f64) {
        (
            if self.is_autoregressive() {
                0.0
            } else {
                f64::INFINITY
            },
            if self == Self::Gamma { 1.0 } else { 0.0 },
        )
    }
}

/// A value for everything that a likelihood needs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Point {
    /// For upgrades and downgrades.
    pub q: [f64; 2],
    pub dispersion: f64,
    pub rho: f64,
}

impl Point {
    pub fn get(&self, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::QUp => self.q[0],
            Parameter::Q | Parameter::QDown => self.q[1],
            Parameter::Rho => self.rho,
            _ => self.dispersion,
        }
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) {
        match parameter {
            Parameter::Q => self.q = [value; 2],
            Parameter::QUp => self.q[0] = value,
            Parameter::QDown => self.q[1] = value,
            Parameter::Rho => self.rho = value,
            _ => self.dispersion = value,
        }
    }
}

/// The options, checked.
#[derive(Debug, Clone)]
pub(super) struct Specification {
    pub model: Model,
    pub method: Method,
    /// The model's parameters, each with its value if it is fixed.
    pub parameters: Vec<(Parameter, Option<f64>)>,
}

impl ModelOptions {
    fn given(&self, parameter: Parameter) -> Option<f64> {
        [
            self.q,
            self.q_up,
            self.q_down,
            self.sigma,
            self.sigma2,
            self.rho,
            self.alpha,
        ][parameter as usize]
    }

    /// The model's parameters, for data with one kind of event or with two.
    pub fn parameters(&self, is_one_stream: bool) -> Vec<Parameter> {
        let is_common = is_one_stream || self.baseline == Baseline::Common || self.q.is_some();
        let baselines: &[Parameter] = if is_common {
            &[Parameter::Q]
        } else {
            &[Parameter::QUp, Parameter::QDown]
        };
        baselines
            .iter()
            .copied()
            .chain([self.model.dispersion()])
            .chain(self.model.is_autoregressive().then_some(Parameter::Rho))
            .collect()
    }
}

impl Parameter {
    pub(super) fn flag(self) -> String {
        format!("--{}", self.name().replace('_', "-"))
    }

    pub(super) fn is_baseline(self) -> bool {
        self <= Self::QDown
    }
}

impl Specification {
    pub fn new(options: &ModelOptions, is_one_stream: bool) -> Result<Self> {
        let (model, own) = (options.model, options.parameters(is_one_stream));
        let method = options
            .method
            .or(model.methods()[0])
            .unwrap_or(Method::Laplace);
        require_flag!(
            model.methods().contains(&Some(method)),
            "--method {} is not available for --model {}",
            method.name(),
            model.name()
        );
        let specification = Self {
            model,
            method,
            parameters: own
                .iter()
                .map(|&parameter| (parameter, options.given(parameter)))
                .collect(),
        };
        for (parameter, value) in Parameter::ALL
            .iter()
            .filter_map(|&parameter| Some((parameter, options.given(parameter)?)))
        {
            let names: Vec<String> = own.iter().map(|own| own.flag()).collect();
            require_flag!(
                own.contains(&parameter),
                "{} is foreign to this model, whose parameters are {}",
                parameter.flag(),
                names.join(", ")
            );
            let (holds, range) = specification.range(parameter, value);
            require_flag!(holds, "{} must be {range}, not {value}", parameter.flag());
        }
        Ok(specification)
    }

    /// Whether a value is in the parameter's range, and that range in words.
    pub fn range(&self, parameter: Parameter, value: f64) -> (bool, &'static str) {
        match parameter {
            Parameter::Rho if self.model == Model::Ar1 => (value.abs() <= 1.0, "from -1 to 1"),
            Parameter::Rho => (value.abs() <= 0.999, "from -0.999 to 0.999"),
            Parameter::Sigma | Parameter::Sigma2 => {
                ((0.0..=1e4).contains(&value), "from 0 to 10,000")
            }
            Parameter::Alpha if self.method == Method::Thesis => (
                value > 1.0 && value <= 1e12,
                "above 1 (and at most 1e12) with --method thesis",
            ),
            _ => (
                value > 0.0 && (1e-15..=1e12).contains(&value),
                "positive, from 1e-15 to 1e12",
            ),
        }
    }

    pub fn free(&self) -> Vec<Parameter> {
        self.parameters
            .iter()
            .filter(|own| own.1.is_none())
            .map(|own| own.0)
            .collect()
    }

    pub fn is_free(&self, parameter: Parameter) -> bool {
        self.parameters.contains(&(parameter, None))
    }

    pub fn hold(&mut self, parameter: Parameter, value: Option<f64>) {
        self.parameters
            .iter_mut()
            .filter(|own| own.0 == parameter)
            .for_each(|own| own.1 = value);
    }

    /// A point with the fixed parameters put in.
    pub fn apply(&self, mut point: Point) -> Point {
        self.parameters.iter().for_each(|&(parameter, value)| {
            value
                .into_iter()
                .for_each(|value| point.set(parameter, value))
        });
        point
    }

    /// The point, if every parameter is given.
    pub fn complete(&self) -> Result<Point> {
        let missing: Vec<String> = self.free().into_iter().map(Parameter::flag).collect();
        require_flag!(
            missing.is_empty(),
            "every parameter is needed here; give {}",
            missing.join(", ")
        );
        Ok(self.apply(Point {
            q: [0.0; 2],
            dispersion: 0.0,
            rho: 0.0,
        }))
    }
}
