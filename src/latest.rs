//! An answer that follows a changing question, with one task in flight at most.

use leptos::prelude::*;

/// While a slider moves, the positions between two answers are never computed.
pub struct Latest<Q: Send + Sync + 'static, A> {
    question: Memo<Option<Q>>,
    /// The newest answer, with the question that it answers.
    pub answer: RwSignal<Option<(Q, A)>>,
    pub in_flight: RwSignal<Option<Q>>,
    repeat: RwSignal<bool>,
}

impl<Q: Send + Sync + 'static, A> Clone for Latest<Q, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Q: Send + Sync + 'static, A> Copy for Latest<Q, A> {}

impl<Q: Clone + PartialEq + Send + Sync + 'static, A: Send + Sync + 'static> Latest<Q, A> {
    pub fn new(
        question: impl Fn() -> Option<Q> + Send + Sync + 'static,
        work: impl AsyncFn(Q) -> A + Copy + 'static,
    ) -> Self {
        let question = Memo::new(move |_| question());
        let latest = Self {
            question,
            answer: RwSignal::new(None),
            in_flight: RwSignal::new(None),
            repeat: RwSignal::new(false),
        };
        Effect::new(move || {
            let Some(question) = latest
                .open_question()
                .filter(|_| latest.in_flight.read().is_none())
            else {
                return;
            };
            latest.in_flight.set(Some(question.clone()));
            latest.repeat.set(false);
            leptos::task::spawn_local(async move {
                let answer = work(question.clone()).await;
                // The view may have been left meanwhile.
                latest.answer.try_set(Some((question, answer)));
                latest.in_flight.try_set(None);
            });
        });
        latest
    }

    fn open_question(self) -> Option<Q> {
        let is_answered = |question: &Q| {
            self.answer
                .read()
                .as_ref()
                .is_some_and(|(asked, _)| asked == question)
        };
        self.question
            .get()
            .filter(|question| self.repeat.get() || !is_answered(question))
    }

    pub fn is_busy(self) -> bool {
        self.in_flight.read().is_some() || self.open_question().is_some()
    }

    /// Asks the same question once more.
    pub fn again(self) {
        self.repeat.set(true);
    }
}
