//! A model whose options have been checked: which parameters it has, and which are held fixed.

use super::{Method, Model, ModelOptions, Parameter, Periods, UpDown};
use crate::Result;
use crate::advice::{Message, flag, message};
use crate::error::require_flag;

// These limits lie beyond any sensible value, and keep squares and reciprocals finite.
const MAX_SIGMA: f64 = 1e4;
const MIN_POSITIVE: f64 = 1e-15;
const MAX_POSITIVE: f64 = 1e12;

/// A value for every parameter of a likelihood.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) struct Point {
    /// `q_up` and `q_down`, which are equal if the model has the single `q`.
    pub baselines: UpDown<f64>,
    /// `sigma`, `sigma2` or `alpha`, whichever the model has.
    pub dispersion: f64,
    /// 0 if the states are independent.
    pub rho: f64,
}

impl Point {
    pub fn get(&self, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::QUp => self.baselines.up,
            Parameter::Q | Parameter::QDown => self.baselines.down,
            Parameter::Sigma | Parameter::Sigma2 | Parameter::Alpha => self.dispersion,
            Parameter::Rho => self.rho,
        }
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) {
        match parameter {
            Parameter::Q => {
                self.baselines.up = value;
                self.baselines.down = value;
            }
            Parameter::QUp => self.baselines.up = value,
            Parameter::QDown => self.baselines.down = value,
            Parameter::Sigma | Parameter::Sigma2 | Parameter::Alpha => self.dispersion = value,
            Parameter::Rho => self.rho = value,
        }
    }
}

/// One parameter of a model.
#[derive(Debug, Clone, Copy)]
struct Setting {
    parameter: Parameter,
    /// The value at which it is held, or `None` if it is free.
    fixed: Option<f64>,
}

/// Whether a value lies in its parameter's range.
struct RangeCheck {
    holds: bool,
    /// Completes "must be".
    range_in_words: Message,
}

/// [`ModelOptions`] that have been checked, with the method settled.
#[derive(Debug, Clone)]
pub(super) struct Specification {
    pub model: Model,
    pub method: Method,
    settings: Vec<Setting>,
}

impl Specification {
    /// Refuses a method or a parameter that the model lacks, and a value out of range.
    pub fn new(options: &ModelOptions, is_one_stream: bool) -> Result<Self> {
        let model = options.model;
        let [default_method, ..] = model.methods();
        let method = options.method.or(default_method).unwrap_or(Method::Laplace);
        require_flag!(
            model.methods().contains(&Some(method)),
            "{} is not available for {}",
            flag("method")
                .showing(method.name())
                .called(format!("the likelihood “{}”", method.name()))
                .take_back()
                .button("Use the model's usual likelihood"),
            flag("model")
                .showing(model.name())
                .called("this model")
                .in_passing()
        );
        let settings = options
            .parameters(is_one_stream)
            .into_iter()
            .map(|parameter| Setting {
                parameter,
                fixed: options.given(parameter),
            })
            .collect();
        let specification = Self {
            model,
            method,
            settings,
        };
        for &parameter in Parameter::ALL {
            if let Some(value) = options.given(parameter) {
                specification.check_given(parameter, value)?;
            }
        }
        Ok(specification)
    }

    fn check_given(&self, parameter: Parameter, value: f64) -> Result<()> {
        require_flag!(
            self.has(parameter),
            "{} is foreign to this model, whose parameters are {}",
            parameter.flag().take_back(),
            Message::list(self.parameters().map(|known| known.flag().in_passing()))
        );
        let check = self.check_range(parameter, value);
        require_flag!(
            check.holds,
            "{} must be {}, not {value}",
            parameter.flag(),
            check.range_in_words
        );
        Ok(())
    }

    fn check_range(&self, parameter: Parameter, value: f64) -> RangeCheck {
        match parameter {
            Parameter::Rho => RangeCheck {
                holds: value.abs() <= self.model.rho_limit(),
                range_in_words: if self.model == Model::Ar1 {
                    message!("from -1 to 1")
                } else {
                    message!("from -0.999 to 0.999")
                },
            },
            Parameter::Sigma | Parameter::Sigma2 => RangeCheck {
                holds: (0.0..=MAX_SIGMA).contains(&value),
                range_in_words: message!("from 0 to 10,000"),
            },
            // The thesis expands about a peak of the beta density, which has none for smaller
            // alpha.
            Parameter::Alpha if self.method == Method::Thesis => RangeCheck {
                holds: value > 1.0 && value <= MAX_POSITIVE,
                range_in_words: message!(
                    "above 1 (and at most 1e12) with {}",
                    flag("method")
                        .showing("thesis")
                        .called("the thesis's likelihood")
                        .in_passing()
                ),
            },
            Parameter::Q | Parameter::QUp | Parameter::QDown | Parameter::Alpha => RangeCheck {
                holds: (MIN_POSITIVE..=MAX_POSITIVE).contains(&value),
                range_in_words: message!("positive, from 1e-15 to 1e12"),
            },
        }
    }

    pub fn is_in_range(&self, parameter: Parameter, value: f64) -> bool {
        self.check_range(parameter, value).holds
    }

    /// All the model's parameters, fixed or free.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        self.settings.iter().map(|setting| setting.parameter)
    }

    pub fn has(&self, parameter: Parameter) -> bool {
        self.parameters().any(|candidate| candidate == parameter)
    }

    /// The parameters that are to be estimated.
    pub fn free(&self) -> Vec<Parameter> {
        self.parameters()
            .filter(|&parameter| self.is_free(parameter))
            .collect()
    }

    /// Whether the model has this parameter and does not hold it fixed.
    pub fn is_free(&self, parameter: Parameter) -> bool {
        self.settings
            .iter()
            .any(|setting| setting.parameter == parameter && setting.fixed.is_none())
    }

    /// Whether anything but baselines is to be estimated.
    pub fn estimates_frailty(&self) -> bool {
        self.is_free(self.model.dispersion()) || self.is_free(Parameter::Rho)
    }

    /// Whether this is the thesis's `ar1` likelihood, which has no maximum in `sigma2` and `rho`.
    pub fn is_thesis_ar1(&self) -> bool {
        self.model == Model::Ar1 && self.method == Method::Thesis
    }

    /// Whether the likelihood has a maximum in the free parameters.
    pub fn has_maximum(&self) -> bool {
        !(self.is_thesis_ar1() && self.estimates_frailty())
    }

    /// Holds a parameter at a value.
    pub fn hold(&mut self, parameter: Parameter, value: f64) {
        self.set_fixed(parameter, Some(value));
    }

    /// Makes a parameter free.
    pub fn release(&mut self, parameter: Parameter) {
        self.set_fixed(parameter, None);
    }

    fn set_fixed(&mut self, parameter: Parameter, fixed: Option<f64>) {
        for setting in &mut self.settings {
            if setting.parameter == parameter {
                setting.fixed = fixed;
            }
        }
    }

    /// The point with the fixed parameters put in.
    pub fn with_fixed(&self, mut point: Point) -> Point {
        for setting in &self.settings {
            if let Some(value) = setting.fixed {
                point.set(setting.parameter, value);
            }
        }
        point
    }

    /// The point of the fixed parameters. Refuses if any is free.
    pub fn given_point(&self) -> Result<Point> {
        let missing = self.free();
        require_flag!(
            missing.is_empty(),
            "every parameter is needed here; give {}",
            Message::list(missing.into_iter().map(Parameter::flag))
        );
        Ok(self.with_fixed(Point::default()))
    }

    /// The periods' warnings, and one more if the method is not to be trusted on them.
    pub fn warnings(&self, periods: &Periods) -> Vec<Message> {
        let mut warnings = periods.messages().to_vec();
        match self.method {
            Method::Thesis => warnings.push(message!(
                "The thesis's approximation ignores the events when it expands, so its estimates \
                 are biased."
            )),
            Method::Laplace if periods.is_cut_at_events => warnings.push(message!(
                "With about one event a period, Laplace's approximation is poor. Use {}.",
                flag("period")
                    .written("longer periods")
                    .set_to("year")
                    .button("Use years")
            )),
            Method::Laplace | Method::Exact => {}
        }
        warnings
    }
}
