//! A refusal's message, and quantiles at levels that rounding or a few draws cannot resolve.

use notch::advice::{Action, Change, Message};
use notch::backtest::*;
use notch::{Error, Runner, Serial};

fn changes(message: &Message) -> &[Change] {
    match &message.remedies()[0].action {
        Action::Change(changes) => changes,
        other => panic!("{other:?} changes nothing"),
    }
}

fn refusal(model: ModelOptions) -> Error {
    let counts = Counts::from_flags(&GradeOptions::default().pd(0.01).obligors(100)).unwrap();
    test(&counts, &BacktestOptions::default().model(model)).unwrap_err()
}

#[test]
fn a_refusal_keeps_its_variant_and_its_text_beside_its_remedies() {
    let first = refusal(ModelOptions::default().shape(2.0));
    let second = refusal(ModelOptions::default().shape(-2.0));

    let text = "--shape needs --model creditrisk-plus";
    assert_eq!(first, Error::Flag(text.to_owned()));
    assert_eq!(changes(&first.message()), [Change::take_back("shape")]);
    let action = second.message().remedies()[0].action.clone();
    assert_eq!(action, Action::Point("shape".to_owned()));
}

#[test]
fn a_text_that_only_looks_like_advice_has_no_remedy() {
    let message = Error::Data("Use --model exact.".to_owned()).message();
    assert_eq!(message, Message::plain("Use --model exact."));
}

/// Does both of two jobs on a thread other than the caller's.
struct Elsewhere;

impl Runner for Elsewhere {
    fn run(&self, work: &notch::runner::Work<'_>) -> notch::Result<Vec<Vec<f64>>> {
        Serial.run(work)
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        std::thread::scope(|scope| drop(scope.spawn(|| Serial.join(first, second))));
    }
}

#[test]
fn a_refusal_on_a_runners_thread_keeps_its_remedies() {
    use notch::history::{Actions, History, HistoryOptions, Moment, TimeUnit};
    use notch::regression::{RegressOptions, RegressionData, Series, Terms, regress};

    let mut actions = Actions::with_capacity(TimeUnit::Years, 2);
    actions.push(0, 0.0, Some(0));
    actions.push(0, 2.0, Some(1));
    let scale = vec!["A".to_owned(), "D".to_owned()];
    let history = History::new(scale, actions, &HistoryOptions::default()).unwrap();
    let mut late = Series::new("gdp");
    late.push("", Moment::Year(1.0), 0.5, 2);
    let series = [late];
    let data = RegressionData::new(&history, &[], &series);
    let terms = Terms::default().covariates(["gdp".to_owned()]);

    let error = regress(&data, &RegressOptions::default().terms(terms), &Elsewhere).unwrap_err();
    assert_eq!(error.message().flags().collect::<Vec<_>>(), ["start"]);
}

/// `P(L > m) = 2^-(m + 1)`, so the quantile at `1 - 1e-15` is 49. It once came out as 43 without a
/// word, as for every level above `1 - 1e-13`.
#[test]
fn a_loss_warns_of_levels_that_rounding_cannot_tell_apart() {
    let mut loans = Loan::new(1, 0.1, 1.0);
    loans.obligors = 10.0;
    let options = LossOptions::default().shape(1.0).unit(1.0);
    let at = |levels: [f64; 2]| loss(&[loans], &options.clone().quantiles(levels)).unwrap();

    let resolved = at([0.99, 1.0 - 1e-13]);
    assert_eq!(resolved.quantiles, [6.0, 43.0]);
    assert_eq!(resolved.warnings, [""; 0]);

    let lost = at([0.99, 1.0 - 1e-15]);
    assert!(lost.warnings[0].contains("above 1 - 1e-13"));
    let remedy = Change::set("quantiles", "0.99,0.9999999999999");
    assert_eq!(changes(&lost.messages[0]), [remedy]);
}

/// The counts come from summing the masses from above, each a trapezoid sum over the factor with
/// the step 0.01. The last two once came out as 306 and 1,000.
#[test]
fn far_quantiles_of_the_default_rate_come_from_the_upper_tail() {
    let counts = Counts::from_flags(&GradeOptions::default().pd(0.01).obligors(1000)).unwrap();
    let rho = CorrelationOptions::default().rho(Correlation::Given(0.05));
    let options = BacktestOptions::default()
        .model(ModelOptions::default().correlation(rho))
        .quantiles([1.0 - 1e-9, 1.0 - 1e-13, 1.0 - 1e-15, 1.0 - 1e-16]);
    let result = distribution(&counts, &options).unwrap();
    let rates = [163.0, 251.0, 296.0, 318.0].map(|defaults| defaults / 1000.0);
    assert_eq!(result.rows[0].outcome.quantiles, rates);
}
