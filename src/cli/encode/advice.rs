//! What to do about a warning, in the words of the flags.

use dxtc::Format;
use dxtc::pipeline::{Clipping, Warning};

pub fn with_advice(warning: &Warning) -> String {
    let advice = match warning {
        Warning::NotBlockAligned { .. } => "--pad or --resize fixes that",
        Warning::SrgbTagLost { .. } => "--color-space srgb multiplies in linear light and keeps it",
        Warning::Clipped { clipping, format, .. } => clipping_advice(clipping, format),
        Warning::AlphaLost { format: Format::Dxt1, .. } => {
            "-f dxt5 or bc7 keeps it, and --alpha-cutoff 0.5 cuts out by it"
        }
        Warning::AlphaLost { .. } => "-f rgba16f keeps it",
        _ => return warning.to_string(),
    };
    format!("{warning}; {advice}")
}

/// `format` is the name of the one that clips.
pub fn clipping_advice(clipping: &Clipping, format: &str) -> &'static str {
    match (clipping.least(), clipping.greatest()) {
        (least, greatest) if greatest.max(-least) > 65_504.0 => "-f rgba32f keeps them",
        (-1.01.., ..1.01) => {
            "-f bc4s, bc5s or bc6hs keeps them, and --normal-map maps vectors to 0 to 1"
        }
        (least, greatest) if -least > greatest / 16.0 || format == "bc6h" => "-f bc6hs keeps them",
        _ => "-f bc6h keeps them",
    }
}
