//! A chart on a canvas, with a readout under the pointer.

use leptos::html::Canvas;
use leptos::prelude::*;
use notch_report::{Chart, Drawn, Readout, Theme};
use web_sys::{HtmlCanvasElement, HtmlElement, KeyboardEvent, PointerEvent};

use super::canvas::{Size, follow_size, paint, zoom};
use super::export::chart_menu;
use super::pages::{Pager, numbers_view};
use super::turns;
use crate::app::app;
use crate::client::PackedBlock;
use crate::controls::shown_if;

/// A narrower canvas, in CSS pixels, is hidden or not laid out yet.
const MIN_WIDTH: f64 = 50.0;
/// Dragging by so many pixels turns a relief by one radian.
const PIXELS_PER_RADIAN: f64 = 100.0;
/// An arrow key turns it as a drag by so many pixels does.
const PIXELS_PER_KEY: f64 = 12.0;
/// These keep a relief between the views from the side and from above, in radians.
const MIN_TILT: f64 = -0.5;
const MAX_TILT: f64 = 1.05;
/// The readout hangs so many pixels below the pointer, clear of the cursor.
const READOUT_OFFSET: f64 = 18.0;
/// `PointerEvent::buttons` while the main button alone is down.
const MAIN_BUTTON: u16 = 1;

/// In CSS pixels from the canvas's top left corner.
#[derive(Debug, Clone, Copy)]
struct Spot {
    x: f64,
    y: f64,
}

/// How far the user has turned a relief from its first view, in radians.
#[derive(Debug, Clone, Copy, Default)]
struct Angles {
    turn: f64,
    tilt: f64,
}

/// A chart on the screen, and what the user has done with it.
#[derive(Clone, Copy)]
struct Picture {
    chart: Memo<Chart>,
    can_turn: Memo<bool>,
    canvas: NodeRef<Canvas>,
    size: ReadSignal<Size>,
    angles: RwSignal<Angles>,
    /// Where the chart's parts are drawn. `None` until that is done.
    drawn: RwSignal<Option<Drawn>>,
    pointer: RwSignal<Option<Spot>>,
}

impl Picture {
    fn new(chart: Memo<Chart>) -> Self {
        let canvas = NodeRef::new();
        Self {
            chart,
            can_turn: Memo::new(move |_| chart.read().can_turn()),
            canvas,
            size: follow_size(canvas),
            angles: RwSignal::default(),
            drawn: RwSignal::new(None),
            pointer: RwSignal::new(None),
        }
    }

    fn turned_chart(self) -> Chart {
        let Angles { turn, tilt } = self.angles.get();
        self.chart.read().turned([turn, tilt])
    }

    fn draw(self, theme: Theme) {
        let size = self.size.get();
        if let Some(canvas) = self.canvas.get()
            && size.width >= MIN_WIDTH
        {
            let chart = self.turned_chart();
            // A fixed height keeps a redraw from resizing the element, which would ask for another.
            let height = pixels(chart.height(size.width));
            let _ = HtmlElement::style(&canvas).set_property("height", &height);
            self.drawn.set(None);
            let is_wanted = turns::until_next_run();
            leptos::task::spawn_local(async move {
                if let Some(drawn) = paint(&canvas, &chart, size, theme, is_wanted).await {
                    self.drawn.set(Some(drawn));
                }
            });
        }
    }

    /// Turns a relief as a drag by so many pixels to the right and down does.
    fn turn_by(self, right: f64, down: f64) {
        self.angles.update(|angles| {
            angles.turn += right / PIXELS_PER_RADIAN;
            angles.tilt = (angles.tilt + down / PIXELS_PER_RADIAN).clamp(MIN_TILT, MAX_TILT);
        });
    }

    fn follow_pointer(self, event: &PointerEvent) {
        let spot = spot_of(event);
        if event.buttons() == MAIN_BUTTON
            && self.can_turn.get_untracked()
            && let Some(before) = self.pointer.get_untracked()
        {
            self.turn_by(spot.x - before.x, spot.y - before.y);
        }
        self.pointer.set(Some(spot));
    }

    fn follow_key(self, event: &KeyboardEvent) {
        if !self.can_turn.get_untracked() {
            return;
        }
        match event.key().as_str() {
            "ArrowLeft" => self.turn_by(-PIXELS_PER_KEY, 0.0),
            "ArrowRight" => self.turn_by(PIXELS_PER_KEY, 0.0),
            "ArrowUp" => self.turn_by(0.0, -PIXELS_PER_KEY),
            "ArrowDown" => self.turn_by(0.0, PIXELS_PER_KEY),
            _ => return,
        }
        event.prevent_default();
    }

    fn readout(self) -> Option<AnyView> {
        let spot = self.pointer.get()?;
        let drawn = self.drawn.read();
        let chart = self.chart.read();
        let readout = chart.readout(drawn.as_ref()?, (spot.x, spot.y))?;
        Some(readout_view(readout, spot, self.size.get().width))
    }
}

fn spot_of(event: &PointerEvent) -> Spot {
    let canvas: HtmlCanvasElement = event_target(event);
    let bounds = canvas.get_bounding_client_rect();
    let zoom = zoom(&canvas);
    Spot {
        x: (f64::from(event.client_x()) - bounds.left()) / zoom,
        y: (f64::from(event.client_y()) - bounds.top()) / zoom,
    }
}

/// `chart` is the page that `pager` is at, of the `whole`.
pub fn chart_view(chart: Memo<Chart>, whole: Memo<PackedBlock>, pager: Pager) -> AnyView {
    let theme = app().theme;
    let picture = Picture::new(chart);
    Effect::new(move || picture.draw(theme.get()));

    let title = Signal::derive(move || chart.read().title.clone());
    let readout = move || picture.readout();
    let caption = move || {
        let caption = caption_of(&chart.read(), pager.is_cut());
        (!caption.is_empty()).then(|| view! { <figcaption class="aside">{caption}</figcaption> })
    };
    let shows_numbers = RwSignal::new(false);
    let numbers = shown_if(move || shows_numbers.get(), move || numbers_view(whole));
    let exported = Signal::derive(move || picture.turned_chart());
    view! {
        <figure class="stack">
            <h2>{title}</h2>
            <div class="canvas-box">
                {canvas_view(picture)}
                {readout}
            </div>
            {caption}
            {pager.view()}
            {numbers}
        </figure>
        {chart_menu(exported, title, whole, pager, shows_numbers)}
    }
    .into_any()
}

/// With what the chart leaves out, unless it `is_cut` and its pager says that.
fn caption_of(chart: &Chart, is_cut: bool) -> String {
    let omission = if is_cut { "" } else { chart.omission() };
    format!("{} {omission}", chart.caption).trim().to_owned()
}

fn canvas_view(picture: Picture) -> AnyView {
    let label = move || format!("Chart: {}", picture.chart.read().title);
    let tab_index = move || picture.can_turn.get().then_some("0");
    let follow_key = move |event| picture.follow_key(&event);
    let follow_pointer = move |event| picture.follow_pointer(&event);
    let lose_pointer = move |_| picture.pointer.set(None);
    view! {
        <canvas
            node_ref=picture.canvas
            role="img"
            aria-label=label
            class:turnable=picture.can_turn
            tabindex=tab_index
            on:keydown=follow_key
            on:pointermove=follow_pointer
            on:pointerdown=follow_pointer
            on:pointerleave=lose_pointer
        ></canvas>
    }
    .into_any()
}

fn readout_view(readout: Readout, pointer: Spot, chart_width: f64) -> AnyView {
    let rule = readout.rule.map(rule_view);
    let left = pixels(pointer.x);
    let top = pixels(pointer.y + READOUT_OFFSET);
    // Shifting the box by the pointer's share of the width keeps it inside the chart.
    let shift = format!("translateX({}%)", -100.0 * pointer.x / chart_width);
    let lines = readout.lines.into_iter().map(line_view).collect_view();
    view! {
        {rule}
        <div class="readout" style:left=left style:top=top style:transform=shift>
            <strong>{readout.title}</strong>
            {lines}
        </div>
    }
    .into_any()
}

/// The vertical line through the values that are read out.
fn rule_view([left, top, bottom]: [f64; 3]) -> impl IntoView {
    let height = pixels(bottom - top);
    view! {
        <div class="rule" style:left=pixels(left) style:top=pixels(top) style:height=height></div>
    }
}

fn line_view((colour, text): (Option<[u8; 3]>, String)) -> impl IntoView {
    let swatch = colour.map(|[red, green, blue]| {
        let background = format!("rgb({red} {green} {blue})");
        view! {
            <i style:background=background></i>
        }
    });
    view! {
        <div>
            {swatch}
            {text}
        </div>
    }
}

fn pixels(length: f64) -> String {
    format!("{length}px")
}
