//! A chart on a canvas, with a readout under the pointer.

use leptos::html::Canvas;
use leptos::prelude::*;
use notch_report::{Chart, Drawn, Readout, Theme};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{
    CanvasRenderingContext2d, HtmlCanvasElement, KeyboardEvent, PointerEvent, ResizeObserver,
};

use crate::app::app;

/// Draws at a width in CSS pixels, with `ratio` device pixels to each.
pub fn paint(
    canvas: &HtmlCanvasElement,
    chart: &Chart,
    width: f64,
    ratio: f64,
    theme: Theme,
) -> Option<Drawn> {
    // Setting the size clears the canvas.
    canvas.set_width((width * ratio).round() as u32);
    canvas.set_height((chart.height(width) * ratio).round() as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context
        .scale(ratio / Chart::FINENESS, ratio / Chart::FINENESS)
        .ok()?;
    context.set_line_join("round");
    Some(chart.draw(
        CanvasBackend::with_canvas_object(canvas.clone())?,
        width,
        theme,
    ))
}

/// By how much the presentation mode enlarges an element.
fn zoom(canvas: &HtmlCanvasElement) -> f64 {
    (20.0 * canvas.get_bounding_client_rect().width() / f64::from(canvas.client_width().max(1)))
        .round()
        .max(20.0)
        / 20.0
}

/// Fires when the element's size changes.
fn resizes(canvas: NodeRef<Canvas>) -> Trigger {
    let trigger = Trigger::new();
    let listener = Closure::<dyn Fn()>::new(move || trigger.notify());
    if let Ok(observer) = ResizeObserver::new(listener.as_ref().unchecked_ref()) {
        let kept = StoredValue::new_local((observer, listener));
        canvas.on_load(move |canvas| kept.with_value(|(observer, _)| observer.observe(&canvas)));
        on_cleanup(move || {
            kept.try_with_value(|(observer, _)| observer.disconnect())
                .unwrap_or_default()
        });
    }
    // Zooming changes the pixel ratio even where the width stays.
    let zooms = window_event_listener(leptos::ev::resize, move |_| trigger.notify());
    on_cleanup(move || zooms.remove());
    trigger
}

pub fn chart_view(chart: Memo<Chart>) -> AnyView {
    let (theme, canvas) = (app().theme, NodeRef::<Canvas>::new());
    let (drawn, pointer) = (
        RwSignal::new(None::<Drawn>),
        RwSignal::new(None::<(f64, f64)>),
    );
    let resized = resizes(canvas);
    let (size, angles) = (RwSignal::new((0.0, 1.0)), RwSignal::new([0.0; 2]));
    let shows_numbers = RwSignal::new(false);
    let can_turn = Memo::new(move |_| chart.read().can_turn());
    let turn = move |across: f64, down: f64| {
        angles.update(|[turn, tilt]| {
            (*turn, *tilt) = (
                *turn + across / 100.0,
                (*tilt + down / 100.0).clamp(-0.5, 1.05),
            )
        })
    };
    Effect::new(move || {
        resized.track();
        let measured = canvas.get().map_or((0.0, 1.0), |canvas| {
            (
                f64::from(canvas.client_width()),
                zoom(&canvas) * window().device_pixel_ratio(),
            )
        });
        size.maybe_update(|size| std::mem::replace(size, measured) != measured);
    });
    Effect::new(move || {
        if let (Some(canvas), (width @ 50.0.., ratio)) = (canvas.get(), size.get()) {
            // A fixed height keeps a redraw from resizing the element, which would ask for the next.
            let _ = web_sys::HtmlElement::style(&canvas)
                .set_property("height", &format!("{}px", chart.read().height(width)));
            drawn.set(paint(
                &canvas,
                &chart.read().turned(angles.get()),
                width,
                ratio,
                theme.get(),
            ));
        }
    });
    let track = move |event: PointerEvent| {
        let canvas: HtmlCanvasElement = event_target(&event);
        let (place, zoom) = (canvas.get_bounding_client_rect(), zoom(&canvas));
        let spot = (
            (f64::from(event.client_x()) - place.left()) / zoom,
            (f64::from(event.client_y()) - place.top()) / zoom,
        );
        if let Some(before) = pointer
            .get_untracked()
            .filter(|_| event.buttons() == 1 && can_turn.get_untracked())
        {
            turn(spot.0 - before.0, spot.1 - before.1);
        }
        pointer.set(Some(spot));
    };
    let key = move |event: KeyboardEvent| {
        let steps = [
            ("ArrowLeft", -12.0, 0.0),
            ("ArrowRight", 12.0, 0.0),
            ("ArrowUp", 0.0, -12.0),
            ("ArrowDown", 0.0, 12.0),
        ];
        if let Some((_, across, down)) = steps
            .into_iter()
            .find(|step| step.0 == event.key() && can_turn.get())
        {
            event.prevent_default();
            turn(across, down);
        }
    };
    let readout = move || {
        let spot = pointer.get()?;
        Some(readout_view(
            chart.read().readout(drawn.read().as_ref()?, spot)?,
            spot,
            size.get().0,
        ))
    };
    view! {
        <figure class="stack">
            <h2>{move || chart.read().title.clone()}</h2>
            <div class="canvas-box">
                <canvas node_ref=canvas role="img" aria-label=move || format!("Chart: {}", chart.read().title)
                    class:turnable=can_turn tabindex=move || can_turn.get().then_some("0") on:keydown=key
                    on:pointermove=track on:pointerdown=track on:pointerleave=move |_| pointer.set(None)></canvas>
                {readout}
            </div>
            {move || Some(chart.read().caption.clone()).filter(|caption| !caption.is_empty()).map(|caption| view! { <figcaption class="aside">{caption}</figcaption> })}
            {move || shows_numbers.get().then(|| super::table_view(&chart.read().table()))}
        </figure>
        {super::export::chart_menu(Signal::derive(move || chart.read().turned(angles.get())), shows_numbers)}
    }
    .into_any()
}

fn readout_view(readout: Readout, (x, y): (f64, f64), width: f64) -> AnyView {
    let pixels = |value: f64| format!("{value}px");
    let rule = readout.rule.map(|[x, top, bottom]| view! { <div class="rule" style:left=pixels(x) style:top=pixels(top) style:height=pixels(bottom - top)></div> });
    let line = |(colour, text): (Option<[u8; 3]>, String)| {
        view! { <div>{colour.map(|[red, green, blue]| view! { <i style:background=format!("rgb({red} {green} {blue})")></i> })}{text}</div> }
    };
    // Shifting the box by the pointer's share of the width keeps it inside the chart.
    view! {
        {rule}
        <div class="readout" style:left=pixels(x) style:top=pixels(y + 18.0) style:transform=format!("translateX({}%)", -100.0 * x / width)>
            <strong>{readout.title}</strong>
            {readout.lines.into_iter().map(line).collect_view()}
        </div>
    }
    .into_any()
}
