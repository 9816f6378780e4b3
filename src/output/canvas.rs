//! Measures a canvas, and paints a chart on it.

use leptos::html::Canvas;
use leptos::prelude::*;
use notch_report::{Chart, Drawn, Theme};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

use super::turns;

/// Half of what Safari on iOS can hold. Showing more pixels would hold up the page's thread.
const MOST_PIXELS: f64 = 4096.0 * 2048.0;
/// A longer canvas stays blank on many graphics cards.
const MOST_PIXELS_OF_SIDE: f64 = 16_384.0;

/// A chart that takes more effort is painted over several turns. A relief must fit into one, since
/// it would flicker while it is turned.
const EFFORT_OF_STAGE: usize = 6000;
/// From so many pixels on, a canvas takes a large part of each turn just to be shown.
const LEAST_PIXELS_OF_LARGE_CANVAS: f64 = 4e6;
const EFFORT_OF_STAGE_ON_LARGE_CANVAS: usize = 2500;
/// Putting so many pixels on the screen takes as long as drawing one small shape.
const PIXELS_PER_EFFORT: f64 = 5000.0;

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

    /// No sharper than a canvas can be at this height in CSS pixels.
    fn within_limits(self, height: f64) -> Self {
        // Rounding may add a pixel to each side.
        let area = (self.width + 1.0) * (height + 1.0);
        let pixel_ratio = self
            .pixel_ratio
            .min(MOST_PIXELS_OF_SIDE / self.width.max(height))
            .min((MOST_PIXELS / area).sqrt());
        Self {
            pixel_ratio,
            ..self
        }
    }
}

#[wasm_bindgen]
extern "C" {
    /// A 2D context, as far as reading it goes.
    type Readable;

    #[wasm_bindgen(catch, method, js_name = getImageData)]
    fn read(this: &Readable, x: u32, y: u32, width: u32, height: u32) -> Result<JsValue, JsValue>;
}

pub fn context_of(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

/// Paints in as many turns as it takes. `None` if the browser refuses to draw, or if the picture is
/// not wanted any more.
pub async fn paint(
    canvas: &HtmlCanvasElement,
    chart: &Chart,
    size: Size,
    theme: Theme,
    is_wanted: impl Fn() -> bool,
) -> Option<Drawn> {
    let height = chart.height(size.width);
    let size = size.within_limits(height);
    let pixels = size.width * height * size.pixel_ratio.powi(2);
    let stage_length = if pixels < LEAST_PIXELS_OF_LARGE_CANVAS {
        EFFORT_OF_STAGE
    } else {
        EFFORT_OF_STAGE_ON_LARGE_CANVAS
    };
    let mut stage = 0..stage_length;
    loop {
        turns::wait().await;
        if !is_wanted() {
            return None;
        }
        if stage.start == 0 {
            clear(canvas, size, height)?;
        }
        let backend = CanvasBackend::with_canvas_object(canvas.clone())?;
        let drawn = chart.draw_stage(backend, size.width, theme, stage.clone());
        let shapes = drawn.effort().min(stage.end) - stage.start;
        turns::spend(shapes + (pixels / PIXELS_PER_EFFORT) as usize);
        if !canvas.is_connected() {
            // Off the page a browser would put all stages off until the picture is read.
            let _ = context_of(canvas)?
                .unchecked_ref::<Readable>()
                .read(0, 0, 1, 1);
        }
        if drawn.effort() <= stage.end {
            return Some(drawn);
        }
        stage = stage.end..stage.end + stage_length;
    }
}

/// Readies a canvas for a chart of this height in CSS pixels.
fn clear(canvas: &HtmlCanvasElement, size: Size, height: f64) -> Option<()> {
    // Setting the size clears the canvas.
    canvas.set_width((size.width * size.pixel_ratio).round() as u32);
    canvas.set_height((height * size.pixel_ratio).round() as u32);
    let context = context_of(canvas)?;
    let scale = size.pixel_ratio / Chart::FINENESS;
    context.scale(scale, scale).ok()?;
    context.set_line_join("round");
    Some(())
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
    let zooms = window_event_listener(leptos::ev::resize, move |_| {
        // The browser lays out the whole page first.
        turns::pass();
        trigger.notify();
    });
    on_cleanup(move || zooms.remove());
    trigger
}
