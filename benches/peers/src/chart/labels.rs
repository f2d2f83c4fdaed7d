//! Finds room for the labels of a plot, off its points, its lines and each other.

pub const HEIGHT: f64 = 16.0;
/// A little over the mean width of a letter in common sans-serif fonts at 13 px.
const LETTER: f64 = 7.0;

/// A rectangle, in pixels.
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    fn around([x, y]: [f64; 2], width: f64, height: f64) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    fn overlap(&self, other: &Self) -> f64 {
        let across = self.right.min(other.right) - self.left.max(other.left);
        let down = self.bottom.min(other.bottom) - self.top.max(other.top);
        across.max(0.0) * down.max(0.0)
    }
}

/// A frame, and what is already drawn in it.
pub struct Room {
    frame: Area,
    taken: Vec<Area>,
}

impl Room {
    pub fn new(frame: Area) -> Self {
        Self { frame, taken: Vec::new() }
    }

    pub fn take_point(&mut self, centre: [f64; 2]) {
        self.taken.push(Area::around(centre, 12.0, 12.0));
    }

    pub fn take_line(&mut self, from: [f64; 2], to: [f64; 2]) {
        let steps = ((to[0] - from[0]).hypot(to[1] - from[1]) / 4.0).ceil();
        let along = |t: f64| [0, 1].map(|axis| from[axis] + t * (to[axis] - from[axis]));
        let dots = (0..steps as u32).map(|n| Area::around(along(f64::from(n) / steps), 4.0, 4.0));
        self.taken.extend(dots);
    }

    /// The centre for a point's label: the nearest place that is in the frame and covers least.
    pub fn place(&mut self, [x, y]: [f64; 2], text: &str) -> [f64; 2] {
        let width = LETTER * text.chars().count() as f64;
        let (beside, shifted) = (width / 2.0 + 10.0, width / 2.0 - 8.0);
        let mut offsets = vec![[0.0, -15.0], [0.0, 16.0], [beside, 0.0], [-beside, 0.0]];
        for dy in [-15.0, 16.0, -32.0, 33.0, -49.0, 50.0, -66.0, 67.0] {
            offsets.extend([[0.0, dy], [shifted, dy], [-shifted, dy]]);
        }
        let area = |centre| Area::around(centre, width, HEIGHT);
        let cost = |centre: &[f64; 2]| {
            let label = area(*centre);
            let covered: f64 = self.taken.iter().map(|other| label.overlap(other)).sum();
            (covered + HEIGHT * width - label.overlap(&self.frame)) as u32
        };
        let places = offsets.iter().map(|[dx, dy]| [x + dx, y + dy]);
        let centre = places.min_by_key(cost).unwrap_or([x, y]);
        self.taken.push(area(centre));
        // A distant label gets a line to its point, which later labels keep off.
        self.take_line([x, y], [x, centre[1]]);
        centre
    }
}
