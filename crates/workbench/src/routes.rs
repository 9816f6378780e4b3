//! The page's addresses. Each shows one command.

use notch_input::Kind::{self, Counts, Durations, History, Matrix, Spreads};

use crate::Command;

/// Each view's first path segment and its name in the navigation.
pub const VIEWS: &[(&str, &str)] = &[
    ("data", "Data"),
    ("matrices", "Matrices"),
    ("hazard", "Hazard"),
    ("intensities", "Intensities"),
    ("pricing", "Pricing"),
    ("regression", "Regression"),
    ("score-test", "Score test"),
    ("backtest", "Backtest"),
    ("frailty", "Frailty"),
    ("cds", "CDS"),
    ("learn", "Learn"),
];

#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// A view, and perhaps a slash and one of its modes.
    pub path: &'static str,
    /// The mode's name.
    pub title: &'static str,
    pub command: Command,
    /// The kinds of data that can be the main file, the usual one first.
    pub kinds: &'static [Kind],
    /// Further kinds that it reads if they are loaded, each in the role of its name.
    pub extras: &'static [Kind],
    /// Flags that hold unless the user sets them.
    pub presets: &'static [(&'static str, &'static str)],
    /// The view's flags that belong to its other modes.
    pub ignores: &'static [&'static str],
    /// The name of the method's explanation.
    pub note: &'static str,
    /// Flags for a quick first result, which is shown while the full one is computed.
    pub draft: &'static [(&'static str, &'static str)],
    own_scope: Option<&'static str>,
}

const fn route(
    path: &'static str,
    title: &'static str,
    command: Command,
    kinds: &'static [Kind],
    note: &'static str,
) -> Route {
    Route {
        path,
        title,
        command,
        kinds,
        extras: &[],
        presets: &[],
        ignores: &[],
        note,
        draft: &[],
        own_scope: None,
    }
}

const ROUTES: &[Route] = &[
    route("data", "Data", Command::Inspect, Kind::ALL, "summary"),
    Route {
        presets: &[("compare", "true")],
        ..route(
            "matrices",
            "Estimate",
            Command::Matrix,
            &[History],
            "matrix",
        )
    },
    route(
        "matrices/generator",
        "Published matrix",
        Command::Generator,
        &[Matrix],
        "generator",
    )
    .apart("generator"),
    route(
        "matrices/homogeneity",
        "Homogeneity",
        Command::Homogeneity,
        &[History],
        "homogeneity",
    ),
    route(
        "matrices/momentum",
        "Momentum",
        Command::Momentum,
        &[History],
        "momentum",
    ),
    route(
        "hazard",
        "Hazard",
        Command::Hazard,
        &[History, Durations],
        "hazard",
    ),
    route(
        "hazard/density",
        "Density",
        Command::Density,
        &[History, Durations, Kind::Values],
        "density",
    ),
    Route {
        ignores: &["matrix", "pairs", "latest-matrix"],
        ..route(
            "intensities",
            "Curves",
            Command::Intensity,
            &[History],
            "intensity",
        )
    },
    Route {
        presets: &[("pairs", "true"), ("points", "61")],
        ignores: &["matrix", "move", "latest-matrix"],
        ..route(
            "intensities/pairs",
            "Grade by grade",
            Command::Intensity,
            &[History],
            "intensity",
        )
    },
    Route {
        presets: &[("latest-matrix", "true")],
        ignores: &["pairs"],
        ..route(
            "intensities/matrix",
            "Implied matrix",
            Command::Intensity,
            &[History],
            "intensity",
        )
    },
    Route {
        presets: &[
            ("typical", "true"),
            ("nominal", "100"),
            ("rate", "0.03"),
            ("market-spread", "0.005"),
        ],
        ..route("pricing", "Pricing", Command::Price, &[History], "price")
    },
    Route {
        extras: &[Kind::Macro, Kind::Path],
        presets: &[("average", "true")],
        ..route(
            "regression",
            "Fit",
            Command::Regress,
            &[History],
            "regression",
        )
    },
    Route {
        extras: &[Kind::Path],
        presets: &[("scale", "AAA,AA,A,BBB,BB,B,CCC,D")],
        ..route(
            "regression/given",
            "Given coefficients",
            Command::Regress,
            &[Kind::Coefficients],
            "regression",
        )
        .apart("given")
    },
    Route {
        extras: &[Kind::Macro],
        presets: &[("compare", "true")],
        ..route(
            "score-test",
            "Test",
            Command::ScoreTest,
            &[History],
            "score-test",
        )
    },
    Route {
        ignores: &["pd", "obligors", "defaults", "rate", "at", "quantiles"],
        ..backtest("backtest", "Lights", Command::BacktestZones)
    },
    Route {
        ignores: &["grade", "vary"],
        ..backtest(
            "backtest/portfolio",
            "Portfolio",
            Command::BacktestPortfolio,
        )
    },
    backtest("backtest/test", "", Command::BacktestTest),
    backtest("backtest/power", "", Command::BacktestPower),
    backtest("backtest/distribution", "", Command::BacktestDistribution),
    route(
        "backtest/calculator/test",
        "",
        Command::BacktestTest,
        &[],
        "backtest",
    )
    .apart("calculator"),
    route(
        "backtest/calculator/power",
        "",
        Command::BacktestPower,
        &[],
        "backtest",
    )
    .apart("calculator"),
    route(
        "backtest/calculator/distribution",
        "",
        Command::BacktestDistribution,
        &[],
        "backtest",
    )
    .apart("calculator"),
    backtest(
        "backtest/periods",
        "All periods",
        Command::BacktestMultiPeriod,
    ),
    Route {
        presets: &[
            ("pd", "0.01"),
            ("obligors", "1000"),
            ("defaults", "18"),
            ("margin", "0.04"),
        ],
        ignores: &["pds", "withdrawals", "grade", "period", "at", "quantiles"],
        ..route(
            "backtest/calculator",
            "Calculator",
            Command::BacktestZones,
            &[],
            "backtest",
        )
        .apart("calculator")
    },
    Route {
        presets: &[("shape", "2"), ("unit", "10000")],
        ..route(
            "backtest/loss",
            "Loss distribution",
            Command::BacktestLoss,
            &[Kind::Loans],
            "loss",
        )
        .apart("loss")
    },
    Route {
        draft: &[("points", "11")],
        ..route(
            "frailty",
            "Surface",
            Command::FrailtySurface,
            PERIODS,
            "frailty",
        )
    },
    route(
        "frailty/fit",
        "Cycle and test",
        Command::FrailtyFit,
        PERIODS,
        "frailty",
    ),
    route(
        "frailty/matrix",
        "Matrix",
        Command::FrailtyMatrix,
        &[History],
        "frailty",
    ),
    route(
        "frailty/forecast",
        "Forecast",
        Command::FrailtyForecast,
        PERIODS,
        "frailty",
    ),
    route(
        "frailty/loglik",
        "",
        Command::FrailtyLoglik,
        PERIODS,
        "frailty",
    ),
    route(
        "frailty/table",
        "Periods",
        Command::FrailtyTable,
        PERIODS,
        "frailty",
    ),
    route("cds", "Spreads", Command::CdsDescribe, &[Spreads], "cds"),
    Route {
        ignores: &["spread-bp", "log"],
        ..route(
            "cds/pd",
            "Implied PDs",
            Command::CdsPd,
            &[Spreads],
            "cds-price",
        )
    },
    route("cds/pd/quotes", "", Command::CdsPd, &[], "cds-price").apart("cds-quotes"),
    route(
        "cds/compare",
        "Compare",
        Command::CdsCompare,
        &[Spreads],
        "cds",
    ),
    route("cds/fit", "Model", Command::CdsFit, &[Spreads], "cds"),
    route("cds/bayes", "Bayes", Command::CdsBayes, &[Spreads], "cds"),
    Route {
        presets: &[("eta", "0.98"), ("var-time", "16"), ("var-error", "28.65")],
        ..route(
            "cds/correlation",
            "Correlation",
            Command::CdsCorrelation,
            &[],
            "cds",
        )
        .apart("cds-correlation")
    },
    Route {
        presets: &[
            ("maturities", "1,3,5,10"),
            ("spread-bp", "60,110,150,170"),
            ("rate", "0.03"),
        ],
        ..route("cds/price", "Price", Command::CdsPrice, &[], "cds-price").apart("cds-price")
    },
    route("learn/1", "1 AAA", Command::Lesson1, &[], "lesson-1").apart("lesson-1"),
    route("learn/2", "2 At risk", Command::Lesson2, &[], "lesson-2").apart("lesson-2"),
    route("learn/3", "3 Bandwidth", Command::Lesson3, &[], "lesson-3").apart("lesson-3"),
    route("learn/4", "4 Edges", Command::Lesson4, &[], "lesson-4").apart("lesson-4"),
    route(
        "learn/5",
        "5 Correlation",
        Command::Lesson5,
        &[],
        "lesson-5",
    )
    .apart("lesson-5"),
    route("learn/6", "6 Lights", Command::Lesson6, &[], "lesson-6").apart("lesson-6"),
    route("learn/7", "7 Error", Command::Lesson7, &[], "lesson-7").apart("lesson-7"),
    route("learn/8", "8 Cycle", Command::Lesson8, &[], "lesson-8").apart("lesson-8"),
    route("learn/9", "9 Banks", Command::Lesson9, &[], "lesson-9").apart("lesson-9"),
    study(
        "learn/lab",
        "Laboratory",
        Command::StudyHazard,
        "hazard",
        &[("obligors", "1000,3000,10000,30000"), ("reps", "20")],
    ),
    study(
        "learn/lab/intensity",
        "",
        Command::StudyIntensity,
        "intensity",
        &[("obligors", "1000,3000,10000,30000"), ("reps", "20")],
    ),
    study(
        "learn/lab/bias",
        "",
        Command::StudyMeasurementBias,
        "score-test",
        &[("reps", "100")],
    ),
    study(
        "learn/lab/score-test",
        "",
        Command::StudyScoreTest,
        "score-test",
        &[("reps", "200")],
    ),
    study(
        "learn/lab/backtest",
        "",
        Command::StudyBacktestSize,
        "backtest",
        &[("pd", "0.01"), ("rho", "0.1")],
    ),
    study(
        "learn/lab/frailty",
        "",
        Command::StudyFrailty,
        "frailty",
        &[
            ("model", "beta"),
            ("method", "thesis"),
            ("q", "0.4"),
            ("alpha", "2"),
            ("obligors", "300"),
            ("estimate", "q"),
            ("reps", "300"),
        ],
    ),
];

const fn study(
    path: &'static str,
    title: &'static str,
    command: Command,
    note: &'static str,
    presets: &'static [(&'static str, &'static str)],
) -> Route {
    Route {
        presets,
        ..route(path, title, command, &[], note).apart(path)
    }
}

const PERIODS: &[Kind] = &[History, Kind::Periods, Counts];

const fn backtest(path: &'static str, title: &'static str, command: Command) -> Route {
    Route {
        extras: &[Kind::MasterScale],
        ..route(path, title, command, &[History, Counts], "backtest")
    }
}

impl Route {
    pub const ALL: &'static [Self] = ROUTES;

    /// A view's name finds its first mode.
    pub fn find(path: &str) -> Option<&'static Self> {
        let path = path.trim_matches('/');
        ROUTES
            .iter()
            .find(|route| route.path == path || route.view() == path)
    }

    /// The first screen.
    pub fn home() -> &'static Self {
        Self::find("intensities").unwrap_or(&ROUTES[0])
    }

    pub fn is_lesson(&self) -> bool {
        self.command.name().starts_with("lesson")
    }

    pub fn is_study(&self) -> bool {
        self.command.name().starts_with("study")
    }

    /// A route without a title has no tab. It exists so that every command has a link.
    pub fn is_listed(&self) -> bool {
        !self.title.is_empty()
    }

    pub fn full_title(&self) -> String {
        match self.title {
            "" => format!("{}: {}", self.view_title(), self.command.name()),
            title if title == self.view_title() => title.to_owned(),
            title => format!("{}: {title}", self.view_title()),
        }
    }

    pub fn view_title(&self) -> &'static str {
        VIEWS
            .iter()
            .find(|view| view.0 == self.view())
            .map_or(self.title, |view| view.1)
    }

    /// This route if it reads this kind of data, or else another mode of its view that does.
    pub fn using(&'static self, kind: Kind) -> Option<&'static Self> {
        let modes = ROUTES.iter().filter(|mode| mode.view() == self.view());
        [self]
            .into_iter()
            .chain(modes)
            .find(|route| route.kinds.contains(&kind) || route.extras.contains(&kind))
    }

    /// For a mode whose flags have the names of its view's, but other meanings.
    const fn apart(self, scope: &'static str) -> Self {
        Self {
            own_scope: Some(scope),
            ..self
        }
    }

    /// Where the route's settings are kept. The modes of a view usually share them.
    pub fn scope(&self) -> &'static str {
        self.own_scope.unwrap_or_else(|| self.view())
    }

    pub fn view(&self) -> &'static str {
        self.path.split('/').next().unwrap_or_default()
    }
}
