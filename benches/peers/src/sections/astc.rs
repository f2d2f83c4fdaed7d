//! Speed and error of ASTC at each footprint: against astcenc on the CPU, and against the CPU on a
//! GPU.

use anyhow::{Context, Result};
use dxtc::{Codec, Format, Options};

use super::encode::{Score, Scores};
use super::gpu;
use crate::astcenc::{self, FASTEST, MEDIUM, PRESETS, THOROUGH};
use crate::corpus::Image;
use crate::encoders::{BALANCED, BEST, FAST, QUALITIES, ours};
use crate::error::Errors;
use crate::race::Rules;
use crate::table::Targets;

/// The footprints that the encoder is tuned for, and that run unless others are named.
pub const TUNED: [Format; 3] = [Format::Astc4x4, Format::Astc6x6, Format::Astc8x8];

/// The formats for footprints such as `6x6`, or for `all`.
pub fn formats(footprints: &[String]) -> Result<Vec<Format>> {
    let all = Format::ALL.iter().copied().filter(|format| format.is_astc());
    let find = |name: &String| {
        let format = all.clone().find(|&format| footprint(format) == name);
        format.with_context(|| format!("ASTC has no footprint `{name}`"))
    };
    match footprints {
        [] => Ok(TUNED.into()),
        [one] if one == "all" => Ok(all.collect()),
        _ => footprints.iter().map(find).collect(),
    }
}

fn footprint(format: Format) -> &'static str {
    format.name().trim_start_matches("astc")
}

pub fn on_cpu(rules: &Rules, images: &[Image], formats: &[Format]) -> Result<Vec<Score>> {
    let mut all = Vec::new();
    for &format in formats {
        println!("## ASTC {} on one thread\n", footprint(format));
        let named = |name: &str| format!("{name} {}", footprint(format));
        let mut encoders = Vec::new();
        for (name, quality) in QUALITIES {
            encoders.push(ours(named(name), Codec::cpu(), Options::new(format).quality(quality)));
        }
        for (name, preset) in PRESETS {
            encoders.push(astcenc::encoder(named(name), format, preset)?);
        }
        let scores = Scores::race(rules, format, encoders, images)?;
        scores.print_rgba();

        let (floors, slack) = match format {
            Format::Astc4x4 => ([10.0, 8.0, 4.0], 0.0),
            _ if TUNED.contains(&format) => ([5.0, 4.0, 3.0], 0.0),
            _ => ([1.0; 3], 0.3),
        };
        let mut targets = Targets::default();
        let pairs = [[FAST, FASTEST], [BALANCED, MEDIUM], [BEST, THOROUGH]];
        for (names, floor) in pairs.into_iter().zip(floors) {
            let (pair, [ours, theirs]) = (names.join(" against "), names.map(named));
            targets.at_least(&format!("Speed: {pair}"), scores.speedup(&ours, &theirs), floor);
            let [pooled, mean] =
                [Errors::rgba, Errors::mean].map(|of| scores.psnr(&ours, &theirs, of));
            targets.within(&format!("RGBA: {pair}"), pooled, slack);
            targets.within(&format!("Mean: {pair}"), mean, slack);
            targets.no_more(&format!("Moved: {pair}"), scores.moved(&ours, &theirs));
        }
        targets.print();
        all.extend(scores.0);
    }
    Ok(all)
}

/// Returns the scores of the shaders.
pub fn on_gpu(rules: &Rules, images: &[Image], formats: &[Format]) -> Result<Vec<Score>> {
    let mut all = Vec::new();
    for &format in formats {
        let suffix = format!(" {}", footprint(format));
        println!("## ASTC{suffix} on the GPU, with upload and readback, beside one CPU thread\n");
        all.extend(gpu::against_cpu(rules, images, format, &suffix)?);
    }
    Ok(all)
}
