//! Colour spaces other than sRGB, and their conversion to its primaries.
//!
//! The `moxcms` crate parses ICC profiles. Its transforms differ between instruction sets, so they
//! are evaluated here, with IEEE arithmetic in a fixed order and the `libm` crate.

mod icc;
mod primaries;
mod stage;

use std::sync::Arc;

pub(crate) use primaries::Chromaticities;

use self::stage::{Curve, Stage};
use crate::format::srgb;

/// A colour space as a file gives it. A pickle may hold this, so its names never change.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "pipeline", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Description {
    /// If it `is_linear`, the values are light whatever the profile's curves say.
    Icc { file: Vec<u8>, is_linear: bool },
    /// Without a `gamma`, the values have their texture's own transfer function.
    Primaries { primaries: Chromaticities, gamma: Option<f32> },
    /// The number of the primaries in a KTX2 file's descriptor.
    Ktx2(u8),
}

#[derive(Debug)]
pub(crate) struct Profile {
    pub description: Description,
    /// Whether it converts linear light, rather than values as they are stored.
    pub takes_light: bool,
    stages: Vec<Stage>,
}

impl Profile {
    /// Returns `None` for sRGB itself, and for a description that is of no use.
    pub fn new(description: Description) -> Option<Arc<Self>> {
        let (stages, takes_light) = match &description {
            Description::Icc { file, is_linear } => (icc::stages(file, *is_linear)?, *is_linear),
            Description::Ktx2(number) => (vec![Chromaticities::of_ktx2(*number)?.to_srgb()?], true),
            Description::Primaries { primaries, .. } if primaries.are_srgb() => return None,
            Description::Primaries { primaries, gamma } => {
                let curves = gamma.map(|it| Stage::Curves([(); 3].map(|()| Curve::power(it))));
                (curves.into_iter().chain([primaries.to_srgb()?]).collect(), gamma.is_none())
            }
        };
        let mut profile = Self { description, takes_light, stages };
        if !profile.matters() {
            return None;
        }
        profile.stages.iter_mut().for_each(Stage::tabulate);
        Some(Arc::new(profile))
    }

    pub fn ktx2_primaries(&self) -> Option<u8> {
        if let Description::Ktx2(number) = self.description { Some(number) } else { None }
    }

    /// Converts colours to linear light in sRGB's primaries, with no clipping.
    pub fn convert(&self, values: &mut [[f32; 4]]) {
        self.stages.iter().for_each(|stage| stage.apply(values));
    }

    /// Whether it is sound, and moves some colour by more than the many profiles of sRGB differ.
    fn matters(&self) -> bool {
        const LEVELS: [u8; 5] = [0, 16, 64, 160, 255];
        let bytes: Vec<_> =
            (0..125).map(|i| [i % 5, i / 5 % 5, i / 25, 0].map(|it| LEVELS[it])).collect();
        let value = |byte| {
            if self.takes_light { srgb::to_linear(byte) as f32 } else { f32::from(byte) / 255.0 }
        };
        let mut lights: Vec<_> = bytes.iter().map(|texel| texel.map(value)).collect();
        self.convert(&mut lights);
        let mut pairs = lights.as_flattened().iter().zip(bytes.as_flattened());
        let [black, white] = [lights[0][1], lights[124][1]];
        lights.as_flattened().iter().all(|light| light.is_finite())
            && white - black > 0.5
            && pairs.any(|(&light, &byte)| srgb::from_linear(light.into()).abs_diff(byte) > 1)
    }
}

/// An ICC profile for CMYK.
pub(crate) struct Press(Vec<Stage>);

impl Press {
    /// Returns `None` for any other profile, and for one that is of no use.
    pub fn new(file: &[u8]) -> Option<Self> {
        let mut stages = icc::ink_stages(file)?;
        stages.iter_mut().for_each(Stage::tabulate);
        let (press, mut paper) = (Self(stages), [[0.0; 4]]);
        press.print(&mut paper);
        paper[0][..3].iter().all(|light| (light - 1.0).abs() < 0.01).then_some(press)
    }

    /// Converts cyan, magenta, yellow and black to linear light in sRGB's primaries.
    pub fn print(&self, values: &mut [[f32; 4]]) {
        self.0.iter().for_each(|stage| stage.apply(values));
    }
}

impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        self.description == other.description
    }
}

// A description with NaN in it makes no profile.
impl Eq for Profile {}
