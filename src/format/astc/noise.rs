//! How the encoder predicts the noise of quantised weights and endpoints.

use super::ise::Range;

/// The smallest ranges have their noise measured, since it depends most on the texels there. A
/// block of two colours has none.
pub(crate) const MEASURED: usize = 3;

/// For each range, the two factors whose lesser product is the noise. The first takes a 16th of the
/// texels times their lines' squared lengths, and is for evenly spread weights. The second takes
/// what was measured, for this range or the largest that was. Each has 12 significant bits.
pub(crate) const WEIGHT_NOISE: [[f32; 2]; Range::WEIGHT_COUNT] = {
    let (mut noise, mut range) = ([[0.0; 2]; Range::WEIGHT_COUNT], 0);
    while range < noise.len() {
        let levels = Range(range as u8).levels();
        let trust = if range < MEASURED { 0.8 } else { 1.2 };
        noise[range] = [short(4.7, (2 * levels - 1).pow(2)), short(trust, (levels - 1).pow(2))];
        range += 1;
    }
    noise
};

const fn short(value: f32, divisor: u32) -> f32 {
    f32::from_bits((value / divisor as f32).to_bits() & !0xfff)
}

/// The colour endpoint modes that the encoder uses, class by class. Each has the noise that an
/// endpoint's colour channel and its alpha give a texel, in 512ths of the square of their step. An
/// offset halves the step, and blue contraction usually does for red and green.
pub(crate) const ENDPOINT_MODES: [(u32, [f32; 2]); 9] = [
    (0, [13.0, 0.0]),  // Luminance
    (4, [13.0, 5.0]),  // Luminance and alpha
    (5, [6.0, 3.0]),   // The same as base and offset
    (6, [16.0, 0.0]),  // RGB and a scale
    (8, [11.0, 0.0]),  // RGB
    (9, [3.0, 0.0]),   // RGB as base and offset
    (10, [16.0, 5.0]), // RGB and a scale, and alpha
    (12, [11.0, 5.0]), // RGBA
    (13, [3.0, 3.0]),  // RGBA as base and offset
];
