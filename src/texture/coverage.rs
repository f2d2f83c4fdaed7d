//! Keeps the share of texels that pass an alpha test the same at every level.

use crate::block::Half;
use crate::{AlphaMode, AlphaRounding, Format, Options};

/// An alpha test, which a texel passes with at least `cutoff`, on blocks made with `options`.
pub(super) struct Coverage {
    cutoff: u32,
    options: Options,
}

impl Coverage {
    /// `None` if everything passes.
    pub fn new(cutoff: u8, options: Options) -> Option<Self> {
        let cutoff = if options.format == Format::Dxt1 { options.alpha_cutoff } else { cutoff };
        (cutoff > 0).then_some(Self { cutoff: cutoff.into(), options })
    }

    /// The share of texels that pass.
    pub fn share(&self, rgba: &[u8]) -> f64 {
        let texels = rgba.as_chunks::<4>().0;
        let passing = texels.iter().filter(|texel| u32::from(texel[3]) >= self.cutoff).count();
        passing as f64 / texels.len() as f64
    }

    /// Stretches alpha so that this share of an image, or of a volume's slices, passes.
    pub fn keep(&self, share: f64, rgba: &mut [u8], (width, height): (u32, u32)) {
        let texels = rgba.as_chunks_mut::<4>().0;
        let wanted = (share * texels.len() as f64).round() as usize;
        self.stretch(texels, width as usize, wanted);
        for image in texels.chunks_mut(width as usize * height as usize) {
            for band in image.chunks_mut(4 * width as usize) {
                self.separate(band, width as usize);
            }
        }
    }

    /// Finds the alpha that divides the `wanted` most opaque texels from the rest, and moves it to
    /// the cutoff, with 0 and 255 staying where they are.
    fn stretch(&self, texels: &mut [[u8; 4]], width: usize, wanted: usize) {
        let mut at_least = [0; 257];
        texels.iter().for_each(|texel| at_least[usize::from(texel[3])] += 1);
        (0..256).rev().for_each(|alpha| at_least[alpha] += at_least[alpha + 1]);
        let divide = (1..256)
            .filter(|&alpha| (at_least[alpha + 1]..=at_least[alpha]).contains(&wanted))
            .min_by_key(|&alpha| alpha.abs_diff(self.cutoff as usize))
            .unwrap_or(1);
        let ties = at_least[divide] - at_least[divide + 1];
        let passing_ties = (wanted - at_least[divide + 1]).min(ties);

        let (divide, cutoff) = (divide as u32, self.cutoff);
        let stretched: [u32; 256] = std::array::from_fn(|alpha| match alpha as u32 {
            alpha if alpha <= divide => (alpha * cutoff / divide).min(cutoff - 1),
            alpha => cutoff + (alpha - divide) * (255 - cutoff) / (255 - divide),
        });
        let tie = if divide == 255 { 255 } else { cutoff };
        // Ties pass at even intervals along a path that turns at each row's end, which dithers.
        let mut owed = ties / 2;
        for (y, row) in texels.chunks_mut(width).enumerate() {
            for x in 0..width {
                let texel = &mut row[if y % 2 == 0 { x } else { width - 1 - x }];
                let mut alpha = stretched[usize::from(texel[3])];
                if u32::from(texel[3]) == divide {
                    owed += passing_ties;
                    if owed >= ties {
                        (owed, alpha) = (owed - ties, tie);
                    }
                }
                self.set_alpha(texel, alpha);
            }
        }
    }

    /// Moves alpha far enough from the cutoff that compression cannot carry it across.
    fn separate(&self, band: &mut [[u8; 4]], width: usize) {
        for left in (0..width).step_by(4) {
            let columns = left..width.min(left + 4);
            let alphas = band.chunks(width).flat_map(|row| &row[columns.clone()]).map(|t| t[3]);
            let (low, high) = alphas.fold((255, 0), |(low, high), a| (a.min(low), a.max(high)));
            let margin = self.largest_error((high - low).into());
            for texel in band.chunks_mut(width).flat_map(|row| &mut row[columns.clone()]) {
                let alpha = match u32::from(texel[3]) {
                    alpha if alpha >= self.cutoff => alpha.max(self.cutoff + margin).min(255),
                    alpha => alpha.min((self.cutoff - 1).saturating_sub(margin)),
                };
                self.set_alpha(texel, alpha);
            }
        }
    }

    /// Half the step between the alphas that a block of this range can hold, or a whole step where
    /// rounding is not to the nearest.
    fn largest_error(&self, range: u32) -> u32 {
        match (self.options.format.halves()[0], self.options.alpha_rounding) {
            (Half::Alpha4, AlphaRounding::Nearest) => 8,
            (Half::Alpha4, _) => 16,
            (Half::Ramp(_), _) => range.div_ceil(13),
            _ => 0,
        }
    }

    fn set_alpha(&self, [color @ .., alpha]: &mut [u8; 4], new: u32) {
        let old = u32::from(*alpha);
        if self.options.alpha_mode == AlphaMode::Premultiplied && old != new && old > 0 {
            *color = color.map(|value| ((u32::from(value) * new + old / 2) / old).min(255) as u8);
        }
        *alpha = new as u8;
    }
}
