//! What the readers of ordinary images have in common.

use image::metadata::Orientation;

use crate::error::Result;
use crate::format::{AlphaMode, TexelType};
use crate::texture::{self, Converter, Description, Limits, Shape, Texture, zeroed};

/// An image whose header has been read and checked.
pub(super) trait Reader {
    fn header(&self) -> Header;

    /// The colour space, if the file has one. It is asked for once.
    fn description(&mut self) -> Option<Description> {
        None
    }

    /// Reads the texels, before [`Header::orientation`] is applied to them.
    fn read(self: Box<Self>) -> Result<Vec<u8>>;

    /// Reads the inks in their place, if the image is CMYK.
    fn read_inks(self: Box<Self>) -> Result<Option<Inks>> {
        Ok(None)
    }
}

/// Cyan, magenta, yellow and black in the four channels of the header's texels. 0 is no ink.
pub(super) struct Inks {
    pub amounts: Vec<u8>,
    /// Whether they are multiplied by alpha.
    pub are_associated: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// The size as stored.
    pub width: u32,
    pub height: u32,
    /// What turns the stored image upright.
    pub orientation: Orientation,
    pub alpha_mode: AlphaMode,
    pub texel_type: TexelType,
}

impl Header {
    /// Describes an upright RGBA8 image with straight alpha, if its size is within the limits.
    pub fn new(width: u32, height: u32, limits: &Limits) -> Result<Self> {
        limits.check(Shape::new(width, height))?;
        let (orientation, alpha_mode) = (Orientation::NoTransforms, AlphaMode::Straight);
        Ok(Self { width, height, orientation, alpha_mode, texel_type: TexelType::Rgba8 })
    }

    pub fn texels(self) -> u64 {
        Shape::new(self.width, self.height).texels()
    }

    /// Allocates the image's texels, as zeros.
    pub fn allocate(self) -> Result<Vec<u8>> {
        zeroed(self.texel_type.bytes() as u128 * u128::from(self.texels()))
    }

    /// The orientation as two steps: whether to transpose, and then along which axes to mirror.
    fn steps(self) -> (bool, texture::Orientation) {
        let code = self.orientation.to_exif();
        let (right_to_left, bottom_up) =
            (matches!(code, 2 | 3 | 6 | 7), matches!(code, 3 | 4 | 7 | 8));
        (code > 4, texture::Orientation { right_to_left, bottom_up, back_to_front: false })
    }

    pub fn upright_shape(self) -> Shape {
        let Self { width, height, .. } = self;
        if self.steps().0 { Shape::new(height, width) } else { Shape::new(width, height) }
    }

    /// Turns the texels upright, and makes them a texture.
    pub fn texture(self, mut rgba: Vec<u8>) -> Result<Texture> {
        let ((transposes, mirroring), Shape { width, height, .. }) =
            (self.steps(), self.upright_shape());
        if transposes {
            rgba = match self.texel_type.bytes() {
                4 => self.transpose::<4>(rgba.as_chunks().0),
                8 => self.transpose::<8>(rgba.as_chunks().0),
                _ => self.transpose::<16>(rgba.as_chunks().0),
            }?;
        }
        mirroring.mirror_sized(self.texel_type.bytes(), &mut rgba, (width, height));
        let texture = Texture::from_texels(self.texel_type, self.upright_shape(), vec![rgba])?;
        Ok(texture.assuming_srgb().with_alpha_mode(self.alpha_mode))
    }

    fn transpose<const N: usize>(self, texels: &[[u8; N]]) -> Result<Vec<u8>> {
        /// The columns that are turned at a time. They fill whole cache lines of a stored row.
        const COLUMNS: usize = 16;
        let (width, height) = (self.width as usize, self.height as usize);
        let mut rgba = self.allocate()?;
        for (band, rows) in rgba.as_chunks_mut().0.chunks_mut(COLUMNS * height).enumerate() {
            for (y, stored) in texels.chunks(width).enumerate() {
                let column = rows[y..].iter_mut().step_by(height);
                column.zip(&stored[band * COLUMNS..]).for_each(|(to, from)| *to = *from);
            }
        }
        Ok(rgba)
    }
}

/// The texels that a reader converts to floats at a time.
pub(super) const RUN: usize = 1024;

pub(super) fn to_floats(texel_type: TexelType, run: &[u8]) -> Vec<[f32; 4]> {
    let mut values = vec![[0.0; 4]; run.len() / texel_type.bytes()];
    let converter = Converter::new(texel_type, TexelType::Rgba32Float, false);
    converter.fill(run, bytemuck::cast_slice_mut(&mut values));
    values
}

pub(super) fn from_floats(texel_type: TexelType, values: &[[f32; 4]], run: &mut [u8]) {
    let converter = Converter::new(TexelType::Rgba32Float, texel_type, false);
    converter.fill(bytemuck::cast_slice(values), run);
}

fn make_opaque(rgba: &mut [u8]) {
    rgba.as_chunks_mut::<4>().0.iter_mut().for_each(|texel| texel[3] = 255);
}

/// The same for texels of any type.
pub(super) fn make_opaque_as(texel_type: TexelType, rgba: &mut [u8]) {
    let one = texture::one(texel_type);
    match one.len() {
        1 => make_opaque(rgba),
        len => rgba.chunks_mut(4 * len).for_each(|texel| texel[3 * len..].copy_from_slice(one)),
    }
}

/// Settles a fourth channel that may be alpha or mere padding. Writers fill padding with zeros,
/// and nobody saves a wholly invisible picture, so all zeros mean that the image is opaque.
pub(in crate::container) fn make_opaque_if_invisible(texel_type: TexelType, rgba: &mut [u8]) {
    let len = texel_type.bytes() / 4;
    if rgba.chunks(4 * len).all(|texel| texel[3 * len..].iter().all(|&byte| byte == 0)) {
        make_opaque_as(texel_type, rgba);
    }
}
