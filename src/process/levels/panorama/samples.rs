//! Spreads samples over one texel of a cube, and finds where each lies in the panorama.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

/// Each field has a value for each sample, so that the loops over them are vectorised.
#[derive(Default)]
pub(super) struct Samples {
    /// In turns from the middle of a side face, or from the lower edge of the top.
    pub across: Vec<f32>,
    /// As a fraction of the panorama's height.
    pub down: Vec<f32>,
    /// The side of the square that a sample stands for, in radians, and a measure of its solid angle.
    pub extent: Vec<f32>,
    pub weight: Vec<f32>,
}

impl Samples {
    /// Samples the texel at this column and row of a side face, or of the top. `step` is the angle
    /// of a texel of the panorama. A face spans −1 to 1, at a distance of 1 from the cube's centre.
    pub fn spread(&mut self, place: [usize; 2], side: usize, step: f32, is_top: bool) {
        let width = 2.0 / side as f32;
        let [left, top] = place.map(|index| index as f32 * width - 1.0);
        // At the distance `r` from the cube's centre, a length covers an angle of at most 1/r of it.
        let angle = width / distance(left.max(0.0), top.max(0.0));
        let count = (2.0 * angle / step) as u32 + 1;
        let spacing = width / count as f32;

        let Self { across, down, extent, weight } = self;
        across.clear();
        down.clear();
        for row in 0..count {
            across.extend((0..count).map(|column| left + (column as f32 + 0.5) * spacing));
            down.resize(across.len(), top + (row as f32 + 0.5) * spacing);
        }
        extent.resize(across.len(), 0.0);
        weight.resize(across.len(), 0.0);
        let sizes = extent.iter_mut().zip(weight);
        for ((across, down), (extent, weight)) in across.iter_mut().zip(down).zip(sizes) {
            let (s, t) = (*across, *down);
            let r = distance(s, t);
            *weight = 1.0 / (r * r * r);
            *extent = spacing * weight.sqrt();
            let radius = (s * s + if is_top { t * t } else { 1.0 }).sqrt();
            *across = direction(s, if is_top { t } else { 1.0 }) * (1.0 / TAU);
            *down = direction(radius, if is_top { 1.0 } else { -t }) * (1.0 / PI);
        }
    }
}

fn distance(s: f32, t: f32) -> f32 {
    (1.0 + s * s + t * t).sqrt()
}

/// `atan2(y, x)` with no branch, to within a millionth. The polynomial is number 4.4.49 in
/// Abramowitz and Stegun's Handbook of Mathematical Functions.
#[inline(always)]
fn direction(y: f32, x: f32) -> f32 {
    const TERMS: [f32; 9] = [
        0.002_866_225_7,
        -0.016_165_737,
        0.042_909_615,
        -0.075_289_64,
        0.106_562_64,
        -0.142_089,
        0.199_935_51,
        -0.333_331_45,
        1.0,
    ];
    let is_steep = y.abs() > x.abs();
    let (short, long) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    let slope = short / (long + f32::MIN_POSITIVE);
    let angle = slope * TERMS.iter().fold(0.0, |sum, term| sum * (slope * slope) + term);
    let angle = if is_steep { FRAC_PI_2 - angle } else { angle };
    if x < 0.0 { PI - angle } else { angle }.copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_direction_is_the_arc_tangent_all_the_way_round() {
        for angle in (-313..314).map(|hundredths| f64::from(hundredths) / 100.0) {
            let found = direction(3.0 * angle.sin() as f32, 3.0 * angle.cos() as f32);
            assert!((f64::from(found) - angle).abs() < 1e-6, "{found} for {angle}");
        }
    }
}
