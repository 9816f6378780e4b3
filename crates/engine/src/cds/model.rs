//! The terms and the parameters of the panel model, which the [parent module](super) states.

crate::choice! {
    /// The regressors besides the intercept.
    pub enum Terms {
        /// The name's spread of the day before, with the coefficient `eta`.
        Lag = "lag",
        /// The market index, with the coefficient `beta`. This is the thesis's static model.
        Index = "index",
        /// Both of them.
        LagAndIndex = "lag,index",
        /// Neither of them.
        None = "none",
    }
}

impl Terms {
    /// The regressors in words, to stand within a sentence.
    #[doc(hidden)]
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Lag => "lag",
            Self::Index => "index",
            Self::LagAndIndex => "lag and index",
            Self::None => "no regressor",
        }
    }
}

crate::choice! {
    /// How a model lets names and days differ.
    pub enum Effects {
        /// One intercept for each name in place of `mu`, and no random effects.
        Fixed = "fixed",
        /// A random effect `alpha_i` for each name.
        Name = "name",
        /// A random effect `lambda_t` for each day, which all names share.
        Time = "time",
        /// Random effects of names and of days.
        Both = "both",
    }
}

impl Effects {
    /// The effects in words, to stand within a sentence.
    #[doc(hidden)]
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Fixed => "fixed effects",
            Self::Name => "name effects",
            Self::Time => "time effects",
            Self::Both => "both effects",
        }
    }
}

crate::choice! {
    /// A parameter of [the model](super), or a figure that follows from them.
    ///
    /// The units are for spreads in basis points, as opposed to their logarithms.
    #[derive(PartialOrd, Ord)]
    pub enum Parameter {
        /// The intercept, in basis points.
        Mu = "mu",
        /// The coefficient of the name's spread of the day before.
        Eta = "eta",
        /// The coefficient of the market index.
        Beta = "beta",
        /// The variance of the name effects, in squared basis points.
        VarName = "var_name",
        /// The variance of the time effects, in squared basis points.
        VarTime = "var_time",
        /// The stationary variance of the errors, in squared basis points.
        VarError = "var_error",
        /// The autocorrelation of the errors at lag 1.
        Phi = "phi",
        /// How closely a Polya tree keeps to the normal distribution. Only a posterior has it.
        Concentration = "concentration",
        /// The correlation of one name at lag 1. Only a posterior has it.
        SameName = "same_name",
        /// The correlation of two names at lag 0. Only a posterior has it.
        CrossName = "cross_name",
    }
}

impl Parameter {
    /// What a table or an axis calls it.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::Mu => "mu, the intercept",
            Self::Eta => "eta, the day before",
            Self::Beta => "beta, the index",
            Self::VarName => "Variance of names",
            Self::VarTime => "Variance of days",
            Self::VarError => "Variance of errors",
            Self::Phi => "phi, AR(1) of errors",
            Self::Concentration => "Concentration",
            Self::SameName => "Same name, next day",
            Self::CrossName => "Two names, same day",
        }
    }
}

crate::options! {
    /// Which terms of [the model](super) are fitted. The defaults are those that the thesis
    /// recommends.
    pub struct Specification {
        /// Regressors: the spread of the day before, and the index
        terms: Terms = Terms::Lag,
        /// An intercept for each name, or random effects of names, days or both
        effects: Effects = Effects::Time,
    }
}

impl Specification {
    pub(super) fn has_lag(&self) -> bool {
        matches!(self.terms, Terms::Lag | Terms::LagAndIndex)
    }

    pub(super) fn has_index(&self) -> bool {
        matches!(self.terms, Terms::Index | Terms::LagAndIndex)
    }

    pub(super) fn has_fixed_effects(&self) -> bool {
        self.effects == Effects::Fixed
    }

    pub(super) fn has_random_names(&self) -> bool {
        matches!(self.effects, Effects::Name | Effects::Both)
    }

    pub(super) fn has_random_days(&self) -> bool {
        matches!(self.effects, Effects::Time | Effects::Both)
    }
}

/// `var_name`, `var_time` and `var_error`. That of an effect which the model lacks is 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct Variances {
    pub name: f64,
    pub time: f64,
    pub error: f64,
}

/// The estimated effect of each name and of each day. `None` for a kind that the model lacks.
#[derive(Debug, Default)]
pub(super) struct EstimatedEffects {
    pub names: Option<Vec<f64>>,
    pub days: Option<Vec<f64>>,
}
