//! The options for turning a source into a texture.

use crate::error::{Error, Result};
use crate::format::{
    AlphaMode, ColorSpace, Edge, Fit, Format, FormatChoice, MipFilter, Options, PlainFormat, Role,
    TexelType,
};
use crate::names::named;
use crate::setters::setters;
use crate::texture::{Channels, Limits, Shape, Storage, Swizzle, Unit};

/// The decibels that [`TextureOptions::max_loss`] takes, and how an error describes them.
pub(crate) const LOSS_LIMITS: std::ops::RangeInclusive<f64> = 0.0..=100.0;
pub(crate) const LOSS_SYNTAX: &str = "decibels from 0 to 100, such as 0.5";

named! {
    /// What happens to a base size that is not whole blocks: no multiple of 4, or for ASTC of its
    /// footprint.
    #[derive(Default)]
    pub enum BlockFit: "block fit" {
        /// It is kept, though wgpu and Direct3D 11 refuse it.
        #[default]
        Keep => "keep",
        /// Texels are added at the right and the bottom.
        Pad => "pad",
        /// The image is stretched to the next multiple.
        Resize => "resize",
    }
}

named! {
    /// Which power of two a side is rounded to.
    pub enum PowerOfTwo: "rounding to a power of two" {
        /// The nearest, or the larger one if both are equally near.
        Nearest => "nearest",
        /// The smallest that is not below the side.
        Up => "up",
        /// The largest that is not above the side.
        Down => "down",
    }
}

/// How many mip levels to make. Parses from `full` or a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mips {
    /// Every level, down to one texel.
    #[default]
    Full,
    /// At most this many, the base included: 1 is the base alone.
    Count(u32),
}

impl std::fmt::Display for Mips {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Full => f.pad("full"),
            Self::Count(count) => count.fmt(f),
        }
    }
}

impl std::str::FromStr for Mips {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse() {
            Ok(count @ 1..) => Ok(Self::Count(count)),
            _ if text.trim().eq_ignore_ascii_case("full") => Ok(Self::Full),
            _ => Err(Error::invalid_value("level count", text, "`full` or a number from 1")),
        }
    }
}

/// The block options, and all that happens to a source before its blocks are encoded.
/// With the source, these alone decide the bytes. The default makes DXT5, or BC6H of an HDR source.
/// HDR with alpha stays uncompressed. Whatever is not set is left to the source's
/// [role](Self::role).
///
/// ```
/// use dxtc::{BlockFit, Format, MipFilter, Options, TextureOptions};
///
/// let foliage = TextureOptions::new(Options::new(Format::Dxt5).weight_by_alpha(true))
///     .mip_filter(MipFilter::Lanczos)
///     .keep_coverage(Some(128))
///     .block_fit(BlockFit::Resize);
/// assert_ne!(foliage, TextureOptions::default());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct TextureOptions {
    /// `None` stands for DXT5, or BC6H for an opaque HDR source.
    pub(crate) format: Option<FormatChoice>,
    /// The format that `new` was given, which holds again when another choice is turned off.
    given: Option<Format>,
    pub(crate) fit: Fit,
    /// The bits of a number of decibels, since a float has no equality and no hash.
    max_loss: Option<u64>,
    pub(crate) mips: Option<Mips>,
    pub(crate) mip_filter: Option<MipFilter>,
    pub(crate) edge: Edge,
    pub(crate) color_space: Option<ColorSpace>,
    pub(crate) keep_coverage: Option<u8>,
    pub(crate) role: Option<Role>,
    /// Why it has that role, if nobody asked for it. This follows the word "since".
    pub(crate) role_reason: Option<&'static str>,
    pub(crate) normal_map: Option<bool>,
    pub(crate) premultiply: bool,
    pub(crate) ignore_profile: bool,
    pub(crate) block_fit: BlockFit,
    pub(crate) max_size: Option<u32>,
    pub(crate) flip_vertically: bool,
    pub(crate) swizzle: Swizzle,
    pub(crate) invert: Channels,
    pub(crate) bleed: bool,
    pub(crate) size: Option<(u32, u32)>,
    pub(crate) pow2: Option<PowerOfTwo>,
    pub(crate) panorama: Option<u32>,
    pub(crate) for_dds: bool,
    /// Whether a source without mips gets none unless they are asked for.
    pub(crate) adds_no_mips: bool,
    /// Whether the result is to record what its source lost, which takes time.
    pub(crate) finds_losses: bool,
    /// Whether the result copies another header, so that its role adds no tag for alpha.
    pub(crate) is_like_another: bool,
}

impl TextureOptions {
    /// These block options, with a full chain of box-filtered mips.
    pub fn new(blocks: Options) -> Self {
        let Options { format, fit } = blocks;
        // ASTC blocks must be tagged with the colour space that they are fitted for.
        let color_space = fit.color_space.filter(|_| format.rounds_by_color_space());
        Self {
            format: Some(format.into()),
            given: Some(format),
            fit,
            color_space,
            ..Self::default()
        }
    }

    /// Chooses the format by the source, in place of the block options' own: BC5 under
    /// [`normal_map`](Self::normal_map), BC6H for floats, DXT1 when every texel is opaque,
    /// otherwise DXT5. BC6H is signed only if the source's negative values are more than noise.
    ///
    /// Of this, [`auto_bc7`](Self::auto_bc7), [`keep_format`](Self::keep_format) and
    /// [`uncompressed`](Self::uncompressed), the last that is turned on holds.
    pub const fn auto_format(self, on: bool) -> Self {
        let is_chosen = matches!(self.format, Some(FormatChoice::Auto));
        self.choose(FormatChoice::Auto, on, is_chosen)
    }

    /// Chooses as [`auto_format`](Self::auto_format) does, but takes BC7 for colour, opaque or not.
    /// A normal map is still BC5, and floats are still BC6H.
    pub const fn auto_bc7(self, on: bool) -> Self {
        let is_chosen = matches!(self.format, Some(FormatChoice::AutoBc7));
        self.choose(FormatChoice::AutoBc7, on, is_chosen)
    }

    /// Gives the result the source's format, compressed or not, and, unless [`mips`](Self::mips) is
    /// called, its number of levels. Levels are copied wherever no other option changes them.
    pub const fn keep_format(self, on: bool) -> Self {
        let is_chosen = matches!(self.format, Some(FormatChoice::Keep));
        self.choose(FormatChoice::Keep, on, is_chosen)
    }

    /// Leaves the result as RGBA8.
    pub const fn uncompressed(self, on: bool) -> Self {
        self.uncompressed_as(if on { Some(TexelType::Rgba8) } else { None })
    }

    /// Like [`uncompressed`](Self::uncompressed), for texels of any type.
    pub const fn uncompressed_as(self, texel_type: Option<TexelType>) -> Self {
        match texel_type {
            Some(wanted) => self.choose(FormatChoice::uncompressed(wanted), true, false),
            None => self.plain_format(None),
        }
    }

    /// Like [`uncompressed`](Self::uncompressed), for any format that DDS and KTX2 are to store.
    pub const fn plain_format(self, format: Option<PlainFormat>) -> Self {
        let is_chosen = matches!(self.format, Some(choice) if choice.plain_format().is_some());
        let wanted = if let Some(wanted) = format { wanted } else { PlainFormat::Rgba8 };
        self.choose(FormatChoice::plain(wanted), format.is_some(), is_chosen)
    }

    /// Gives each texture the strongest rate-distortion optimisation that loses at most this many
    /// decibels against its own plain encoding. The strength is at most [`Options::rdo`], or 100 if
    /// that is 0. A limit that is negative, above 100 or not a number is an error of encoding.
    ///
    /// It holds for every level, and for each of the PSNRs of colour, visible colour and alpha that
    /// [`Comparison`](crate::Comparison) gives. So what is exact without RDO stays exact.
    ///
    /// ```
    /// use dxtc::{Codec, Format, Texture, TextureOptions};
    ///
    /// let source = Texture::open("samples/butterfly.png")?;
    /// let options = TextureOptions::from(Format::Bc7).max_size(Some(128)).max_loss(Some(0.5));
    /// let texture = Codec::cpu().encode_texture(&source, &options)?;
    /// assert!(texture.rdo_strength().is_some());
    /// # Ok::<(), dxtc::Error>(())
    /// ```
    pub const fn max_loss(mut self, decibels: Option<f64>) -> Self {
        self.max_loss = if let Some(it) = decibels { Some(it.to_bits()) } else { None };
        self
    }

    const fn choose(mut self, choice: FormatChoice, on: bool, is_chosen: bool) -> Self {
        self.format = match self.given {
            _ if on => Some(choice),
            _ if !is_chosen => self.format,
            Some(format) => Some(FormatChoice::Fixed(format)),
            None => None,
        };
        self
    }

    setters! {
        /// Says what the source is for. With `None`, the default, that is found by its content and
        /// by [its name](crate::Texture::named). Other options override what a role implies.
        ///
        /// [`Role::Normal`] is the same as [`normal_map`](Self::normal_map). A normal map that is
        /// only found is filtered as one, but keeps all its channels where they are.
        ///
        /// ```
        /// use dxtc::{Codec, ColorSpace, Role, Texture, TextureOptions};
        ///
        /// let source = Texture::from_rgba(vec![90; 64], 4, 4)?.named("oak_roughness.png");
        /// let found = Codec::cpu().encode_texture(&source, &TextureOptions::default())?;
        /// assert_eq!((found.role(), found.color_space()), (Some(Role::Data), Some(ColorSpace::Linear)));
        /// # Ok::<(), dxtc::Error>(())
        /// ```
        fn role(role: Option<Role>) => role = role;
        /// Takes colour as it is stored, whatever ICC profile or primaries the source has.
        fn ignore_profile(on: bool) => ignore_profile = on;
        /// Multiplies straight colour by alpha, in any format that has alpha. DXT3 becomes DXT2,
        /// and DXT5 becomes DXT4. [`color_space`](Self::color_space) says how it is multiplied.
        fn premultiply(on: bool) => premultiply = on;
        /// Sets the number of levels. Unless this is called, a source that is compressed or has
        /// mips keeps its number, and any other gets a full chain.
        fn mips(mips: Mips) => mips = Some(mips);
        /// Sets the filter that makes each level from the one above, and that [`size`](Self::size)
        /// and [`pow2`](Self::pow2) resize with.
        fn mip_filter(filter: MipFilter) => mip_filter = Some(filter);
        /// Sets what filters and padding read beyond an edge. The faces of a cube never wrap.
        fn edge(edge: Edge) => edge = edge;
        /// Says what the source's colour values mean. Unless this is called, that is the source's
        /// own tag; without one, sRGB for colour and linear for any other role.
        ///
        /// Floats are always linear light. For a float source this says what an 8-bit result is to
        /// be: [`ColorSpace::Linear`] stores the values without the sRGB curve.
        ///
        /// Calling it with [`ColorSpace::Srgb`] changes premultiplied textures: they are then
        /// multiplied in linear light and tagged sRGB. Otherwise the stored values are multiplied,
        /// as readers of DXT2 and DXT4 assume, and the tag is linear.
        fn color_space(color_space: ColorSpace) => color_space = Some(color_space);
        /// Keeps the share of texels whose alpha is at least `cutoff` the same at every level, so
        /// that alpha-tested foliage does not thin out with distance. DXT1 keeps the share that
        /// passes its own [`Options::alpha_cutoff`].
        fn keep_coverage(cutoff: Option<u8>) => keep_coverage = cutoff;
        /// Takes colour as a unit vector: linear, renormalised whenever it is filtered, and never
        /// weighted by alpha. DXT5nm and RXGB imply this. With `false`, no source is found to be a
        /// normal map.
        fn normal_map(on: bool) => normal_map = Some(on);
        /// Sets what happens to a base size that is not whole blocks.
        fn block_fit(fit: BlockFit) => block_fit = fit;
        /// Shrinks a larger source, in proportion, until no side is above `size`.
        fn max_size(size: Option<u32>) => max_size = size;
        /// Puts the bottom row first, as OpenGL expects. A KTX2 file records that, so its readers
        /// can turn the picture upright. A flipped cube cannot be written as KTX2.
        fn flip_vertically(on: bool) => flip_vertically = on;
        /// Sets what each channel takes from the source. This is the first step.
        fn swizzle(swizzle: Swizzle) => swizzle = swizzle;
        /// Replaces each value `v` of these channels with `255 - v`, after the swizzle. A float
        /// becomes `1 - v`, and a signed value `-v`. Inverting green converts between the normal
        /// maps of OpenGL and of Direct3D.
        fn invert(channels: Channels) => invert = channels;
        /// Gives every fully transparent texel the colour of the nearest visible one, so that a
        /// sampler finds no stray colour at the edge of a cut-out. It has an effect on straight
        /// alpha only.
        fn bleed(on: bool) => bleed = on;
        /// Resizes to this width and height, with Mitchell unless [`mip_filter`](Self::mip_filter)
        /// is called. [`pow2`](Self::pow2) and [`max_size`](Self::max_size) then apply to that
        /// size.
        fn size(size: Option<(u32, u32)>) => size = size;
        /// Resizes each side to a power of two, with the same filter as [`size`](Self::size).
        fn pow2(rounding: Option<PowerOfTwo>) => pow2 = rounding;
        /// Takes the source as an equirectangular panorama, and makes a cube whose faces have this
        /// side. The middle of the panorama becomes +Z, and its top +Y. Each texel is the mean of
        /// the light that it covers.
        ///
        /// [`pow2`](Self::pow2) and [`max_size`](Self::max_size) then apply to that side. It is an
        /// error with [`size`](Self::size), with a normal map, or with a source that is not one 2D
        /// image.
        ///
        /// ```
        /// use dxtc::{Codec, Format, Texture, TextureOptions};
        ///
        /// let sky = Texture::from_floats(&[0.5, 1.0, 4.0, 1.0].repeat(64 * 32), 64, 32)?;
        /// let options = TextureOptions::from(Format::Bc6h).cube_from_panorama(Some(16));
        /// let shape = Codec::cpu().encode_texture(&sky, &options)?.shape();
        /// assert_eq!((shape.width, shape.faces, shape.levels), (16, 6, 5));
        /// # Ok::<(), dxtc::Error>(())
        /// ```
        fn cube_from_panorama(side: Option<u32>) => panorama = side;
        /// Applies a KTX2 source's orientation, swizzle and primaries to its texels, because DDS
        /// and `.astc` files cannot record them. Otherwise the result inherits them, and writing it
        /// as such a file has to encode it again.
        fn for_dds(on: bool) => for_dds = on;
    }

    /// Whether they leave a source's profile to be applied, if it is colour. Otherwise give the
    /// parts of a cube, an array, a volume or a pack
    /// [`without_profile`](crate::Texture::without_profile), since parts that differ in their
    /// profiles are converted as they are joined.
    pub fn applies_profiles(&self) -> bool {
        !self.ignore_profile
            && self.role.map_or(
                !self.is_normal_map() && self.color_space != Some(ColorSpace::Linear),
                Role::is_color,
            )
    }

    /// Whether a normal map was asked for, so that its channels may be moved or dropped.
    pub(crate) fn is_normal_map(&self) -> bool {
        self.role.map_or(self.normal_map == Some(true), |role| role == Role::Normal)
    }

    /// Whether the user has said that a shader rebuilds Z, so that two channels will do.
    pub(super) fn rebuilds_z(&self) -> bool {
        self.is_normal_map() && self.role_reason.is_none()
    }

    /// How the result is stored, if that does not depend on the source.
    pub(super) fn named_storage(&self) -> Option<Storage> {
        self.named_format().map(Storage::Blocks).or(self.format?.plain_format().map(Storage::from))
    }

    pub(crate) fn edits_channels(&self) -> bool {
        (self.swizzle, self.invert) != (Swizzle::IDENTITY, Channels::NONE)
    }

    /// The block format, if it does not depend on the source.
    pub(crate) fn named_format(&self) -> Option<Format> {
        self.format?.block_format().ok()
    }

    /// The block format, if that depends on no more than the format of the source.
    pub(crate) fn format_for(&self, source: Option<Format>) -> Option<Format> {
        if self.format == Some(FormatChoice::Keep) { source } else { self.named_format() }
    }

    /// What the result is most likely made of, for estimates that cannot wait for the source.
    pub(crate) fn likely_unit(&self, source: TexelType) -> Unit {
        match (self.format, self.named_storage()) {
            (_, Some(storage)) => storage.unit(),
            (Some(FormatChoice::Keep), ..) => source.into(),
            _ if source.is_float() => Format::Bc6h.into(),
            (Some(FormatChoice::AutoBc7), ..) => Format::Bc7.into(),
            _ => Format::Dxt5.into(),
        }
    }

    /// Whether the result has a certain order of texels, rather than its source's.
    pub(super) const fn fixes_orientation(&self) -> bool {
        self.for_dds || self.flip_vertically || self.panorama.is_some()
    }

    /// The most decibels that rate-distortion optimisation may lose.
    pub(crate) fn loss_limit(&self) -> Option<f64> {
        self.max_loss.map(f64::from_bits)
    }

    /// The block options, with the greatest strength that rate-distortion optimisation may have.
    pub(crate) const fn strongest_fit(&self) -> Fit {
        let is_open = self.fit.rdo == 0 && self.max_loss.is_some();
        Fit { rdo: if is_open { 100 } else { self.fit.rdo }, ..self.fit }
    }

    pub(crate) const fn asks_for_rdo(&self) -> bool {
        self.strongest_fit().rdo > 0
    }

    /// Whether rate-distortion optimisation is on, and has an effect on a result in this format.
    pub(crate) fn optimizes(&self, format: Option<Format>) -> bool {
        self.asks_for_rdo() && format.is_some_and(|format| format.info().rdo_prices.is_some())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let is_side = |side| (1..=Limits::MAX_SIDE).contains(&side);
        if self.mips == Some(Mips::Count(0)) {
            Err(Error::invalid_value("level count", 0, "at least 1"))
        } else if let Some(loss) = self.loss_limit().filter(|it| !LOSS_LIMITS.contains(it)) {
            Err(Error::invalid_value("maximum loss", loss, LOSS_SYNTAX))
        } else if let Some((w, h)) = self.size.filter(|&(w, h)| !is_side(w) || !is_side(h)) {
            let expected = format!("sides from 1 to {}", Limits::MAX_SIDE);
            Err(Error::invalid_value("size", format!("{w}x{h}"), expected))
        } else if let Some(format) = self.named_format().filter(|it| it.is_premultiplied())
            && self.fit.alpha() == AlphaMode::Data
        {
            Err(premultiplied_by_data(format))
        } else if self.premultiply && self.fit.alpha() == AlphaMode::Data {
            Err(Error::invalid_request(
                "`premultiply` cannot be used when alpha is data, because premultiplying by data destroys the colour",
            ))
        } else {
            self.check_sizing(Shape::new(1, 1), None)
        }
    }
}

pub(super) fn premultiplied_by_data(format: Format) -> Error {
    let straight = format.plain();
    Error::invalid_request(format!(
        "{format} cannot be used when alpha is data, because premultiplying by data destroys the \
         colour: use {straight}"
    ))
}

impl From<Options> for TextureOptions {
    fn from(blocks: Options) -> Self {
        Self::new(blocks)
    }
}

impl From<Format> for TextureOptions {
    fn from(format: Format) -> Self {
        Self::new(Options::new(format))
    }
}
