//! What surrounds every view: navigation, notices and progress.

use leptos::prelude::*;
use notch_workbench::{Route, VIEWS};

use crate::app::{App, Notice, app};
use crate::controls::button;
use crate::{address, client, intake, sharing, views};

pub fn shell() -> impl IntoView {
    let app = App::provide();
    sharing::keep_up(app);
    address::follow(app);
    let is_dragging = intake::listen(app);
    Effect::new(move || document().set_title(&format!("{} · Notch", app.route.get().view_title())));
    Effect::new(move || {
        _ = document()
            .body()
            .map(|body| body.set_attribute("data-mode", &views::display_mode(app)))
    });
    view! {
        <header class="masthead">
            <span class="brand">"Notch"</span>
            <nav aria-label="Views">{VIEWS.iter().map(|&(path, title)| view_link(path, title)).collect_view()}</nav>
            <div class="actions row">{sharing::share_dialog()}{sharing::report_dialog()}{file_picker("Open file")}</div>
        </header>
        <main class="stack" aria-busy=move || app.is_busy().to_string()>
            {move || app.notice.get().map(notice)}
            {move || (!app.is_opening.get()).then(|| views::view_of(app.route.get()))}
        </main>
        <footer class="aside">
            "Drop a CSV or xlsx file anywhere, or paste cells. Everything is computed in this browser: your data never leaves your machine. Notch "
            {env!("CARGO_PKG_VERSION")}
        </footer>
        <Show when=move || app.is_busy()>
            <div class="working card row" role="status">
                <progress aria-label="Progress" value=move || app.progress.get()></progress>
                {button("", "Cancel", client::cancel)}
            </div>
        </Show>
        <Show when=move || is_dragging.get()>
            <div class="drop-veil">"Drop the file to analyse it here, on your machine"</div>
        </Show>
    }
}

fn view_link(path: &'static str, title: &'static str) -> AnyView {
    let app = app();
    link(
        Route::find(path).unwrap_or(Route::home()),
        title,
        move || app.route.get().view() == path,
    )
}

pub fn link(
    route: &'static Route,
    title: &'static str,
    is_current: impl Fn() -> bool + Send + Sync + 'static,
) -> AnyView {
    let app = app();
    let follow = move |event: web_sys::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            app.notice.set(None);
            address::go_to(app, route);
        }
    };
    view! { <a href=format!("#/{}", route.path) aria-current=move || is_current().then_some("page") on:click=follow>{title}</a> }.into_any()
}

fn file_picker(label: &'static str) -> AnyView {
    let (app, input) = (app(), NodeRef::<leptos::html::Input>::new());
    let picked = move |_| {
        if let Some(input) = input.get() {
            intake::take_files(app, input.files());
            // Otherwise picking the same file again would fire no event.
            input.set_value("");
        }
    };
    view! {
        {button("primary", label, move || input.get().iter().for_each(|input| input.click()))}
        <input type="file" multiple hidden aria-label="Files to open" node_ref=input on:change=picked />
    }
    .into_any()
}

fn notice(notice: Notice) -> AnyView {
    let app = app();
    let (class, role, text) = match notice {
        Notice::Done(text) => ("message row", "status", text),
        Notice::Problem(text) => ("message error row", "alert", text),
    };
    view! { <div class=class role=role><span>{text}</span>{button("quiet", "Dismiss", move || app.notice.set(None))}</div> }.into_any()
}
