//! Carries a source that is finer than bytes to the encoders of BC4 and BC5, inside RGBA8.
//!
//! Those formats use only red and green, which hold the nearest level as ever. The top four bits of
//! blue and alpha hold what that leaves over, in sixteenths of a level, plus 8.

/// The parts into which a level is divided.
pub(crate) const PARTS: i16 = 16;
/// The byte of a value that is a whole level.
pub(crate) const WHOLE: u8 = 8 << 4;

/// Packs red and green, which run from 0 to 1, or from −1 if they are signed. NaN counts as 0.
pub(crate) fn pack([red, green]: [f32; 2], is_signed: bool) -> [u8; 4] {
    let (least, levels, zero) = if is_signed { (-1.0, 127.0, 128) } else { (0.0, 255.0, 0) };
    let [red, green] = [red, green].map(|value| {
        let value = if value.is_nan() { 0.0 } else { value.clamp(least, 1.0) };
        // Adding half a level makes the division below round to the nearest.
        let parts = (value * (levels * 16.0) + ((16 * zero + 8) as f32 + 0.5)) as i32;
        let level = parts >> 4;
        // As signed bytes, both 127 and 128 stand for 0.
        [(level - i32::from(level < zero)) as u8, (parts << 4) as u8]
    });
    [red[0], green[0], red[1], green[1]]
}
