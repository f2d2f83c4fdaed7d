//! The sRGB curve for single values, from arithmetic that rounds alike on every platform.

/// The light, from 0 to 1, of each 8-bit value.
const LIGHT: [f64; 256] = table(0.0);
/// The light halfway, on the curve, between each value and the next.
const STEPS: [f64; 256] = table(0.5);

pub(super) fn to_light(value: u8) -> f64 {
    LIGHT[usize::from(value)]
}

/// The nearest 8-bit value.
pub(super) fn from_light(light: f64) -> u8 {
    STEPS[..255].partition_point(|&step| step <= light) as u8
}

const fn table(offset: f64) -> [f64; 256] {
    let mut table = [0.0; 256];
    let mut i = 0;
    while i < 256 {
        table[i] = curve((i as f64 + offset) / 255.0);
        i += 1;
    }
    table
}

const fn curve(value: f64) -> f64 {
    if value <= 0.04045 {
        return value / 12.92;
    }
    // The power 2.4 is the square times the square's fifth root, which Newton's method finds.
    let base = (value + 0.055) / 1.055;
    let square = base * base;
    let (mut root, mut steps) = (1.0, 0);
    while steps < 16 {
        root = (4.0 * root + square / (root * root * root * root)) / 5.0;
        steps += 1;
    }
    square * root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_follow_the_standard_curve() {
        for value in 0..=255 {
            let v = f64::from(value) / 255.0;
            let light = if value <= 10 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
            assert!((to_light(value) - light).abs() < 1e-12);
            assert_eq!(from_light(light), value);
        }
        assert_eq!(from_light(0.5), 188);
    }
}
