//! The two measures of error for high dynamic range, which `Comparison` reports.
//! See <https://fileadmin.cs.lth.se/graphics/research/papers/hdrtexture2006/>.

use std::sync::LazyLock;

use crate::process::steps::{Value, settle};

const GAMMA: f64 = 2.2;
const STOPS: [i32; 9] = [-8, -6, -4, -2, 0, 2, 4, 6, 8];
/// This keeps the relative error of black texels finite.
const DARK: f64 = 1e-6;
/// The sums are in fixed point with this unit, so that the order of pooling cannot change them.
const ONE: f64 = (1_u128 << 80) as f64;

/// Sums over texels of each measure's error, which is at most 4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LightErrors {
    texels: u64,
    exposures: u128,
    relative: u128,
}

impl LightErrors {
    /// NaN counts as 0, and infinity as the largest half float. Negative values count as 0 unless
    /// `keeps_sign`.
    pub fn of_row(source: &[Value], other: &[Value], keeps_sign: bool) -> Self {
        let least = if keeps_sign { f32::MIN } else { 0.0 };
        let settled = |it: f32| f64::from(settle(it, least, f32::MAX));
        let mut sums = Self { texels: source.len() as u64, ..Self::default() };
        for (from, to) in source.iter().zip(other) {
            let [a, b] = [from, to].map(|&[r, g, b, _]| [r, g, b].map(settled));
            let sum = |term: fn(f64, f64) -> f64| (0..3).map(|c| term(a[c], b[c])).sum::<f64>();
            let relative = sum(|a, b| (a - b) * (a - b)) / (sum(|a, b| a * a + b * b) + DARK);
            sums.exposures += (ONE * sum(exposed_error) / 3.0) as u128;
            sums.relative += (ONE * relative) as u128;
        }
        sums
    }

    pub fn pool(self, other: Self) -> Self {
        Self {
            texels: self.texels + other.texels,
            exposures: self.exposures + other.exposures,
            relative: self.relative + other.relative,
        }
    }

    pub fn exposures_psnr(self) -> Option<f64> {
        self.decibels(self.exposures)
    }

    pub fn relative_psnr(self) -> Option<f64> {
        self.decibels(self.relative)
    }

    fn decibels(self, sum: u128) -> Option<f64> {
        (self.texels > 0).then(|| 10.0 * (ONE * self.texels as f64 / sum as f64).log10())
    }
}

/// The mean over all stops of the squared difference between two values, as a display shows them.
fn exposed_error(a: f64, b: f64) -> f64 {
    // A gain before the power is another gain after it, so each value needs only one power.
    static GAINS: LazyLock<[f64; STOPS.len()]> =
        LazyLock::new(|| STOPS.map(|stop| (f64::from(stop) / GAMMA).exp2()));
    if a == b {
        return 0.0;
    }
    let [a, b] = [a, b].map(|value| value.abs().powf(1.0 / GAMMA).copysign(value));
    let error = |gain: &f64| (gain * a).clamp(-1.0, 1.0) - (gain * b).clamp(-1.0, 1.0);
    GAINS.iter().map(|gain| error(gain).powi(2)).sum::<f64>() / STOPS.len() as f64
}
