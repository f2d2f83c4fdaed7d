//! Measures one pair of files.

use std::path::Path;

use dxtc::{Codec, Comparison, Texture};
use serde_json::{Value, json};

use super::args::Args;
use crate::cli::failure::{Failure, Result};

pub struct Measured {
    pub errors: Comparison,
    pub size: (u32, u32),
}

impl Measured {
    pub fn of(args: &Args, codec: &Codec, paths: [&Path; 2]) -> Result<Self> {
        let open = |path| args.meaning.open(&args.common, path);
        let textures = [open(paths[0])?, open(paths[1])?];
        let unlike = |cause: String| {
            Failure::File(format!("{} and {}: {cause}", paths[0].display(), paths[1].display()))
        };

        // A file with a single level or layer is compared with whichever one is asked of the other.
        let shapes = textures.each_ref().map(Texture::shape);
        let is_plain = |counts: [u32; 2], side: usize| counts[side] == 1 && counts[1 - side] > 1;
        let level_counts = shapes.map(|shape| shape.levels);
        let levels = [0, 1].map(|side| if is_plain(level_counts, side) { 0 } else { args.level });
        let counts = [0, 1].map(|side| shapes[side].images(levels[side]));
        let layers = match (args.layer, counts) {
            (Some(layer), _) => layer..=layer,
            (None, [a, b]) if a == b => 0..=a - 1,
            (None, [a, b]) => {
                return Err(unlike(format!(
                    "they hold {a} and {b} images; choose one with --layer"
                )));
            }
        };
        let mut errors = Comparison::default();
        for layer in layers {
            let images = [0, 1].map(|side| {
                (&textures[side], levels[side], if is_plain(counts, side) { 0 } else { layer })
            });
            for ((texture, level, layer), path) in images.into_iter().zip(paths) {
                texture.image(level, layer).map_err(|error| error.in_file(path))?;
            }
            errors += codec
                .compare_images(images, args.meaning.decoding())
                .map_err(|it| unlike(it.to_string()))?;
        }
        Ok(Self { errors, size: shapes[0].level_size(levels[0]) })
    }

    /// The two measures for high dynamic range, if a file has floats.
    pub fn light(&self) -> Option<(f64, f64)> {
        self.errors.exposures_psnr().zip(self.errors.relative_psnr())
    }

    /// JSON has no infinity, so the PSNR of no error is null.
    pub fn fields(&self) -> Vec<(&'static str, Value)> {
        let Self { errors, size: (width, height) } = self;
        let mut fields = vec![
            ("width", json!(width)),
            ("height", json!(height)),
            ("texels", json!(errors.texels())),
            ("identical", json!(errors.is_identical())),
            ("color_psnr", json!(errors.color_psnr())),
            ("alpha_psnr", json!(errors.alpha_psnr())),
            ("visible_psnr", json!(errors.visible_psnr())),
            ("max_color_error", json!(errors.max_color_error())),
            ("max_alpha_error", json!(errors.max_alpha_error())),
            ("moved", json!(errors.moved())),
        ];
        if let Some((exposures, relative)) = self.light() {
            fields
                .extend([("exposures_psnr", json!(exposures)), ("relative_psnr", json!(relative))]);
        }
        fields
    }
}

pub fn decibels(psnr: f64) -> String {
    if psnr.is_finite() { format!("{psnr:.3} dB") } else { "exact".into() }
}
