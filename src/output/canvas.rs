//! Measures a canvas, and paints a chart on it.

use leptos::html::Canvas;
use leptos::prelude::*;
use notch_report::{Chart, Drawn, Theme};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

/// A measured zoom is rounded to steps of one in so many, since `clientWidth` is rounded itself.
const ZOOM_STEPS: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Size {
    /// In CSS pixels. The chart decides the height.
    pub width: f64,
    /// Device pixels to each CSS pixel.
    pub pixel_ratio: f64,
}

impl Size {
    /// That of a canvas that is not on the page yet.
    const UNKNOWN: Self = Self {
        width: 0.0,
        pixel_ratio: 1.0,
    };

    fn of(canvas: &HtmlCanvasElement) -> Self {
        Self {
            width: f64::from(canvas.client_width()),
            pixel_ratio: zoom(canvas) * window().device_pixel_ratio(),
        }
    }
}

pub fn context_of(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

/// `None` if the browser refuses to draw.
pub fn paint(canvas: &HtmlCanvasElement, chart: &Chart, size: Size, theme: Theme) -> Option<Drawn> {
    // Setting the size clears the canvas.
    canvas.set_width((size.width * size.pixel_ratio).round() as u32);
    canvas.set_height((chart.height(size.width) * size.pixel_ratio).round() as u32);
    let context = context_of(canvas)?;
    let scale = size.pixel_ratio / Chart::FINENESS;
    context.scale(scale, scale).ok()?;
    context.set_line_join("round");
    let backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    Some(chart.draw(backend, size.width, theme))
}

/// By how much the presentation mode enlarges a canvas. At least 1.
pub fn zoom(canvas: &HtmlCanvasElement) -> f64 {
    let shown_width = canvas.get_bounding_client_rect().width();
    let layout_width = f64::from(canvas.client_width().max(1));
    let steps = (ZOOM_STEPS * shown_width / layout_width).round();
    steps.max(ZOOM_STEPS) / ZOOM_STEPS
}

/// Follows a canvas's size, and notifies only when it differs.
pub fn follow_size(canvas: NodeRef<Canvas>) -> ReadSignal<Size> {
    let resized = resizes(canvas);
    let size = RwSignal::new(Size::UNKNOWN);
    Effect::new(move || {
        resized.track();
        let measured = canvas.get().as_ref().map_or(Size::UNKNOWN, Size::of);
        if measured != size.get_untracked() {
            size.set(measured);
        }
    });
    size.read_only()
}

/// Fires when the canvas's size may have changed.
fn resizes(canvas: NodeRef<Canvas>) -> Trigger {
    let trigger = Trigger::new();
    let listener = Closure::<dyn Fn()>::new(move || trigger.notify());
    if let Ok(observer) = ResizeObserver::new(listener.as_ref().unchecked_ref()) {
        // The listener must live as long as the observer.
        let kept = StoredValue::new_local((observer, listener));
        canvas.on_load(move |canvas| kept.with_value(|(observer, _)| observer.observe(&canvas)));
        on_cleanup(move || {
            kept.try_with_value(|(observer, _)| observer.disconnect());
        });
    }
    // Zooming changes the pixel ratio even where the width stays.
    let zooms = window_event_listener(leptos::ev::resize, move |_| trigger.notify());
    on_cleanup(move || zooms.remove());
    trigger
}
