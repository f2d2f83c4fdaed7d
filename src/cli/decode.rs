//! `dxtc decode`: one image of each texture, as an ordinary picture.

use std::path::{Path, PathBuf, is_separator};
use std::process::ExitCode;

use dxtc::pipeline::{DecodePlan, HdrFile, PictureFile};
use dxtc::{Codec, Texture};
use rayon::prelude::*;

use super::console::{self, counted};
use super::failure::{Result, describe, refuse};
use super::flags::{Common, Meaning, Pick};
use super::folders::Failures;
use super::wildcards;

#[derive(clap::Args)]
pub struct Args {
    /// DDS, KTX2 or .astc files, or folders to walk
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The picture to write (PNG, TGA, BMP, TIFF, WebP, QOI, EXR or HDR), or a folder for PNG
    /// files, and EXR files of HDR textures [default: beside each input]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Also replace files that dxtc did not write, or that were edited since
    #[arg(long)]
    overwrite: bool,
    /// Write an 8-bit picture that is this many stops brighter, or darker if negative
    #[arg(long, value_name = "STOPS", allow_hyphen_values = true, value_parser = stops)]
    exposure: Option<f32>,
    #[command(flatten)]
    pick: Pick,
    #[command(flatten)]
    meaning: Meaning,
    #[command(flatten)]
    common: Common,
}

fn stops(text: &str) -> Result<f32, &'static str> {
    let stops = text.parse::<f32>().ok().filter(|stops| stops.abs() <= 64.0);
    stops.ok_or("expected a number from -64 to 64")
}

enum Output {
    Picture(PictureFile),
    Hdr(HdrFile),
}

impl Output {
    fn overwrite(self, overwrite: bool) -> Self {
        match self {
            Self::Picture(file) => Self::Picture(file.overwrite(overwrite)),
            Self::Hdr(file) => Self::Hdr(file.overwrite(overwrite)),
        }
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let args = &Args { inputs: wildcards::expand(&args.inputs)?, ..args };
    let is_folder = |path: &Path| path.is_dir() || path.to_string_lossy().ends_with(is_separator);
    match (&args.inputs[..], &args.output) {
        ([input], output) if !input.is_dir() && !output.as_deref().is_some_and(is_folder) => {
            decode_one(args, input).map(|()| ExitCode::SUCCESS)
        }
        (_, Some(path)) if !is_folder(path) && (path.exists() || path.extension().is_some()) => {
            refuse!(
                "{} names one file, but the input is a folder or several files: name a folder, \
                 and end it in / if it has a dot",
                path.display()
            );
        }
        _ => decode_many(args),
    }
}

fn decode_one(args: &Args, input: &Path) -> Result<()> {
    let check = |path: &Path| match HdrFile::new(path, [input])? {
        Some(_) if args.exposure.is_some() => {
            refuse!("--exposure is for 8-bit pictures, and {} keeps the values", path.display())
        }
        Some(file) => Ok(Output::Hdr(file)),
        None => Ok(Output::Picture(PictureFile::new(path, [input])?)),
    };
    let named = args.output.as_deref().map(check).transpose()?;
    let texture = args.meaning.open(&args.common, input)?;
    let beside = || {
        let is_tiff = || matches!(Texture::probe(input), Ok(Some(info)) if info.kind == "TIFF");
        let keeps_floats = texture.texel_type().is_float() && args.exposure.is_none() && !is_tiff();
        let path = input.with_extension(if keeps_floats { "exr" } else { "png" });
        check(&path).map(|output| output.overwrite(args.overwrite))
    };
    let output = named.map_or_else(beside, Ok)?;
    write(args, &args.common.codec()?, (input, &texture), &output)
}

fn write(
    args: &Args,
    codec: &Codec,
    (input, texture): (&Path, &Texture),
    output: &Output,
) -> Result<()> {
    let (level, layer, decoding) = (args.pick.level, args.pick.layer(), args.meaning.decoding());
    let written = match (output, args.exposure) {
        (Output::Hdr(file), _) => file.write(codec, texture, level, layer, decoding),
        (Output::Picture(file), None) => file.write_image(codec, texture, level, layer, decoding),
        (Output::Picture(file), Some(stops)) => codec
            .decode_exposed_image(texture, level, layer, decoding, stops)
            .and_then(|picture| file.write(&picture)),
    };
    written.map_err(|error| error.in_file(input))?;
    args.pick.warn_of_others(input, texture);
    Ok(())
}

fn decode_many(args: &Args) -> Result<ExitCode> {
    let plan = match args.exposure {
        Some(_) => DecodePlan::new(&args.inputs, args.output.as_deref())?,
        None => DecodePlan::keeping_floats(&args.inputs, args.output.as_deref())?,
    };
    plan.warnings.iter().for_each(console::warn);
    let failures = Failures::default();
    plan.unreadable.iter().for_each(|error| failures.report(describe(error)));
    let codec = args.common.codec()?;
    let total = plan.files.len() + plan.hdr_files.len();
    let pictures = plan.files.into_iter().map(|(input, file)| (input, Output::Picture(file)));
    let hdr = plan.hdr_files.into_iter().map(|(input, file)| (input, Output::Hdr(file)));
    // A bridge hands out one file at a time, which bounds the files in memory by the threads.
    let results = pictures
        .chain(hdr)
        .map(|(input, output)| (input, output.overwrite(args.overwrite)))
        .par_bridge()
        .map(|(input, output)| {
            write(args, &codec, (&input, &args.meaning.open(&args.common, &input)?), &output)
        });
    let failed =
        results.filter_map(Result::err).inspect(|failure| failures.report(failure)).count();
    let (decoded, failed) = (total - failed, failures.count());
    console::print(format_args!("{} decoded, {failed} failed", counted(decoded, "texture")));
    Ok(failures.exit_code())
}
