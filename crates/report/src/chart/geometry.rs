//! Points and rectangles on the page, and intervals of values.

/// A place on the page, in CSS pixels from its top left corner. So `y` grows downwards.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn distance_to(self, other: Self) -> f64 {
        (other.x - self.x).hypot(other.y - self.y)
    }
}

/// A part of the page, by its edges.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    /// The rectangle of this size whose top left corner is `corner`.
    pub fn at(corner: Point, width: f64, height: f64) -> Self {
        Self {
            left: corner.x,
            top: corner.y,
            right: corner.x + width,
            bottom: corner.y + height,
        }
    }

    /// The rectangle of this size in the page's top left corner.
    pub fn of_size(width: f64, height: f64) -> Self {
        Self::at(Point::new(0.0, 0.0), width, height)
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Point {
        Point {
            x: (self.left + self.right) / 2.0,
            y: (self.top + self.bottom) / 2.0,
        }
    }

    /// Clockwise from the top left.
    pub fn corners(&self) -> [Point; 4] {
        [
            Point::new(self.left, self.top),
            Point::new(self.right, self.top),
            Point::new(self.right, self.bottom),
            Point::new(self.left, self.bottom),
        ]
    }

    /// With the sides moved inwards by `across`, and the top and the bottom by `down`.
    pub fn inset(&self, across: f64, down: f64) -> Self {
        Self {
            left: self.left + across,
            top: self.top + down,
            right: self.right - across,
            bottom: self.bottom - down,
        }
    }

    /// The edges count as inside.
    pub fn contains(&self, point: Point) -> bool {
        (self.left..=self.right).contains(&point.x) && (self.top..=self.bottom).contains(&point.y)
    }

    /// The nearest point inside. Unlike `clamp`, it copes with edges that have crossed.
    pub fn nearest_to(&self, point: Point) -> Point {
        Point {
            x: point.x.min(self.right).max(self.left),
            y: point.y.min(self.bottom).max(self.top),
        }
    }
}

/// The values from `low` to `high`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// From the least of the values to the greatest. It is empty if there are none.
    pub fn covering(values: impl IntoIterator<Item = f64>) -> Self {
        let mut interval = Self::new(f64::MAX, f64::MIN);
        for value in values {
            interval.include(value);
        }
        interval
    }

    /// Grows as far as is needed to hold a value.
    pub fn include(&mut self, value: f64) {
        self.low = self.low.min(value);
        self.high = self.high.max(value);
    }

    pub fn is_empty(&self) -> bool {
        self.low > self.high
    }

    pub fn length(&self) -> f64 {
        self.high - self.low
    }

    /// The value itself if it is inside, or else the nearer end.
    pub fn nearest_to(&self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }
}
