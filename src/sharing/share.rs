//! The Share dialog.

use leptos::prelude::*;
use notch::words::{grouped, listed};
use notch_workbench::Workspace;

use super::{dialog, keep_controls};
use crate::app::app;
use crate::controls::{Binding, button, copy_button, tick_box};
use crate::latest::Latest;
use crate::protocol::Task;
use crate::{browser, client};

/// Longer links are cut by many mail and chat programs.
const LONG_LINK: usize = 32_000;

pub fn share_dialog() -> AnyView {
    dialog("Share", content)
}

fn content() -> AnyView {
    let (app, settings_only) = (app(), RwSignal::new(false));
    let workspace: Workspace = app.workspace.get_untracked();
    let in_use = workspace.kinds_in_use();
    let names: Vec<&str> = workspace
        .own_files()
        .filter(|file| in_use.contains(&file.0))
        .map(|file| file.1)
        .collect();
    let (has_files, names) = (!names.is_empty(), listed(&names));
    let latest = Latest::new(
        move || Some(Task::Link(app.workspace.get(), !settings_only.get())),
        async |task| client::text(task).await,
    );
    let link = Memo::new(move |_| {
        let answer = latest.answer.get().filter(|_| !latest.is_busy())?.1;
        Some(answer.map(|fragment| crate::address::base() + &fragment))
    });
    let text = move || link.get().and_then(Result::ok).unwrap_or_default();
    let contents = move || match (has_files, settings_only.get()) {
        (false, _) => {
            "This link holds the view and all settings. It uses no data of yours.".to_owned()
        }
        (true, true) => format!(
            "This link holds the settings and the name of {names}, but not the data. Whoever opens it must have that file."
        ),
        (true, false) => format!(
            "This link contains your data from {names}: anyone who has the link can read it. Obligors are renumbered and unused columns left out, but dates and ratings may still identify them."
        ),
    };
    let status = move || match link.get() {
        None => view! { <p class="aside">"Packing…"</p> }.into_any(),
        Some(Err(failure)) => {
            view! { <p class="message error" role="alert">{failure.message}</p> }.into_any()
        }
        Some(Ok(link)) => {
            let advice = if link.len() > LONG_LINK {
                " That is too long for many mail and chat programs, so a project file is recommended."
            } else {
                ""
            };
            view! { <p class="aside" role="status">{format!("{} characters.{advice}", grouped(link.len()))}</p> }
                .into_any()
        }
    };
    let only = Binding::new(
        move || settings_only.get().to_string(),
        move |ticked| settings_only.set(!ticked.is_empty()),
    );
    let select_all =
        |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    let save = move || {
        app.chore(async move {
            client::project(app.workspace.get_untracked())
                .await
                .map(|file| browser::download("analysis.notch", &file))
        })
    };
    view! {
        <p class="message" class:warning=move || has_files && !settings_only.get()>{contents}</p>
        {has_files.then(|| tick_box("Settings only", only))}
        <div class="field">
            <label for="link">"Link"</label>
            <input id="link" type="text" readonly prop:value=text on:focus=select_all />
        </div>
        {status}
        <div class="row">{copy_button("primary", "Copy", text)}{button("", "Save a project file", save)}</div>
        <p class="aside">"A project file holds all your loaded files, whole, with all settings. It opens by drop."</p>
        {keep_controls()}
    }
    .into_any()
}
