//! The size and the number of levels of a result, from those of its source.

use super::options::{BlockFit, Mips, PowerOfTwo, TextureOptions};
use crate::error::{Error, Result};
use crate::format::{FormatChoice, TexelType};
use crate::texture::{Limits, Shape, Texture};

impl TextureOptions {
    /// The base level after resizing, which is before any padding.
    pub(super) fn resized(&self, source: Shape) -> Shape {
        let cube = |side| Shape { faces: 6, ..Shape::new(side, side) };
        let source = self.panorama.map_or(source, cube);
        let (width, height) = self.size.unwrap_or((source.width, source.height));
        let sides = [width, height, source.depth];
        let sides = sides.map(|side| self.pow2.map_or(side, |rounding| rounding.apply(side)));
        let longest = sides.into_iter().fold(1, u32::max);
        // The cap is rounded down to a size that the other options leave as it is.
        let cap = match self.max_size {
            None => longest,
            Some(size) if self.pow2.is_some() => PowerOfTwo::Down.apply(size),
            Some(size) if self.block_fit != BlockFit::Keep => size - size % self.footprint().width,
            Some(size) => size,
        };
        let [width, height, depth] = sides.map(|side| {
            (u64::from(side) * u64::from(cap.min(longest)) / u64::from(longest)).max(1) as u32
        });
        let capped = Shape { width, height, depth, levels: 1, ..source };
        if self.block_fit == BlockFit::Resize { self.in_whole_blocks(capped) } else { capped }
    }

    /// The texels of the source's base level or of the result's, whichever has more.
    pub(crate) fn most_texels(&self, source: Shape) -> u64 {
        source.texels().max(self.resized(source).texels())
    }

    /// Checks that a size that the options ask for is within the limits on a source.
    pub(crate) fn check_size(&self, source: Shape, limits: &Limits) -> Result<()> {
        if self.sets_size() || self.panorama.is_some() {
            limits.check(self.resized(source))
        } else {
            Ok(())
        }
    }

    /// Checks that a cube can be made from a panorama of this shape, if one is asked for.
    pub(super) fn check_panorama(&self, source: Shape) -> Result<()> {
        let Some(side) = self.panorama else { return Ok(()) };
        if !(1..=Limits::MAX_SIDE).contains(&side) {
            let expected = format!("from 1 to {}", Limits::MAX_SIDE);
            return Err(Error::invalid_value("side of a cube", side, expected));
        }
        let is_swizzled =
            self.named_format().is_some_and(|it| it.info().content.is_swizzled_normal());
        let reason = if self.size.is_some() {
            "cannot be given with `size`: it sets the size itself".to_owned()
        } else if self.is_normal_map() || is_swizzled {
            "cannot take a normal map: its vectors would not turn with the faces".to_owned()
        } else if self.block_fit == BlockFit::Pad
            && !self.footprint().divides(self.resized(source).level_size(0))
        {
            let side = self.footprint().width;
            format!("cannot pad the faces, which would no longer meet: give a multiple of {side}")
        } else if source.images(0) > 1 {
            let whole = match source {
                Shape { faces: 6, .. } => "a cube",
                Shape { depth: 2.., .. } => "a volume",
                _ => "an array",
            };
            format!("takes one 2D image, but this is {whole} of {} images", source.images(0))
        } else {
            return Ok(());
        };
        Err(Error::invalid_request(format!("`cube-from-panorama` {reason}")))
    }

    /// An estimate of the most bytes that are held for each of [`most_texels`](Self::most_texels)
    /// while a source with texels of this type is read and converted.
    pub(crate) fn bytes_per_texel(&self, source: TexelType) -> u64 {
        let result = self.likely_unit(source).texel_type();
        // A decoder may hold the source twice. The result has its mips, and a copy for a filter.
        let bytes = match [source, result] {
            [TexelType::Rgba8, TexelType::Rgba8] => 10,
            // The first two mips are also held as single-precision floats.
            _ => 2 * source.bytes() + 5 * result.bytes() / 2 + 5,
        };
        // So is the base level for these steps, and a panorama's rings.
        let holds_floats =
            self.panorama.is_some() || bytes > 10 && (self.bleed || self.sets_size());
        bytes as u64 + if holds_floats { 20 } else { 0 }
    }

    pub(super) const fn sets_size(&self) -> bool {
        self.size.is_some() || self.pow2.is_some()
    }

    /// The shape of the result.
    pub(super) fn final_shape(&self, source: &Texture) -> Shape {
        let (own, resized) = (source.shape, self.resized(source.shape));
        let base =
            if self.block_fit == BlockFit::Pad { self.in_whole_blocks(resized) } else { resized };
        let chose_its_levels = self.panorama.is_none()
            && (own.levels > 1
                || source.format.is_some()
                || self.format == Some(FormatChoice::Keep));
        let levels = match self.mips {
            Some(Mips::Count(count)) => count,
            None if chose_its_levels && own.levels < own.full_levels() => own.levels,
            _ => u32::MAX,
        };
        Shape { levels: levels.min(base.full_levels()), ..base }
    }

    fn in_whole_blocks(&self, shape: Shape) -> Shape {
        let (width, height) = self.footprint().round_up(shape.level_size(0));
        Shape { width, height, ..shape }
    }
}

impl PowerOfTwo {
    fn apply(self, side: u32) -> u32 {
        let below = 1 << side.max(1).ilog2();
        let rounds_up = match self {
            Self::Nearest => side - side.min(below) >= below.div_ceil(2),
            Self::Up => side > below,
            Self::Down => false,
        };
        if rounds_up { below.saturating_mul(2) } else { below }
    }
}
