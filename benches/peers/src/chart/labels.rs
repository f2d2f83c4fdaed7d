//! Finds room for the labels of a plot, off its points, its lines and each other.

use std::ops::Range;

pub const HEIGHT: f64 = 16.0;
/// A little over the mean width of a letter in common sans-serif fonts at 13 px.
const LETTER: f64 = 7.0;
/// The cost of a covered pixel, where each step to a more distant place costs 1.
const OVERLAP: f64 = 2.0;

/// A rectangle, in pixels.
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn of_pixels((across, down): (Range<i32>, Range<i32>)) -> Self {
        let [left, top, right, bottom] =
            [across.start, down.start, across.end, down.end].map(f64::from);
        Self { left, top, right, bottom }
    }

    fn around([x, y]: [f64; 2], width: f64, height: f64) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    /// The line from a point to a label at this height. It is empty if the label is near.
    fn leader([x, y]: [f64; 2], label_y: f64) -> Self {
        Self::around([x, (y + label_y) / 2.0], 4.0, ((label_y - y).abs() - HEIGHT).max(0.0))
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

    /// The centre of each point's label. Labels start beside their points, and pairs of them move
    /// for as long as that lowers the cost, since one label often has to make way for another.
    pub fn place(&self, points: &[([f64; 2], &str)]) -> Vec<[f64; 2]> {
        let places: Vec<_> = points.iter().map(|&(point, text)| self.places(point, text)).collect();
        let mut chosen: Vec<&Place> = places.iter().map(|all| &all[0]).collect();
        let total = |chosen: &[&Place]| -> u32 {
            let with_earlier = |n: usize| chosen[..n].iter().map(move |it| it.clash(chosen[n]));
            (0..chosen.len()).map(|n| chosen[n].cost + with_earlier(n).sum::<u32>()).sum()
        };
        let mut least = total(&chosen);
        loop {
            let before = least;
            for (a, b) in (0..points.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                for pair in places[a].iter().flat_map(|p| places[b].iter().map(move |q| (p, q))) {
                    let mut trial = chosen.clone();
                    (trial[a], trial[b]) = pair;
                    if total(&trial) < least {
                        (least, chosen) = (total(&trial), trial);
                    }
                }
            }
            if least == before {
                return chosen.iter().map(|place| place.centre).collect();
            }
        }
    }

    /// Where a label may go, nearest first.
    fn places(&self, [x, y]: [f64; 2], text: &str) -> Vec<Place> {
        let width = LETTER * text.chars().count() as f64;
        let (beside, shifted) = (width / 2.0 + 10.0, width / 2.0 - 12.0);
        let mut offsets = vec![[0.0, -15.0], [0.0, 16.0], [beside, 0.0], [-beside, 0.0]];
        for dy in [-15.0, 16.0, -32.0, 33.0, -49.0, 50.0, -66.0, 67.0] {
            offsets.extend([[0.0, dy], [shifted, dy], [-shifted, dy]]);
        }
        let place = |(rank, [dx, dy]): (u32, [f64; 2])| {
            let centre = [x + dx, y + dy];
            let (label, leader) =
                (Area::around(centre, width, HEIGHT), Area::leader([x, y], y + dy));
            let covered = self.taken.iter().map(|it| label.overlap(it) + leader.overlap(it));
            let outside = HEIGHT * width - label.overlap(&self.frame);
            let cost = rank + (OVERLAP * (covered.sum::<f64>() + outside)) as u32;
            Place { centre, label, leader, cost }
        };
        (0..).zip(offsets).map(place).collect()
    }
}

/// A place for a label, and what it costs before other labels are counted.
struct Place {
    centre: [f64; 2],
    label: Area,
    leader: Area,
    cost: u32,
}

impl Place {
    fn clash(&self, other: &Self) -> u32 {
        let crossed = self.label.overlap(&other.leader) + self.leader.overlap(&other.label);
        (OVERLAP * (self.label.overlap(&other.label) + crossed)) as u32
    }
}
