//! The HDR images under test.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dxtc::{ImageView, TexelType, Texture};
use half::f16;

/// RGBA half floats from 0 to 65,504, with sides that are multiples of 4.
pub struct HdrImage {
    pub halves: Vec<u8>,
    pub width: u32,
    pub height: u32,
}

impl HdrImage {
    pub fn view(&self) -> dxtc::Result<ImageView<'_>> {
        self.view_of(&self.halves)
    }

    /// Views other half floats of this image's size.
    pub fn view_of<'a>(&self, halves: &'a [u8]) -> dxtc::Result<ImageView<'a>> {
        let stride = 8 * self.width as usize;
        ImageView::of_type(TexelType::Rgba16Float, halves, self.width, self.height, stride)
    }

    fn open(path: &Path) -> Result<Self> {
        let source = Texture::open(path)?;
        let floats = dxtc::Codec::cpu().decode_float_image(&source, 0, 0, dxtc::Decoding::Raw)?;
        let (width, height) = (floats.width() & !3, floats.height() & !3);
        ensure!(width > 0 && height > 0, "{} is smaller than one block", path.display());
        let settle = |value: f32| if value > 0.0 { value.min(65504.0) } else { 0.0 };
        let texels = (0..width * height).flat_map(|at| {
            let [r, g, b, _] = floats[(at % width, at / width)].0;
            [r, g, b, 1.0].map(|value| f16::from_f32(settle(value)).to_le_bytes())
        });
        Ok(Self { halves: texels.flatten().collect(), width, height })
    }
}

/// Reads the OpenEXR and Radiance files directly in a folder, by name.
pub fn load(folder: &Path) -> Result<Vec<HdrImage>> {
    let entries = folder.read_dir().with_context(|| folder.display().to_string())?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>>>()?;
    files.retain(|path| is_hdr(path));
    files.sort();
    files.iter().map(|path| HdrImage::open(path)).collect()
}

pub fn is_hdr(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["exr", "hdr"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub fn megapixels(images: &[HdrImage]) -> f64 {
    images.iter().map(|image| image.halves.len() / 8).sum::<usize>() as f64 / 1e6
}
