//! The cost of a whole mip chain, against the base level alone.

use std::hint::black_box;

use anyhow::Result;
use dxtc::{Codec, Format, MipFilter, Mips, Options, Quality, Texture, TextureOptions};

use crate::corpus::{self, Image};
use crate::race::{Contender, Rules, speedup};
use crate::table::{self, Targets, figure};

const BASE: &str = "dxtc fast, base level";
const CHAIN: &str = "dxtc fast, whole chain";
const LANCZOS: &str = "dxtc fast, whole chain, Lanczos";

pub fn run(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## Mips of a 4096×4096 image, DXT5 on one thread\n");
    let source = Texture::try_from(corpus::mosaic(images, 4096))?;
    let fast = TextureOptions::new(Options::new(Format::Dxt5).quality(Quality::Fast));
    let contenders = [
        (BASE, fast.clone().mips(Mips::Count(1))),
        (CHAIN, fast.clone()),
        (LANCZOS, fast.mip_filter(MipFilter::Lanczos)),
    ];
    // Textures own their blocks, so all of these allocate.
    let contenders = contenders.map(|(name, options)| {
        Contender::new(name, move |source, _| {
            black_box(Codec::cpu().encode_texture(source, &options)?);
            Ok(())
        })
    });
    let finishes = rules.race(contenders.into(), &[source], |_| 0)?;
    let rows =
        finishes.iter().map(|finish| vec![finish.name.clone(), figure(1e3 * finish.seconds)]);
    table::print(&["Levels", "Milliseconds"], rows);

    let mut targets = Targets::default();
    targets.at_most("Time: the chain against the base level", speedup(&finishes, BASE, CHAIN), 2.2);
    targets.at_most("Time: Lanczos against the box", speedup(&finishes, CHAIN, LANCZOS), 4.0);
    targets.print();
    Ok(())
}
