//! The images under test, and larger and smaller ones cut from them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dxtc::image::{self, ImageFormat, RgbaImage, imageops};

/// RGBA8 texels, with sides that are multiples of 4, as most peers need.
pub struct Image {
    pub rgba: Vec<u8>,
    pub width: u32,
    pub height: u32,
    /// The packed channels that ISPC takes for BC4 and BC5, made outside its time.
    pub red: Vec<u8>,
    pub red_green: Vec<u8>,
}

impl Image {
    pub fn new(image: RgbaImage) -> Self {
        Self {
            width: image.width(),
            height: image.height(),
            red: image.pixels().map(|p| p[0]).collect(),
            red_green: image.pixels().flat_map(|p| [p[0], p[1]]).collect(),
            rgba: image.into_raw(),
        }
    }

    pub fn view(&self) -> dxtc::Result<dxtc::ImageView<'_>> {
        dxtc::ImageView::new(&self.rgba, self.width, self.height)
    }

    pub fn texel(&self, x: u32, y: u32) -> [u8; 4] {
        self.rgba.as_chunks().0[y as usize * self.width as usize + x as usize]
    }

    /// The blocks' texels, in the order stored.
    pub fn blocks(&self) -> impl Iterator<Item = [[u8; 4]; 16]> {
        let pitch = 4 * self.width as usize;
        self.rgba.chunks(4 * pitch).flat_map(move |rows| {
            (0..pitch).step_by(16).map(move |left| {
                let mut block = [[0; 4]; 16];
                for (y, row) in block.as_flattened_mut().chunks_exact_mut(16).enumerate() {
                    row.copy_from_slice(&rows[y * pitch + left..][..16]);
                }
                block
            })
        })
    }

    pub fn opaque(&self) -> Self {
        Self::new(RgbaImage::from_fn(self.width, self.height, |x, y| {
            let [r, g, b, _] = self.texel(x, y);
            [r, g, b, 255].into()
        }))
    }
}

/// The files of 8-bit images directly in a folder, by name.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().with_context(|| folder.display().to_string())? {
        let path = entry?.path();
        if path.is_file() && ImageFormat::from_path(&path).is_ok_and(|f| f.reading_enabled()) {
            files.push(path);
        }
    }
    files.retain(|path| !crate::hdr::is_hdr(path));
    files.sort();
    Ok(files)
}

pub fn open(path: &Path) -> Result<RgbaImage> {
    Ok(image::open(path).with_context(|| path.display().to_string())?.into_rgba8())
}

/// Reads the files, cropped at the right and bottom to multiples of 4.
pub fn load(files: &[PathBuf]) -> Result<Vec<Image>> {
    let load = |path: &PathBuf| {
        let image = open(path)?;
        let (width, height) = (image.width() & !3, image.height() & !3);
        ensure!(width > 0 && height > 0, "{} is smaller than one block", path.display());
        Ok(Image::new(imageops::crop_imm(&image, 0, 0, width, height).to_image()))
    };
    files.iter().map(load).collect()
}

pub fn megapixels(images: &[Image]) -> f64 {
    images.iter().map(|image| image.rgba.len() / 4).sum::<usize>() as f64 / 1e6
}

/// A square of 1024×1024 cells, each filled with repeats of the next image.
pub fn mosaic(images: &[Image], side: u32) -> RgbaImage {
    const CELL: u32 = 1024;
    RgbaImage::from_fn(side, side, |x, y| {
        let image = &images[(y / CELL * side.div_ceil(CELL) + x / CELL) as usize % images.len()];
        image.texel(x % CELL % image.width, y % CELL % image.height).into()
    })
}

/// The `n`th of a series of squares cut from all over the images.
pub fn tile(images: &[Image], n: u32, side: u32) -> RgbaImage {
    let image = &images[n as usize % images.len()];
    let (left, top) = (n * 37, n * 101);
    RgbaImage::from_fn(side, side, |x, y| {
        image.texel((left + x) % image.width, (top + y) % image.height).into()
    })
}
