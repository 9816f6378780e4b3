//! The buttons of a message's remedies.

use leptos::prelude::*;
use notch::advice::{Action, Change, Message};
use notch::options::{Flag, FlagValue};
use notch_input::Kind;
use notch_workbench::{Command, Step, Workspace};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::app::{App, app};
use crate::controls::{
    Scope, button, controls_are_coming, nothing, show_control, show_control_when_built, whenever,
};
use crate::forms::flag_control;
use crate::{address, intake};

/// The flag of `inspect` that a waiting file keeps apart from its others.
const KIND: &str = "kind";

/// Whose settings a message is about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Subject {
    /// The analysis on screen, and the files that it reads.
    Analysis,
    /// The file that is not loaded yet.
    Candidate,
}

impl Subject {
    pub fn apply(self, app: App, changes: &[Change]) {
        match self {
            Self::Analysis => app.workspace.update(|workspace| workspace.apply(changes)),
            Self::Candidate => intake::amend(app, |candidate| {
                for Change { flag, value, .. } in changes {
                    match value {
                        Some(kind) if flag == KIND => candidate.kind = Kind::parse(kind).ok(),
                        Some(value) => drop(candidate.settings.insert(flag.clone(), value.clone())),
                        None => drop(candidate.settings.remove(flag)),
                    }
                }
            }),
        }
    }

    /// `None` for a remedy that is of no use here.
    fn step_for(self, app: App, action: &Action) -> Option<Step> {
        match (self, action) {
            (Self::Analysis, _) => app.workspace.read_untracked().step_for(action),
            (Self::Candidate, Action::Change(changes)) => Some(Step::Apply(changes.clone())),
            (Self::Candidate, Action::Point(flag)) => Some(Step::ShowControl(flag.clone())),
            (Self::Candidate, _) => None,
        }
    }
}

/// A control that the message shows itself, because the page has none for the flag at present.
#[derive(Clone, PartialEq)]
struct StandIn {
    scope: Scope,
    flag: Flag,
}

/// The buttons of one message.
#[derive(Clone, Copy)]
pub struct Remedies {
    app: App,
    subject: Subject,
    stand_in: RwSignal<Option<StandIn>>,
}

impl Remedies {
    pub fn new(subject: Subject) -> Self {
        Self {
            app: app(),
            subject,
            stand_in: RwSignal::new(None),
        }
    }

    pub fn buttons(self, message: &Message, class: &'static str) -> Vec<AnyView> {
        let mut buttons = Vec::new();
        for remedy in message.remedies() {
            if let Some(step) = self.subject.step_for(self.app, &remedy.action) {
                buttons.push(button(class, &remedy.label, move || self.take(&step)));
            }
        }
        buttons
    }

    /// Where a button puts a control that the page lacks. Empty until then.
    pub fn place_for_control(self) -> AnyView {
        let build = |stand_in| {
            let Some(StandIn { scope, flag }) = stand_in else {
                return nothing();
            };
            controls_are_coming();
            view! {
                <div class="stand-in">{flag_control(scope, &flag)}</div>
            }
            .into_any()
        };
        whenever(move || self.stand_in.get(), build)
    }

    fn take(self, step: &Step) {
        match step {
            Step::Apply(changes) => self.subject.apply(self.app, changes),
            Step::ShowControl(flag) if self.subject == Subject::Candidate => {
                self.show_in_data(flag, None);
            }
            Step::ShowControl(flag) => {
                let route = self.app.route.get_untracked();
                if !show_control(flag) {
                    self.show_stand_in(Scope::Named(route.scope()), route.command, flag);
                }
            }
            // Data shows a waiting file in place of the loaded one.
            Step::ShowReadingControl(kind, flag)
                if self.app.candidate.read_untracked().is_some() =>
            {
                self.show_stand_in(Scope::Named(kind.name()), Command::Inspect, flag);
            }
            Step::ShowReadingControl(kind, flag) => self.show_in_data(flag, Some(*kind)),
            Step::OpenFile(_) => open_file_picker(),
        }
    }

    /// Without a `kind`, it is the waiting file's control.
    fn show_in_data(self, flag: &str, kind: Option<Kind>) {
        let data = address::data_route();
        if self.app.route.get_untracked() == data && show_control(flag) {
            return;
        }
        show_control_when_built(flag);
        address::change(self.app, |workspace| {
            workspace.route = data;
            if let Some(kind) = kind
                && workspace.main_kind() != Some(kind)
            {
                workspace.set(data.scope(), Workspace::SOURCE, kind.name());
            }
        });
    }

    fn show_stand_in(self, scope: Scope, command: Command, name: &str) {
        let mut flags = command.flags().into_iter();
        let stand_in = flags
            .find(|flag| flag.name == name)
            .map(|flag| StandIn { scope, flag });
        if stand_in != self.stand_in.get_untracked() {
            show_control_when_built(name);
            self.stand_in.set(stand_in);
        }
    }
}

/// The picked file's kind is detected, and the route's own kinds come first.
fn open_file_picker() {
    if let Ok(Some(picker)) = document().query_selector("input[type=file]") {
        picker.unchecked_into::<HtmlElement>().click();
    }
}

/// A warning or a remark on the analysis, with its buttons after it.
pub fn advice_view(message: &Message) -> AnyView {
    let remedies = Remedies::new(Subject::Analysis);
    let buttons = remedies.buttons(message, "small");
    let buttons = (!buttons.is_empty()).then(|| view! { <span class="remedies">{buttons}</span> });
    view! {
        <span class="advice">{message.in_words().to_owned()}</span>
        {buttons}
        {remedies.place_for_control()}
    }
    .into_any()
}
