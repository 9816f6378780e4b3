//! The obligor and the economy for which a migration matrix is wanted.

use serde::{Deserialize, Serialize};

use crate::options::FlagValue;

/// A value for something that has a name. In a flag it is written `NAME=VALUE`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    /// What is set, such as a covariate. A macro series is named without its lag.
    pub name: String,
    /// A number, a level, or shares of levels such as `DE:0.6|US:0.4`.
    pub value: String,
}

impl Setting {
    /// Drops the white space around both parts.
    pub fn new(name: &str, value: &str) -> Self {
        Self {
            name: name.trim().to_owned(),
            value: value.trim().to_owned(),
        }
    }
}

impl FlagValue for Setting {
    const PLACEHOLDER: &'static str = "NAME=VALUE";

    fn parse(text: &str) -> Result<Self, String> {
        match text.split_once('=') {
            Some((name, value)) => Ok(Self::new(name, value)),
            None => Err(Self::PLACEHOLDER.to_owned()),
        }
    }

    fn show(&self) -> String {
        format!("{}={}", self.name, self.value)
    }
}

crate::options! {
    /// The options of [`Model::migration`](super::Model::migration).
    pub struct Scenario {
        /// Covariates for the matrix, as in leverage=0.6,sector=steel. Other numbers are 0, other
        /// factors at their reference
        #[refers_to(Data)]
        profile: Vec<Setting> = Vec::new(),
        /// Numbers that the profile leaves out take their average instead of 0
        average: bool = false,
        /// Years that the matrix spans
        horizon: f64 = 1.0,
    }
}

/// A stretch of a path through the future, during which the covariates are constant.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// When it begins, in years from the start. It lasts until the next stage.
    pub time: f64,
    /// What overrides the scenario's profile meanwhile. A macro series acts at once, with no lag.
    pub settings: Vec<Setting>,
}

impl Stage {
    /// A stage that begins after `time` years.
    pub fn new(time: f64, settings: Vec<Setting>) -> Self {
        Self { time, settings }
    }
}
