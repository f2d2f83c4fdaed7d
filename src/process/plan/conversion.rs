//! Resolves [`TextureOptions`] against one source: the format and shape of the result, what the
//! texels mean on the way there, and which levels can simply be copied.

use std::ops::Range;

use super::cutout::drops_alpha;
use super::format::choose_storage;
use super::meaning::{Meaning, ignores_alpha};
use super::request::Request;
use super::steps::{self, Signs, StepLists};
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::{
    AlphaMode, AlphaStorage, ColorSpace, Edge, Format, FormatChoice, Options, TexelType,
};
use crate::process::decode::{Decoder, Decoding, is_unmarked_dxt5nm};
use crate::process::options::TextureOptions;
use crate::texture::{FileNotes, Findings, Orientation, Shape, Storage, Swizzle, Texture, Unit};

/// The plan of how one source becomes a texture.
pub(in crate::process) struct Conversion<'a> {
    pub request: Request<'a>,
    /// How the result is stored.
    pub storage: Storage,
    /// The type of every level before it is encoded. BC4 and BC5 take 16 bits of a finer source.
    pub level_type: TexelType,
    /// Whether levels are filtered from their stored bytes or half floats, which is faster and can
    /// be done on a GPU. Otherwise they are filtered as floats, and clamped only as they are stored.
    pub stores_first: bool,
    /// The options for the encoder, or `None` if the result is texels.
    pub blocks: Option<Options>,
    /// The result's shape.
    pub shape: Shape,
    /// The base level before any padding.
    pub unpadded: Shape,
    /// The source's levels that serve as the result's first ones. It is empty if the source is
    /// resized or projected.
    pub reused_levels: Range<u32>,
    /// How many of those are copied as they are stored.
    pub copied_levels: u32,
    /// How many would be, if RDO did not encode them again.
    copyable_levels: u32,
    pub decoder: Decoder<'a>,
    pub meaning: Meaning,
    pub steps: StepLists,
    /// Whether transparent texels get new colour.
    pub bleeds: bool,
    /// The axes along which the source's images are mirrored.
    pub mirroring: Orientation,
    /// Whether the result holds the source's stored channels, and so inherits its `KTXswizzle`.
    keeps_stored_channels: bool,
    /// The same for its primaries.
    keeps_primaries: bool,
    drops_alpha: bool,
}

impl<'a> Conversion<'a> {
    pub fn new(codec: &'a Codec, source: &'a Texture, options: &TextureOptions) -> Result<Self> {
        options.check()?;
        options.check_sizing(source.shape, source.format)?;
        let request = Request::new(codec, source, options)?;
        let (encoding, options) = (request.encoding, &request.options);
        let shape = options.final_shape(source);
        let unpadded = options.resized(source.shape, source.format);
        shape.check()?;
        let keeps_format = options.format == Some(FormatChoice::Keep);
        let is_unmarked = options.is_normal_map() && is_unmarked_dxt5nm(source)?;
        let own = if is_unmarked { Storage::Blocks(Format::Dxt5nm) } else { source.storage() };
        let storage = choose_storage(&request, own)?;
        let (unit, info) = (storage.unit(), storage.format().map(Format::info));
        let is_same_format = storage == own && (keeps_format || info.is_some() && !is_unmarked);

        let mut meaning = Meaning::new(&request, storage, is_same_format)?;
        let mut decoding = match meaning.moves_channels {
            true if source.value_type() != TexelType::Rgba8 => Decoding::NormalMap,
            _ if meaning.stays_multiplied(encoding) => Decoding::Sampled,
            true => Decoding::NormalMap,
            false => Decoding::Straight,
        };
        // Alpha that is dropped must not weight the colour of the mips, just as data does not.
        let drops_alpha = drops_alpha(&request)?;
        if drops_alpha && meaning.alpha == AlphaMode::Straight {
            meaning.alpha = AlphaMode::Data;
        }
        // Premultiplied colour must stay black where it is transparent, unless the result has no
        // alpha. Alpha that is data makes nothing transparent.
        let bleeds = options.bleed
            && (meaning.alpha == AlphaMode::Straight
                || ignores_alpha(encoding, storage) && !request.takes_alpha_as_data());

        // A level is copied only if it then means the same as the levels that are encoded anew.
        let reused_levels = find_reused_levels(source.shape, shape, unpadded, options);
        let mirroring = mirroring(source.orientation, options);
        let (mut copied_levels, mut keeps_stored_channels, mut keeps_primaries) = (0, false, false);
        let mut copyable_levels = 0;
        if is_same_format && !options.edits_channels() && !meaning.premultiplies {
            // DXT1 has no colour under a transparent texel, so bleeding would not change it.
            let has_hidden_color = info.is_none_or(|it| {
                !matches!(it.alpha, AlphaStorage::None | AlphaStorage::PunchThrough)
            });
            let changes =
                !mirroring.is_upright() || bleeds && has_hidden_color && !request.is_opaque()?;
            let reusable = if changes { 0 } else { reused_levels.len() as u32 };
            // With RDO no level is copied, since its purpose is blocks that pack smaller.
            let unchanged = if options.optimizes(unit.format()) { 0 } else { reusable };
            // Only KTX2 can say that blocks are swizzled or have opaque black. It says so of all
            // levels.
            keeps_stored_channels = unchanged == shape.levels
                && info.is_some()
                && !options.for_dds
                && (keeps_format || !encoding.opaque_black);
            // BC4 and BC5 could not hold the swizzled channels.
            if info.is_some_and(|it| it.channels < 3) {
                (keeps_stored_channels, decoding) = (true, Decoding::Raw);
            }
            let is_plain = encoding.swizzle == Swizzle::IDENTITY && !encoding.opaque_black;
            let is_copy = is_plain || keeps_stored_channels;
            // Primaries too are recorded by KTX2 alone, and for all levels.
            let has_primaries =
                source.profile.as_ref().is_some_and(|it| it.ktx2_primaries().is_some());
            keeps_primaries = request.converts()
                && has_primaries
                && is_copy
                && unchanged == shape.levels
                && !options.for_dds;
            let keeps_colors = keeps_primaries || !request.converts();
            keeps_stored_channels &= keeps_colors;
            copied_levels = if is_copy && keeps_colors { unchanged } else { 0 };
            copyable_levels = if is_copy && keeps_colors { reusable } else { 0 };
        }

        let is_bytes = source.value_type() == TexelType::Rgba8;
        let level_type = match unit.format().and_then(Format::unrounded_layout) {
            Some(_) if !is_bytes && unit.is_signed() => TexelType::Rgba16Signed,
            Some(_) if !is_bytes => TexelType::Rgba16,
            _ => unit.texel_type(),
        };
        let stores_first = options.panorama.is_none()
            && match (info, level_type) {
                (_, TexelType::Rgba8) => is_bytes,
                (Some(_), TexelType::Rgba16Float) => {
                    !meaning.is_normal_map && !reused_levels.is_empty() && !request.exceeds_halves()
                }
                _ => false,
            };
        let decoder = Decoder::new(codec, source, decoding)?
            .assuming(options.color_space)
            .converting(request.converts() && !keeps_primaries);
        let signs = Signs::new(&request, decoder.is_signed, (unit, level_type), meaning);
        let steps = steps::plan(&request, (unit, level_type), meaning, signs, stores_first);
        let mut fit = options.strongest_fit();
        fit.alpha_mode = Some(if steps.before_encoding.is_empty() {
            meaning.alpha
        } else {
            AlphaMode::Premultiplied
        });
        // ASTC is fitted for the rounding that its tag will call for. Other formats are left alone,
        // so that textures in both colour spaces still share their dispatches.
        fit.color_space =
            unit.format().filter(|it| it.rounds_by_color_space()).map(|_| meaning.sampled_as());
        // The alpha of a normal map often holds gloss, so it says nothing of which normals matter.
        fit.weight_by_alpha &= !meaning.is_normal_map;
        fit.was_compressed = fit.rdo > 0 && source.format.is_some();
        fit.alpha_cutoff = if drops_alpha { Some(0) } else { fit.alpha_cutoff };
        Ok(Self {
            request,
            storage,
            level_type,
            stores_first,
            blocks: unit.format().map(|format| Options { format, fit }),
            shape,
            unpadded,
            reused_levels,
            copied_levels,
            copyable_levels,
            decoder,
            meaning,
            steps,
            bleeds,
            mirroring,
            keeps_stored_channels,
            keeps_primaries,
            drops_alpha,
        })
    }

    pub const fn options(&self) -> &TextureOptions {
        &self.request.options
    }

    /// The source's blocks for a level, if they would be copied with RDO off.
    pub fn blocks_without_rdo(&self, level: u32) -> Option<&[u8]> {
        let own = self.request.source.levels.get((self.reused_levels.start + level) as usize)?;
        (level < self.copyable_levels).then_some(own)
    }

    pub fn edge(&self) -> Edge {
        if self.shape.faces > 1 { Edge::Clamp } else { self.options().edge }
    }

    pub fn is_bc6h(&self) -> bool {
        self.blocks.is_some() && self.level_type.is_float()
    }

    /// Makes the result from its levels. Unless they are `is_final`, they are the texels that those
    /// would be made from.
    pub fn texture(&self, levels: Vec<Vec<u8>>, is_final: bool) -> Result<Texture> {
        let (Self { request, storage, meaning, .. }, options) = (self, self.options());
        let source = request.source;
        let unit = if is_final { storage.unit() } else { Unit::Texels(storage.texel_type()) };
        let mut texture = Texture::from_units(unit, self.shape, levels)?;
        texture = texture.with_alpha_mode(self.alpha_tag(is_final)?);
        texture.encoding.role = request.encoding.role;
        // The texels of four-channel blocks are swizzled as they are decoded.
        if self.keeps_stored_channels && (is_final || storage.channel_count() < 3) {
            texture.encoding.swizzle = source.encoding.swizzle;
            texture.encoding.opaque_black = source.encoding.opaque_black;
        }
        texture.profile = source.profile.clone().filter(|_| self.keeps_primaries);
        if !options.fixes_orientation() {
            let back_to_front = source.orientation.back_to_front && self.shape.depth > 1;
            texture.orientation = Orientation { back_to_front, ..source.orientation };
        }
        let flipped =
            (source.notes.flipped && options.panorama.is_none()) != options.flip_vertically;
        let own_storage = (is_final && self.blocks.is_none()).then_some(*storage);
        texture.notes = FileNotes {
            array: source.notes.array,
            flipped,
            missing_levels: 0,
            storage: own_storage,
        };
        let loses_alpha = self.drops_alpha
            || options.finds_losses
                && self.is_bc6h()
                && options.named_format().is_none()
                && !request.is_opaque()?;
        texture.findings =
            Findings { reason: Some(request.finding.reason), loses_alpha, ..Findings::default() };

        // An sRGB tag would tell readers that the multiplication was done in linear light.
        let is_multiplied_as_stored =
            texture.encoding.alpha == AlphaMode::Premultiplied && !meaning.multiplies_in_light;
        // One or two channels are linear, as in BC4 and BC5, unless they were sRGB or are asked to be.
        let is_data = own_storage.is_some_and(|it| !it.is_for_color() && it != source.storage())
            && options.color_space.is_none();
        Ok(texture.with_color_space(if is_multiplied_as_stored || is_data {
            ColorSpace::Linear
        } else {
            meaning.color_space
        }))
    }

    fn alpha_tag(&self, is_final: bool) -> Result<AlphaMode> {
        let request = &self.request;
        // Alpha that counts as data only because it is dropped, or is all 1, is not tagged so.
        let is_idle = || {
            let is_implied = request.has_implied_alpha && request.encoding.alpha != AlphaMode::Data;
            Ok::<_, Error>(
                !request.takes_alpha_as_data()
                    || is_implied
                        && (self.drops_alpha
                            || self.options().is_like_another
                            || !self.storage.has_alpha()
                            || request.is_opaque()?),
            )
        };
        Ok(match self.meaning.alpha {
            _ if ignores_alpha(request.encoding, self.storage) || self.is_bc6h() => {
                AlphaMode::Straight
            }
            _ if self.meaning.premultiplies && is_final => AlphaMode::Premultiplied,
            AlphaMode::Data if is_idle()? => AlphaMode::Straight,
            mode => mode,
        })
    }
}

/// The source's order of texels is kept, unless the options call for a certain order.
fn mirroring(source: Orientation, options: &TextureOptions) -> Orientation {
    if options.panorama.is_some() {
        // The panorama is turned upright before it is projected.
        Orientation { bottom_up: options.flip_vertically, ..Orientation::default() }
    } else if options.fixes_orientation() {
        Orientation { bottom_up: source.bottom_up != options.flip_vertically, ..source }
    } else {
        Orientation::default()
    }
}

fn find_reused_levels(
    own: Shape,
    shape: Shape,
    unpadded: Shape,
    options: &TextureOptions,
) -> Range<u32> {
    let fits = |&level: &u32| own.level(level) == unpadded && unpadded == shape.level(0);
    let Some(first) = (0..own.levels).find(fits) else { return 0..0 };
    // Keeping coverage needs mips that are filtered from the base, so the source's are not reused.
    let wanted = if options.keep_coverage.is_some() { 1 } else { shape.levels };
    first..own.levels.min(first + wanted)
}
