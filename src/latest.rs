//! An answer that follows a changing question, with one task in flight at most.

use leptos::prelude::*;

struct Answered<Q, A> {
    question: Q,
    answer: A,
}

/// The answer `A` to the latest question `Q`.
///
/// While a slider moves, the positions between two answers are never computed.
pub struct Latest<Q: Send + Sync + 'static, A> {
    question: Memo<Option<Q>>,
    answered: RwSignal<Option<Answered<Q, A>>>,
    in_flight: RwSignal<Option<Q>>,
    must_repeat: RwSignal<bool>,
}

// Deriving these would ask `Q` and `A` to be `Copy`.
impl<Q: Send + Sync + 'static, A> Clone for Latest<Q, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Q: Send + Sync + 'static, A> Copy for Latest<Q, A> {}

impl<Q, A> Latest<Q, A>
where
    Q: Clone + PartialEq + Send + Sync + 'static,
    A: Clone + Send + Sync + 'static,
{
    /// Starts `work` whenever there is a question without an answer, and no task is in flight.
    pub fn new(
        question: impl Fn() -> Option<Q> + Send + Sync + 'static,
        work: impl AsyncFn(Q) -> A + Copy + 'static,
    ) -> Self {
        let latest = Self {
            question: Memo::new(move |_| question()),
            answered: RwSignal::new(None),
            in_flight: RwSignal::new(None),
            must_repeat: RwSignal::new(false),
        };
        Effect::new(move || {
            if let Some(question) = latest.open_question()
                && latest.in_flight.read().is_none()
            {
                latest.start(question, work);
            }
        });
        latest
    }

    fn start(self, question: Q, work: impl AsyncFn(Q) -> A + 'static) {
        self.in_flight.set(Some(question.clone()));
        self.must_repeat.set(false);
        leptos::task::spawn_local(async move {
            let answer = work(question.clone()).await;
            // The view may have been left meanwhile.
            self.answered.try_set(Some(Answered { question, answer }));
            self.in_flight.try_set(None);
        });
    }

    fn open_question(self) -> Option<Q> {
        let question = self.question.get()?;
        (self.must_repeat.get() || !self.has_answered(&question)).then_some(question)
    }

    fn has_answered(self, question: &Q) -> bool {
        let answered = self.answered.read();
        answered
            .as_ref()
            .is_some_and(|answered| answered.question == *question)
    }

    /// The newest answer, although the question may have changed since.
    pub fn last_answer(self) -> Option<A> {
        let answered = self.answered.read();
        answered.as_ref().map(|answered| answered.answer.clone())
    }

    /// The answer to the question as it stands, once it has come.
    pub fn current_answer(self) -> Option<A> {
        if self.question.read().is_none() || self.is_busy() {
            return None;
        }
        self.last_answer()
    }

    pub fn is_busy(self) -> bool {
        self.in_flight.read().is_some() || self.open_question().is_some()
    }

    /// Whether the task in flight works on a question that is not asked any more.
    pub fn is_overtaken(self) -> bool {
        let in_flight = self.in_flight.read();
        in_flight.is_some() && *in_flight != *self.question.read()
    }

    /// Asks the same question once more.
    pub fn again(self) {
        self.must_repeat.set(true);
    }
}
