//! `dxtc compare`: the error of an image or a texture against its source.

use std::path::PathBuf;

use dxtc::{Comparison, ImageView};
use serde_json::json;

use crate::console;
use crate::failure::{Failure, Result};
use crate::flags::{Common, Meaning, Pick};

#[derive(clap::Args)]
pub struct Args {
    /// The source, whose alpha says what is visible
    a: PathBuf,
    /// The image or texture to judge
    b: PathBuf,
    /// The mip level of each file that has mips
    #[arg(long, value_name = "N", default_value_t = 0)]
    level: u32,
    /// One array element, cube face or volume slice of each file that has several [default: all]
    #[arg(long, value_name = "N")]
    layer: Option<u32>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    meaning: Meaning,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: &Args) -> Result<()> {
    let (errors, (width, height)) = measure(args)?;
    let psnrs = [errors.color_psnr(), errors.alpha_psnr(), errors.visible_psnr()];
    let [color, alpha, visible] = psnrs;
    if args.json {
        // JSON has no infinity, so the PSNR of no error is null.
        console::print(console::json_line(&[
            ("width", json!(width)),
            ("height", json!(height)),
            ("texels", json!(errors.texels())),
            ("identical", json!(errors.max_color_error() == 0 && errors.max_alpha_error() == 0)),
            ("color_psnr", json!(color)),
            ("alpha_psnr", json!(alpha)),
            ("visible_psnr", json!(visible)),
            ("max_color_error", json!(errors.max_color_error())),
            ("max_alpha_error", json!(errors.max_alpha_error())),
            ("moved", json!(errors.moved())),
        ]));
        return Ok(());
    }
    let [color, alpha, visible] =
        psnrs.map(|psnr| if psnr.is_finite() { format!("{psnr:.3} dB") } else { "exact".into() });
    console::print(format_args!(
        "colour PSNR   {color:<10} largest error {}\n\
         alpha PSNR    {alpha:<10} largest error {}\n\
         visible PSNR  {visible}\n\
         moved         {} of {} texels left an alpha of 0 or 255",
        errors.max_color_error(),
        errors.max_alpha_error(),
        errors.moved(),
        errors.texels(),
    ));
    Ok(())
}

fn measure(args: &Args) -> Result<(Comparison, (u32, u32))> {
    let paths = [&args.a, &args.b];
    let textures = [args.common.open(&args.a)?, args.common.open(&args.b)?];
    let codec = args.common.codec()?;
    let unlike = |cause: String| {
        Failure::File(format!("{} and {}: {cause}", args.a.display(), args.b.display()))
    };

    // A file with a single level or layer is compared with whichever one is asked of the other.
    let shapes = textures.each_ref().map(dxtc::Texture::shape);
    let is_plain = |counts: [u32; 2], side: usize| counts[side] == 1 && counts[1 - side] > 1;
    let level_counts = shapes.map(|shape| shape.levels);
    let levels = [0, 1].map(|side| if is_plain(level_counts, side) { 0 } else { args.level });
    let counts = [0, 1].map(|side| shapes[side].images(levels[side]));
    let layers = match (args.layer, counts) {
        (Some(layer), _) => layer..=layer,
        (None, [a, b]) if a == b => 0..=a - 1,
        (None, [a, b]) => {
            return Err(unlike(format!("they hold {a} and {b} images; choose one with --layer")));
        }
    };

    let mut errors = Comparison::default();
    for layer in layers {
        let image = |side: usize| {
            let layer = if is_plain(counts, side) { 0 } else { layer };
            let pick = Pick { level: levels[side], layer };
            pick.decode(&codec, (paths[side], &textures[side]), args.meaning.decoding())
        };
        let (a, b) = (image(0)?, image(1)?);
        errors += Comparison::new(ImageView::try_from(&a)?, ImageView::try_from(&b)?)
            .map_err(|error| unlike(error.to_string()))?;
    }
    Ok((errors, shapes[0].level_size(levels[0])))
}
