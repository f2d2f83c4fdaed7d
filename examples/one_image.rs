//! Compresses one image to DXT5 with mips, and prints the error.
//!
//! `cargo run --release --example one_image -- samples/butterfly.png butterfly.dds`

use std::path::{Path, PathBuf};

use dxtc::{Codec, Comparison, Container, Decoding, Format, ImageView, Texture};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, output] = &paths[..] else { return Err("usage: one_image INPUT OUTPUT".into()) };
    let errors = compress(input, output)?;
    println!("colour {:.2} dB, alpha {:.2} dB", errors.color_psnr(), errors.alpha_psnr());
    Ok(())
}

fn compress(input: &Path, output: &Path) -> dxtc::Result<Comparison> {
    let codec = Codec::new();
    let source = Texture::open(input)?;
    let texture = codec.encode_texture(&source, &Format::Dxt5.into())?;
    texture.save(output, &Container::from_path(output).unwrap_or_default().into())?;

    let before = codec.decode_image(&source, 0, 0, Decoding::Straight)?;
    let after = codec.decode_image(&texture, 0, 0, Decoding::Straight)?;
    Comparison::new(ImageView::try_from(&before)?, ImageView::try_from(&after)?)
}

#[test]
fn compresses_the_sample() -> dxtc::Result<()> {
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("butterfly.dds");
    assert!(compress(Path::new("samples/butterfly.png"), &output)?.color_psnr() > 30.0);
    assert_eq!(Texture::open(output)?.format(), Some(Format::Dxt5));
    Ok(())
}
