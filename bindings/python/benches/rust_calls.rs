//! The Rust half of `overhead.py`. It takes a square RGBA8 image as a file of bare texels. Then for
//! each line of input, such as `encode bc7 fast`, it makes that call and prints its seconds.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use dxtc::{Codec, ImageView, Options, Texture};

fn main() -> Result<(), Box<dyn Error>> {
    let rgba = std::fs::read(std::env::args_os().nth(1).ok_or("run overhead.py instead")?)?;
    let side = (rgba.len() / 4).isqrt() as u32;
    let (codec, source) = (Codec::new(), Texture::from_rgba(rgba, side, side)?);
    let image = ImageView::new(source.level(0)?, side, side)?;
    let mut blocks = Vec::new();
    for line in std::io::stdin().lines() {
        let line = line?;
        let [call, format, quality] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err(format!("expected a call, a format and a quality: {line}").into());
        };
        let format = format.parse()?;
        let options = Options::new(format).quality(quality.parse()?);
        let start = Instant::now();
        match call {
            "keep_blocks" => blocks = codec.encode(image, &options)?,
            "encode_blocks" => _ = black_box(codec.encode(image, &options)?),
            "decode_blocks" => _ = black_box(codec.decode(format, &blocks, side, side)?),
            _ => _ = black_box(codec.encode_texture(&source, &options.into())?),
        }
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
