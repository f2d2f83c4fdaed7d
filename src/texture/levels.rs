//! A whole texture in memory: the images of each mip level, and what their values mean.

use std::borrow::Cow;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::bytes::check_len;
use super::encoding::Encoding;
use super::memory::Memory;
use super::notes::{FileNotes, Findings};
use super::orientation::Orientation;
use super::profile::Profile;
use super::shape::{Shape, Unit};
use super::storage::Storage;
use super::view::ImageView;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, Format, PlainFormat, Role, TexelType};

/// The images of a 2D texture, cube, array or volume at each mip level, as texels or as blocks.
///
/// A level's images are counted by array layer, then cube face (+X, −X, +Y, −Y, +Z, −Z), then
/// volume slice. Rows run from the top, unless the texture was flipped or its KTX2 file says
/// otherwise.
///
/// ```
/// use dxtc::{Codec, Container, Format, Options, Texture, TextureOptions, WriteOptions};
///
/// let source = Texture::from_rgba(vec![200; 64 * 32 * 4], 64, 32)?;
/// let options = TextureOptions::new(Options::new(Format::Dxt5));
/// let texture = Codec::cpu().encode_texture(&source, &options)?;
/// assert_eq!(texture.shape().levels, 7);
///
/// let file = texture.to_bytes(&WriteOptions::new(Container::Ktx2))?;
/// assert_eq!(Texture::from_bytes(&file)?, texture);
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Eq)]
pub struct Texture {
    pub(crate) shape: Shape,
    pub(crate) format: Option<Format>,
    /// The type of the texels, or for blocks the one that their format works on.
    pub(crate) texel_type: TexelType,
    pub(crate) encoding: Encoding,
    /// The stored order of the texels, which comes from a KTX2 file.
    pub(crate) orientation: Orientation,
    /// The colour space of its file, if that differs from sRGB.
    pub(crate) profile: Option<Arc<Profile>>,
    /// The one level of a CMYK file as the plain formula gives it, if `levels` has it by its profile.
    pub(crate) plain_inks: Option<Memory>,
    /// Its file's folder and name, which hint at its role. It does not count in equality.
    pub(crate) name: Option<Arc<str>>,
    pub(crate) notes: FileNotes,
    pub(crate) findings: Findings,
    /// Each level's images, end to end.
    pub(crate) levels: Vec<Memory>,
}

impl Texture {
    /// One image of tightly packed RGBA8 rows.
    ///
    /// # Errors
    /// If a side is 0, or `rgba` is not `4 × width × height` bytes long.
    pub fn from_rgba(rgba: Vec<u8>, width: u32, height: u32) -> Result<Self> {
        Self::from_levels(None, Shape::new(width, height), vec![rgba])
    }

    /// One image of tightly packed rows of red, green, blue and alpha, in linear light.
    ///
    /// # Errors
    /// If a side is 0, or `rgba` does not have `4 × width × height` values.
    pub fn from_floats(rgba: &[f32], width: u32, height: u32) -> Result<Self> {
        ImageView::from_floats(rgba, width, height)?.try_into()
    }

    /// One image of blocks.
    ///
    /// # Errors
    /// If a side is 0, or `blocks` is not [`Format::encoded_len`] bytes long.
    pub fn from_blocks(format: Format, blocks: Vec<u8>, width: u32, height: u32) -> Result<Self> {
        Self::from_levels(Some(format), Shape::new(width, height), vec![blocks])
    }

    /// A texture of any shape, from each level's images end to end, largest level first.
    /// A `format` of `None` means RGBA8.
    ///
    /// # Errors
    /// If no texture has that shape, or the levels do not fit it.
    pub fn from_levels(format: Option<Format>, shape: Shape, levels: Vec<Vec<u8>>) -> Result<Self> {
        Self::from_units(Unit::new(format, TexelType::Rgba8), shape, levels)
    }

    /// Like [`from_levels`](Self::from_levels), for texels of any type.
    pub fn from_texels(texel_type: TexelType, shape: Shape, levels: Vec<Vec<u8>>) -> Result<Self> {
        Self::from_units(texel_type.into(), shape, levels)
    }

    /// One image of tightly packed rows, which stay in the caller's memory, such as a mapped file
    /// or an array of another language. `texels` must give the same bytes whenever it is asked.
    ///
    /// # Errors
    /// If a side is 0, or the bytes are not those of `width × height` texels.
    pub fn from_shared(
        texel_type: TexelType,
        texels: impl AsRef<[u8]> + Send + Sync + RefUnwindSafe + 'static,
        width: u32,
        height: u32,
    ) -> Result<Self> {
        let level = Memory::Shared(Arc::new(texels));
        Self::from_memory(texel_type.into(), Shape::new(width, height), vec![level])
    }

    pub(crate) fn from_units(unit: Unit, shape: Shape, levels: Vec<Vec<u8>>) -> Result<Self> {
        Self::from_memory(unit, shape, levels.into_iter().map(Memory::Owned).collect())
    }

    fn from_memory(unit: Unit, shape: Shape, levels: Vec<Memory>) -> Result<Self> {
        let (format, texel_type) = (unit.format(), unit.texel_type());
        shape.check()?;
        if levels.len() != shape.levels as usize {
            let reason = format!("it has {} levels, but {} were given", shape.levels, levels.len());
            return Err(Error::InvalidShape { reason });
        }
        for (level, bytes) in (0..).zip(&levels) {
            let what = if format.is_some() { "blocks" } else { "texels" };
            check_len(what, shape.level_len(unit, level).into(), bytes.len())?;
        }
        let (orientation, profile, plain_inks, name, notes, findings) = Default::default();
        let encoding = Encoding::new(unit);
        Ok(Self {
            shape,
            format,
            texel_type,
            encoding,
            orientation,
            profile,
            plain_inks,
            name,
            notes,
            findings,
            levels,
        })
    }

    /// The size, and the number of layers, faces and levels.
    pub const fn shape(&self) -> Shape {
        self.shape
    }

    /// The format of the blocks, or `None` for texels.
    pub const fn format(&self) -> Option<Format> {
        self.format
    }

    /// The type of the texels, or for blocks the [one of their format](Format::texel_type).
    pub const fn texel_type(&self) -> TexelType {
        self.texel_type
    }

    pub(crate) fn unit(&self) -> Unit {
        Unit::new(self.format, self.texel_type)
    }

    pub(crate) fn storage(&self) -> Storage {
        self.notes.storage.unwrap_or(self.unit().into())
    }

    /// The format in which DDS and KTX2 store its texels, if it has a name.
    pub fn plain_format(&self) -> Option<PlainFormat> {
        self.storage().plain_format()
    }

    /// The name of its block format or its [`plain_format`](Self::plain_format), and otherwise of
    /// its type of texel.
    pub fn format_name(&self) -> &'static str {
        self.storage().name()
    }

    /// The role that it was encoded or packed for, or that its KTX2 file states.
    pub const fn role(&self) -> Option<Role> {
        self.encoding.role
    }

    /// The strength of RDO that its blocks were just encoded with, or `None` if that was off or it
    /// comes from a file. It is the strength that
    /// [`max_loss`](crate::TextureOptions::max_loss) chose, and 0 if RDO saved nothing.
    pub const fn rdo_strength(&self) -> Option<u8> {
        self.findings.rdo
    }

    /// The narrowest type of texel that has the range of its values.
    pub(crate) fn value_type(&self) -> TexelType {
        if self.unit().is_signed() { TexelType::Rgba16Signed } else { self.texel_type }
    }

    /// The colour space that the texture is tagged with. Ordinary images and DDS files with the
    /// legacy header have no tag.
    pub const fn color_space(&self) -> Option<ColorSpace> {
        self.encoding.tag()
    }

    /// What alpha means.
    pub const fn alpha_mode(&self) -> AlphaMode {
        self.encoding.alpha
    }

    /// Whether it is an array. An array may have a single layer.
    pub const fn is_array(&self) -> bool {
        self.notes.array || self.shape.layers > 1
    }

    /// How many mip levels were left out because the file ended before they did.
    pub const fn missing_levels(&self) -> u32 {
        self.notes.missing_levels
    }

    /// The bytes of all images of a level, end to end, as a GPU upload takes them.
    ///
    /// # Errors
    /// If there is no such level.
    pub fn level(&self, level: u32) -> Result<&[u8]> {
        check_index("level", level, self.shape.levels)?;
        Ok(&self.levels[level as usize])
    }

    /// The bytes of one image of a level.
    ///
    /// # Errors
    /// If there is no such level or image.
    pub fn image(&self, level: u32, index: u32) -> Result<&[u8]> {
        let bytes = self.level(level)?;
        let count = self.shape.images(level);
        check_index("layer", index, count)?;
        let len = bytes.len() / count as usize;
        Ok(&bytes[index as usize * len..][..len])
    }

    /// Like [`image`](Self::image), but texels are in their [`plain_format`](Self::plain_format).
    pub fn stored_image(&self, level: u32, index: u32) -> Result<Cow<'_, [u8]>> {
        let storage = self.plain_format().map_or(self.unit().into(), Storage::from);
        Ok(storage.pack(self.image(level, index)?))
    }

    /// A copy without its mips.
    #[cfg(feature = "pipeline")]
    pub(crate) fn base_level(&self) -> Self {
        let mut base = self.clone();
        base.levels.truncate(1);
        Self { shape: self.shape.level(0), ..base }
    }

    /// The bytes of all levels together.
    pub fn byte_len(&self) -> usize {
        self.levels.iter().map(|level| level.len()).sum()
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        let layout = |it: &Self| (it.shape, it.unit(), it.orientation);
        (layout(self), &self.profile, &self.levels)
            == (layout(other), &other.profile, &other.levels)
            && self.encoding.is_like(other.encoding)
    }
}

impl TryFrom<image::RgbaImage> for Texture {
    type Error = Error;

    fn try_from(image: image::RgbaImage) -> Result<Self> {
        let (width, height) = image.dimensions();
        let mut rgba = image.into_raw();
        rgba.truncate(4 * width as usize * height as usize);
        Self::from_rgba(rgba, width, height)
    }
}

impl TryFrom<ImageView<'_>> for Texture {
    type Error = Error;

    fn try_from(image: ImageView<'_>) -> Result<Self> {
        let shape = Shape::new(image.width(), image.height());
        Self::from_texels(image.texel_type(), shape, vec![image.to_vec()])
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Texture")
            .field("shape", &self.shape)
            .field("format", &self.format)
            .field("texel_type", &self.texel_type)
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}

fn check_index(what: &'static str, index: u32, count: u32) -> Result<()> {
    if index >= count {
        return Err(Error::OutOfRange { what, index, count });
    }
    Ok(())
}
