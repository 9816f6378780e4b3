//! The models, their parameters, and the options that choose among them.

use crate::advice::{Mention, flag};

crate::choice! {
    /// The law of the hidden states `x_i`, and the factors that a state puts on the baselines.
    ///
    /// Below, the `ε_i` are independent and standard normal, and `w_i` is a period's width in
    /// years.
    pub enum Model {
        /// The factors are `e^x` on upgrades and `e^-x` on downgrades, and the state is stationary:
        /// `x_1 = sigma ε_1` and `x_i = rho x_(i-1) + sigma √(1 - rho²) ε_i`. A baseline is thus
        /// the median intensity.
        LogAr1 = "log-ar1",
        /// The factors are `1 + x` and `1 - x`, with `x_1 = 0` and
        /// `x_i = rho x_(i-1) + √(sigma2 w_(i-1)) ε_i`, as in equation (3.3) of the thesis. Nothing
        /// keeps these factors positive.
        Ar1 = "ar1",
        /// The factors are `1 + x` and `1 - x`. The `(1 + x_i)/2` are independent and beta
        /// distributed with both shapes `alpha`, as in section 3.2 of the thesis.
        Beta = "beta",
        /// Both factors are `x`. The states are independent and gamma distributed with shape
        /// `alpha` and mean 1, after section 3.1 of the thesis.
        Gamma = "gamma",
    }
}

crate::choice! {
    /// How the states are integrated out. [`Model::methods`] says which a model has.
    pub enum Method {
        /// Laplace's approximation about the integrand's mode. It needs dozens of events a period.
        Laplace = "laplace",
        /// A closed form for `beta` and `gamma`, and numerical integration for `log-ar1`.
        Exact = "exact",
        /// The thesis's approximation. Its expansion point ignores the events, which biases the
        /// estimates.
        Thesis = "thesis",
    }
}

crate::choice! {
    /// Whether upgrades and downgrades share their baseline intensity.
    pub enum Baseline {
        /// They have `q_up` and `q_down`.
        Split = "split",
        /// Both have `q`, as in the thesis.
        Common = "common",
    }
}

crate::choice! {
    /// A parameter of one of the models.
    #[derive(PartialOrd, Ord)]
    pub enum Parameter {
        /// The baseline intensity per year of both directions, or of the one stream.
        Q = "q",
        /// The baseline intensity of upgrades, per year.
        QUp = "q_up",
        /// The baseline intensity of downgrades, per year.
        QDown = "q_down",
        /// The standard deviation of the state in `log-ar1`. At 0 there is no frailty.
        Sigma = "sigma",
        /// The variance per year of the innovations in `ar1`. At 0 there is no frailty.
        Sigma2 = "sigma2",
        /// The autocorrelation of the state from one period to the next, whatever their widths.
        Rho = "rho",
        /// The shape in `beta` and `gamma`. As it grows, the frailty vanishes.
        Alpha = "alpha",
    }
}

crate::options! {
    /// A model and its likelihood. Setting a parameter fixes it, and a fit estimates those that are
    /// left unset.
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
    /// The methods that this model has, with the default first and `None` in an unused place.
    pub fn methods(self) -> [Option<Method>; 3] {
        use Method::{Exact, Laplace, Thesis};
        match self {
            Self::LogAr1 => [Some(Laplace), Some(Exact), None],
            Self::Ar1 => [Some(Laplace), Some(Thesis), None],
            Self::Beta => [Some(Exact), Some(Laplace), Some(Thesis)],
            Self::Gamma => [Some(Exact), Some(Laplace), None],
        }
    }

    /// The parameter that says how much the state varies.
    pub fn dispersion(self) -> Parameter {
        match self {
            Self::LogAr1 => Parameter::Sigma,
            Self::Ar1 => Parameter::Sigma2,
            Self::Beta | Self::Gamma => Parameter::Alpha,
        }
    }

    /// Whether a state depends on the one before, so that the model has [`Parameter::Rho`].
    pub fn is_autoregressive(self) -> bool {
        matches!(self, Self::LogAr1 | Self::Ar1)
    }

    /// `[f_up(x), f_down(x)]`: the factors on upgrades and on downgrades in the state `x`.
    pub fn factors(self, state: f64) -> [f64; 2] {
        match self {
            Self::LogAr1 => [libm::exp(state), libm::exp(-state)],
            Self::Ar1 | Self::Beta => [1.0 + state, 1.0 - state],
            Self::Gamma => [state, state],
        }
    }

    /// The state in which both factors are 1.
    #[doc(hidden)]
    pub fn neutral_state(self) -> f64 {
        match self {
            Self::LogAr1 | Self::Ar1 | Self::Beta => 0.0,
            Self::Gamma => 1.0,
        }
    }

    /// How far the state may go to both sides of the neutral one before a factor is negative.
    #[doc(hidden)]
    pub fn max_swing(self) -> f64 {
        match self {
            Self::LogAr1 => f64::INFINITY,
            Self::Ar1 | Self::Beta | Self::Gamma => 1.0,
        }
    }

    /// Whether a high state brings fewer downgrades, as opposed to more moves of both kinds.
    #[doc(hidden)]
    pub fn is_high_state_good(self) -> bool {
        match self {
            Self::LogAr1 | Self::Ar1 | Self::Beta => true,
            Self::Gamma => false,
        }
    }

    /// The value of the [`dispersion`](Self::dispersion) at which the state never varies.
    pub(super) fn dispersion_without_frailty(self) -> f64 {
        match self {
            Self::LogAr1 | Self::Ar1 => 0.0,
            Self::Beta | Self::Gamma => f64::INFINITY,
        }
    }

    /// The largest `|rho|`. At 1 the innovations of `log-ar1` would have no variance.
    pub(super) fn rho_limit(self) -> f64 {
        if self == Self::Ar1 { 1.0 } else { 0.999 }
    }
}

impl Parameter {
    /// The flag that holds it fixed, such as `--q-up`.
    pub(super) fn flag(self) -> Mention {
        flag(&self.flag_name())
    }

    pub(super) fn flag_name(self) -> String {
        self.name().replace('_', "-")
    }

    pub(super) fn is_baseline(self) -> bool {
        matches!(self, Self::Q | Self::QUp | Self::QDown)
    }
}

impl ModelOptions {
    /// The model's parameters, for data with one kind of event or with two: the baselines, the
    /// dispersion, and `rho` if there is one.
    pub fn parameters(&self, is_one_stream: bool) -> Vec<Parameter> {
        let is_common = is_one_stream || self.baseline == Baseline::Common || self.q.is_some();
        let mut parameters = if is_common {
            vec![Parameter::Q]
        } else {
            vec![Parameter::QUp, Parameter::QDown]
        };
        parameters.push(self.model.dispersion());
        if self.model.is_autoregressive() {
            parameters.push(Parameter::Rho);
        }
        parameters
    }

    /// The value at which a parameter is to be held, if any.
    pub(super) fn given(&self, parameter: Parameter) -> Option<f64> {
        match parameter {
            Parameter::Q => self.q,
            Parameter::QUp => self.q_up,
            Parameter::QDown => self.q_down,
            Parameter::Sigma => self.sigma,
            Parameter::Sigma2 => self.sigma2,
            Parameter::Rho => self.rho,
            Parameter::Alpha => self.alpha,
        }
    }
}
