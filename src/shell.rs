//! What surrounds every view: navigation, notices and progress.

use leptos::html::Input;
use leptos::prelude::*;
use notch_workbench::{Route, VIEWS};
use web_sys::MouseEvent;

use crate::app::{App, Notice, app};
use crate::controls::button;
use crate::{address, client, intake, kept, sharing, views};

/// The whole page.
pub fn shell() -> impl IntoView {
    let app = App::provide();
    address::follow(app);
    kept::keep_up(app);
    let is_dragging = intake::listen(app);
    label_document(app);

    let aria_busy = move || app.is_busy().to_string();
    let notice = move || app.notice.get().map(notice_view);
    let current_view = move || (!app.is_opening.get()).then(|| views::view_of(app.route.get()));
    let is_busy = move || app.is_busy();
    let progress = move || app.progress.get();
    let is_dragging = move || is_dragging.get();
    view! {
        {masthead()}
        <main class="stack" aria-busy=aria_busy>
            {kept::lapse_banner()}
            {notice}
            {current_view}
        </main>
        <footer class="aside">
            "Drop a CSV or xlsx file anywhere, or paste cells. Everything is computed in this \
             browser: your data never leaves your machine. Notch "
            {env!("CARGO_PKG_VERSION")}
        </footer>
        <Show when=is_busy>
            <div class="working card row" role="status">
                <progress aria-label="Progress" value=progress></progress>
                {button("", "Cancel", client::cancel)}
            </div>
        </Show>
        <Show when=is_dragging>
            <div class="drop-veil">"Drop the file to analyse it here, on your machine"</div>
        </Show>
    }
}

/// Keeps up the window's title, and the display mode that the style sheets read.
fn label_document(app: App) {
    Effect::new(move || {
        let view_title = app.route.get().view_title();
        document().set_title(&format!("{view_title} · Notch"));
    });
    Effect::new(move || {
        if let Some(body) = document().body() {
            let _ = body.set_attribute("data-mode", &views::display_mode(app));
        }
    });
}

fn masthead() -> AnyView {
    let links = VIEWS
        .iter()
        .map(|&(path, title)| view_link(path, title))
        .collect_view();
    view! {
        <header class="masthead">
            <span class="brand">"Notch"</span>
            <nav aria-label="Views">{links}</nav>
            <div class="actions row">
                {sharing::share_dialog()}
                {sharing::report_dialog()}
                {file_picker()}
            </div>
        </header>
    }
    .into_any()
}

fn view_link(path: &'static str, title: &'static str) -> AnyView {
    let app = app();
    let first_mode = Route::find(path).unwrap_or(Route::home());
    link(first_mode, title, move || app.route.get().view() == path)
}

/// A link to a route, which keeps the data and the settings.
pub fn link(
    route: &'static Route,
    title: &'static str,
    is_current: impl Fn() -> bool + Send + Sync + 'static,
) -> AnyView {
    let app = app();
    // Opened in another tab, a bare route would show the sample in place of the user's data.
    let href = move || {
        let mut workspace = app.workspace.get();
        workspace.route = route;
        workspace.fragment()
    };
    let aria_current = move || is_current().then_some("page");
    let follow = move |event: MouseEvent| {
        let opens_elsewhere = event.ctrl_key() || event.meta_key() || event.shift_key();
        if !opens_elsewhere {
            event.prevent_default();
            app.notice.set(None);
            address::go_to(app, route);
        }
    };
    view! {
        <a href=href aria-current=aria_current on:click=follow>{title}</a>
    }
    .into_any()
}

fn file_picker() -> AnyView {
    let app = app();
    let input = NodeRef::<Input>::new();
    let pick = move || {
        if let Some(input) = input.get() {
            input.click();
        }
    };
    let take = move |_| {
        if let Some(input) = input.get() {
            intake::take_files(app, input.files());
            // Otherwise picking the same file again would fire no event.
            input.set_value("");
        }
    };
    view! {
        {button("primary", "Open file", pick)}
        <input
            type="file"
            multiple
            hidden
            aria-label="Files to open"
            node_ref=input
            on:change=take
        />
    }
    .into_any()
}

fn notice_view(notice: Notice) -> AnyView {
    let app = app();
    let (class, role, text) = match notice {
        Notice::Done(text) => ("message row", "status", text),
        Notice::Caution(text) => ("message warning row", "status", text),
        Notice::Problem(text) => ("message error row", "alert", text),
    };
    let dismiss = move || app.notice.set(None);
    view! {
        <div class=class role=role>
            <span>{text}</span>
            {button("quiet", "Dismiss", dismiss)}
        </div>
    }
    .into_any()
}
