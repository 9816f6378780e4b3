//! The Share dialog.

use leptos::prelude::*;
use notch::words::{grouped, listed};
use notch_workbench::{Failure, Package, Workspace};
use web_sys::{FocusEvent, HtmlInputElement};

use super::dialog::dialog;
use crate::app::{App, app};
use crate::controls::{Binding, button, copy_button, shown_if, tick_box};
use crate::latest::Latest;
use crate::protocol::LinkTask;
use crate::{address, browser, client, kept};

/// Longer links are cut by many mail and chat programs.
const LONG_LINK: usize = 32_000;

/// `None` while it is being packed.
type PackedLink = Option<Result<String, Failure>>;

pub fn share_dialog() -> AnyView {
    dialog("Share", content)
}

fn content() -> AnyView {
    let app = app();
    let file_names = file_names_in_use(&app.workspace.read_untracked());
    let has_files = file_names.is_some() && app.request.read_untracked().is_ok();
    let settings_only = Binding::local();
    let with_data = move || has_files && !settings_only.is_on();
    let link = follow_link(app, with_data);

    let description = move || describe(file_names.as_deref(), with_data());
    let settings_only_tick = has_files.then(|| tick_box("Settings only", settings_only));
    let text = move || link.get().and_then(Result::ok).unwrap_or_default();
    let copy = shown_if(
        move || matches!(*link.read(), Some(Ok(_))),
        move || copy_button("primary", "Copy", text),
    );
    let select_all = |event: FocusEvent| event_target::<HtmlInputElement>(&event).select();
    let status = move || status_view(link.get());
    let save = move || app.chore(download_project(app));
    view! {
        <p class="message" class:warning=with_data>{description}</p>
        {settings_only_tick}
        <div class="field">
            <label for="link">"Link"</label>
            <input id="link" type="text" readonly prop:value=text on:focus=select_all />
        </div>
        {status}
        <div class="row">
            {copy}
            {button("", "Save a project file", save)}
        </div>
        <p class="aside">
            "A project file holds all your loaded files, whole, with all settings. It opens by \
             drop."
        </p>
        {kept::keep_controls_in_dialog()}
    }
    .into_any()
}

/// The user's files that the route reads, as a sentence lists them. `None` if it reads none.
fn file_names_in_use(workspace: &Workspace) -> Option<String> {
    let kinds_in_use = workspace.kinds_in_use();
    let names: Vec<&str> = workspace
        .named_files()
        .filter(|(kind, _)| kinds_in_use.contains(kind))
        .map(|(_, name)| name)
        .collect();
    (!names.is_empty()).then(|| listed(&names))
}

fn follow_link(app: App, with_data: impl Fn() -> bool + Send + Sync + 'static) -> Memo<PackedLink> {
    let task = move || {
        Some(LinkTask {
            workspace: app.workspace.get(),
            with_data: with_data(),
        })
    };
    let latest = Latest::new(task, client::link_fragment);
    Memo::new(move |_| {
        let fragment = latest.current_answer()?;
        Some(fragment.and_then(|fragment| link_to(&fragment)))
    })
}

/// Refuses a link that a browser would not open.
fn link_to(fragment: &str) -> Result<String, Failure> {
    let link = address::base() + fragment;
    if link.len() > Package::LONGEST_LINK {
        return Err(Failure::new(format!(
            "This link would have {} characters, and not every browser opens more than {}. \
             Save a project file instead.",
            grouped(link.len()),
            grouped(Package::LONGEST_LINK)
        )));
    }
    Ok(link)
}

/// Says what the link gives away.
fn describe(file_names: Option<&str>, with_data: bool) -> String {
    let Some(names) = file_names else {
        return "This link holds the view and all settings. It uses no data of yours.".to_owned();
    };
    if with_data {
        format!(
            "This link contains your data from {names}: anyone who has the link can read it. \
             Obligors are renumbered and unused columns left out, but dates and ratings may still \
             identify them."
        )
    } else {
        format!(
            "This link holds the settings, and the name and checksum of {names}, but not the \
             data. Whoever opens it must have that file."
        )
    }
}

fn status_view(link: PackedLink) -> AnyView {
    match link {
        None => view! {
            <p class="aside">"Packing…"</p>
        }
        .into_any(),
        Some(Err(failure)) => view! {
            <p class="message error" role="alert">{failure.to_message().in_words().to_owned()}</p>
        }
        .into_any(),
        Some(Ok(link)) => view! {
            <p class="aside" role="status">{length_remark(&link)}</p>
        }
        .into_any(),
    }
}

fn length_remark(link: &str) -> String {
    let mut remark = format!("{} characters.", grouped(link.len()));
    if link.len() > LONG_LINK {
        remark.push_str(
            " That is too long for many mail and chat programs, so a project file is recommended.",
        );
    }
    remark
}

async fn download_project(app: App) -> Result<(), Failure> {
    let file = client::project_file(app.workspace.get_untracked()).await?;
    browser::download("analysis.notch", &file);
    Ok(())
}
