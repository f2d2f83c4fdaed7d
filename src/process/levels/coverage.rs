//! Preserves alpha-test coverage: keeps the share of texels that pass the test the same in every
//! mip level, by rescaling each level's alpha.
//! See <https://www.ludicon.com/castano/blog/articles/computing-alpha-mipmaps/>.

use super::rehearsal::{encoded_share, share};
use crate::error::Result;
use crate::format::{AlphaMode, AlphaRounding, AlphaStorage, Family, Options};

/// How often a level is tried in ASTC, and the miss in its share that ends that sooner.
const ATTEMPTS: u32 = 6;
const NEAR_ENOUGH: f64 = 0.004;

/// An alpha test. A texel passes if its alpha is at least `cutoff`.
pub(super) struct Coverage {
    cutoff: u32,
    /// How the texture will be encoded, or `None` if it stays RGBA8.
    blocks: Option<Options>,
    alpha_mode: AlphaMode,
}

impl Coverage {
    /// Returns `None` if every texel passes. Punch-through alpha is tested at its own cutoff.
    pub fn new(cutoff: u8, blocks: Option<Options>, alpha_mode: AlphaMode) -> Option<Self> {
        let punch_through =
            blocks.filter(|it| it.format.info().alpha == AlphaStorage::PunchThrough);
        let cutoff = punch_through.map_or(cutoff, |options| options.cutoff());
        (cutoff > 0).then_some(Self { cutoff: cutoff.into(), blocks, alpha_mode })
    }

    /// The share of texels that pass. ASTC blurs alpha across the cutoff by more than any margin
    /// can prevent, so there it is the share once they are encoded.
    pub fn share(&self, rgba: &[u8], width: u32) -> Result<f64> {
        match self.astc() {
            Some(options) => encoded_share(rgba, width, self.cutoff, options),
            None => Ok(share(rgba, self.cutoff)),
        }
    }

    /// Changes alpha so that this share of an image, or of a volume's slices, passes.
    ///
    /// In ASTC it aims off by what encoding has moved, and keeps the nearest of a few attempts.
    pub fn keep(&self, share: f64, rgba: &mut [u8], size: (u32, u32)) -> Result<()> {
        if self.astc().is_none() {
            self.aim_at(share, rgba, size);
            return Ok(());
        }
        let (source, mut aim, mut least) = (rgba.to_vec(), share, f64::INFINITY);
        // The aims that are known to give too little and too much.
        let mut bounds = [0.0, 1.0];
        for _ in 0..ATTEMPTS {
            let mut attempt = source.clone();
            self.aim_at(aim, &mut attempt, size);
            let miss = self.share(&attempt, size.0)? - share;
            if miss.abs() < least {
                least = miss.abs();
                rgba.copy_from_slice(&attempt);
            }
            if least <= NEAR_ENOUGH {
                break;
            }
            bounds[usize::from(miss > 0.0)] = aim;
            aim -= miss;
            if aim <= bounds[0] || aim >= bounds[1] {
                aim = (bounds[0] + bounds[1]) / 2.0;
            }
        }
        Ok(())
    }

    /// The options, if the format is ASTC or its subset UASTC.
    fn astc(&self) -> Option<&Options> {
        self.blocks
            .as_ref()
            .filter(|options| matches!(options.format.info().family, Family::Astc | Family::Uastc))
    }

    fn aim_at(&self, share: f64, rgba: &mut [u8], (width, height): (u32, u32)) {
        let texels = rgba.as_chunks_mut::<4>().0;
        let wanted = (share * texels.len() as f64).round() as usize;
        self.rescale(texels, width as usize, wanted);
        let Some(footprint) = self.blocks.map(|it| it.format.footprint()) else { return };
        for image in texels.chunks_mut(width as usize * height as usize) {
            for band in image.chunks_mut((footprint.height * width) as usize) {
                self.separate(band, width as usize, footprint.width as usize);
            }
        }
    }

    /// Finds, by a histogram, the threshold that separates the `wanted` most opaque texels from the
    /// rest. Then remaps alpha piecewise linearly, so that the threshold lands on the cutoff and
    /// 0 and 255 stay as they are.
    fn rescale(&self, texels: &mut [[u8; 4]], width: usize, wanted: usize) {
        let mut at_least = [0; 257];
        texels.iter().for_each(|texel| at_least[usize::from(texel[3])] += 1);
        (0..256).rev().for_each(|alpha| at_least[alpha] += at_least[alpha + 1]);
        let threshold = (1..256)
            .filter(|&alpha| (at_least[alpha + 1]..=at_least[alpha]).contains(&wanted))
            .min_by_key(|&alpha| alpha.abs_diff(self.cutoff as usize))
            .unwrap_or(1);
        let ties = at_least[threshold] - at_least[threshold + 1];
        let passing_ties = (wanted - at_least[threshold + 1]).min(ties);

        let (threshold, cutoff) = (threshold as u32, self.cutoff);
        let rescaled: [u32; 256] = std::array::from_fn(|alpha| match alpha as u32 {
            alpha if alpha <= threshold => (alpha * cutoff / threshold).min(cutoff - 1),
            alpha => cutoff + (alpha - threshold) * (255 - cutoff) / (255 - threshold),
        });
        let tie = if threshold == 255 { 255 } else { cutoff };
        // Only some of the texels that equal the threshold may pass. Error diffusion along a
        // serpentine path spreads those evenly.
        let mut owed = ties / 2;
        for (y, row) in texels.chunks_mut(width).enumerate() {
            for x in 0..width {
                let texel = &mut row[if y % 2 == 0 { x } else { width - 1 - x }];
                let mut alpha = rescaled[usize::from(texel[3])];
                if u32::from(texel[3]) == threshold {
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
    fn separate(&self, band: &mut [[u8; 4]], width: usize, block_width: usize) {
        for left in (0..width).step_by(block_width) {
            let columns = left..width.min(left + block_width);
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

    /// The most that encoding can change the alpha of a block with this range. It is half the step
    /// between the values that the block can hold, or a whole step where alpha is not rounded.
    fn largest_error(&self, range: u32) -> u32 {
        let Some(options) = self.blocks else { return 0 };
        let info = options.format.info();
        match (info.alpha, options.fit.alpha_rounding) {
            // BC7 may give alpha only four values, between coarse endpoints. It may also share its
            // indices with colour, so here the figure holds for nearly all texels, but is no bound.
            _ if info.family == Family::Bc7 => range.div_ceil(6) + 2,
            // ASTC is like that too. A large block also has fewer weights than texels, which blurs
            // its alpha, so the share of the range grows from a sixth to a third.
            _ if matches!(info.family, Family::Astc | Family::Uastc) => {
                range * (info.footprint.texels() as u32 + 32).min(96) / 288 + 2
            }
            (AlphaStorage::Explicit, AlphaRounding::Nearest) => 8,
            (AlphaStorage::Explicit, _) => 16,
            (AlphaStorage::Interpolated | AlphaStorage::None, _) => range.div_ceil(13),
            (AlphaStorage::PunchThrough, _) => 0,
        }
    }

    fn set_alpha(&self, [color @ .., alpha]: &mut [u8; 4], new: u32) {
        let old = u32::from(*alpha);
        if self.alpha_mode == AlphaMode::Premultiplied && old != new && old > 0 {
            *color = color.map(|value| ((u32::from(value) * new + old / 2) / old).min(255) as u8);
        }
        *alpha = new as u8;
    }
}
