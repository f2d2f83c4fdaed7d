//! The size and the number of levels of a result, from those of its source.

use super::options::{BlockFit, Mips, PowerOfTwo, TextureOptions};
use crate::error::{Error, Result};
use crate::format::{Footprint, Format, FormatChoice, TexelType};
use crate::texture::{Limits, Shape, Texture};

impl TextureOptions {
    /// What the width and the height of the result are fitted to, for a source of this shape and
    /// format. Every format that is chosen by the source's texels is BC.
    fn multiples(&self, source: Shape, format: Option<Format>) -> Footprint {
        let block = self.format_for(format).map_or(Footprint::BC, Format::footprint);
        let mut side = block.width;
        while !side.is_multiple_of(block.height) {
            side += block.width;
        }
        // The faces of a cube must stay square, even where its blocks are not.
        let is_cube = source.faces > 1 || self.panorama.is_some();
        if is_cube { Footprint { width: side, height: side } } else { block }
    }

    /// The base level after resizing, which is before any padding. `format` is the source's.
    pub(super) fn resized(&self, source: Shape, format: Option<Format>) -> Shape {
        let multiples = self.multiples(source, format);
        let cube = |side| Shape { faces: 6, ..Shape::new(side, side) };
        let source = self.panorama.map_or(source, cube);
        let (width, height) = self.size.unwrap_or((source.width, source.height));
        let sides = [width, height, source.depth];
        let sides = sides.map(|side| self.pow2.map_or(side, |rounding| rounding.apply(side)));
        // Each cap is rounded down to a size that the other options leave as it is.
        let cap = |multiple: u32| match self.max_size {
            None => u32::MAX,
            Some(size) if self.pow2.is_some() => PowerOfTwo::Down.apply(size),
            Some(size) if self.block_fit != BlockFit::Keep => size - size % multiple,
            Some(size) => size,
        };
        let caps = [multiples.width, multiples.height, multiples.width].map(cap);
        // The side that is furthest above its cap sets the scale.
        let ratios =
            caps.into_iter().zip(sides).map(|(cap, side)| (u64::from(cap), u64::from(side)));
        let (to, from) = ratios.fold((1, 1), |a, b| if b.0 * a.1 < a.0 * b.1 { b } else { a });
        let [width, height, depth] = sides.map(|side| (u64::from(side) * to / from).max(1) as u32);
        let capped = Shape { width, height, depth, levels: 1, ..source };
        if self.block_fit == BlockFit::Resize { rounded_up(capped, multiples) } else { capped }
    }

    /// The texels of the source's base level or of the result's, whichever has more.
    pub(crate) fn most_texels(&self, source: Shape) -> u64 {
        source.texels().max(self.resized(source, None).texels())
    }

    /// Checks that a size that the options ask for is within the limits on a source.
    pub(crate) fn check_size(&self, source: Shape, limits: &Limits) -> Result<()> {
        if self.sets_size() || self.panorama.is_some() {
            limits.check(self.resized(source, None))
        } else {
            Ok(())
        }
    }

    /// Checks that one size can meet all the options, for a source of this shape and format.
    pub(super) fn check_sizing(&self, source: Shape, format: Option<Format>) -> Result<()> {
        let (fit, Footprint { width, height }) = (self.block_fit, self.multiples(source, format));
        let least = if fit == BlockFit::Keep { 1 } else { width.max(height) };
        if let Some(size) = self.max_size.filter(|&size| size < least) {
            return Err(Error::invalid_value("maximum size", size, format!("at least {least}")));
        }
        if fit != BlockFit::Keep && self.pow2.is_some() && !(width * height).is_power_of_two() {
            return Err(Error::invalid_request(format!(
                "`pow2` and `{fit}` cannot both be met: no power of two is whole blocks of \
                 {width}x{height}"
            )));
        }
        self.check_panorama(source, format)
    }

    /// Checks that a cube can be made from a panorama of this shape, if one is asked for.
    fn check_panorama(&self, source: Shape, format: Option<Format>) -> Result<()> {
        let Some(side) = self.panorama else { return Ok(()) };
        if !(1..=Limits::MAX_SIDE).contains(&side) {
            let expected = format!("from 1 to {}", Limits::MAX_SIDE);
            return Err(Error::invalid_value("side of a cube", side, expected));
        }
        let is_swizzled =
            self.named_format().is_some_and(|it| it.info().content.is_swizzled_normal());
        let multiples = self.multiples(source, format);
        let reason = if self.size.is_some() {
            "cannot be given with `size`: it sets the size itself".to_owned()
        } else if self.is_normal_map() || is_swizzled {
            "cannot take a normal map: its vectors would not turn with the faces".to_owned()
        } else if self.block_fit == BlockFit::Pad
            && !multiples.divides(self.resized(source, format).level_size(0))
        {
            let side = multiples.width;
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
        // RDO holds three copies of the blocks, and a table of them or their errors.
        let optimizing = if self.asks_for_rdo() { 6 } else { 0 };
        bytes as u64 + optimizing + if holds_floats { 20 } else { 0 }
    }

    pub(super) const fn sets_size(&self) -> bool {
        self.size.is_some() || self.pow2.is_some()
    }

    /// The shape of the result.
    pub(crate) fn final_shape(&self, source: &Texture) -> Shape {
        let (own, resized) = (source.shape, self.resized(source.shape, source.format));
        let base = match self.block_fit {
            BlockFit::Pad => rounded_up(resized, self.multiples(own, source.format)),
            _ => resized,
        };
        let chose_its_levels = self.panorama.is_none()
            && (own.levels > 1
                || source.format.is_some()
                || self.format == Some(FormatChoice::Keep));
        let levels = match self.mips {
            Some(Mips::Count(count)) => count,
            None if self.adds_no_mips && own.levels == 1 => 1,
            None if chose_its_levels && own.levels < own.full_levels() => own.levels,
            _ => u32::MAX,
        };
        Shape { levels: levels.min(base.full_levels()), ..base }
    }
}

fn rounded_up(shape: Shape, multiples: Footprint) -> Shape {
    let (width, height) = multiples.round_up(shape.level_size(0));
    Shape { width, height, ..shape }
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
