//! `dxtc decode`: one image of a texture, as an ordinary picture.

use std::path::PathBuf;

use dxtc::pipeline::PictureFile;

use crate::failure::{Result, refuse};
use crate::flags::{Common, Meaning, Pick};

#[derive(clap::Args)]
pub struct Args {
    /// A DDS or KTX2 file
    file: PathBuf,
    /// The picture to write: PNG, TGA, BMP, TIFF, WebP or QOI [default: FILE as .png, if that is
    /// not taken]
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pick: Pick,
    #[command(flatten)]
    meaning: Meaning,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: &Args) -> Result<()> {
    let path = args.output.clone().unwrap_or_else(|| args.file.with_extension("png"));
    let output = PictureFile::new(&path, [&args.file])?;
    let texture = args.common.open(&args.file)?;
    // The picture beside a texture is most often the original that it was made from.
    if args.output.is_none() && path.exists() {
        refuse!("{0} exists: name another output, or replace it with `-o {0}`", path.display());
    }
    let codec = args.common.codec()?;
    let picture = args.pick.decode(&codec, (&args.file, &texture), args.meaning.decoding())?;
    Ok(output.write(&picture)?)
}
