//! The corpus's `inputs/`: a small file from another writer for each kind that is easy to misread.

use std::path::PathBuf;

use crate::support::*;

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn each_input_in_the_corpus_has_its_right_values() {
    const RED: [u8; 4] = [255, 0, 0, 255];
    const BLUE: [u8; 4] = [0, 0, 255, 255];
    let folder = PathBuf::from(std::env::var_os("DXTC_CORPUS").unwrap()).join("inputs");
    let sandbox = Sandbox::new();
    // Each has the first and the last texel of its picture.
    for (name, flags, expected) in [
        ("premultiplied.tif", None, [[199, 100, 50, 128]; 2]),
        ("fourth_channel.tif", None, [[200, 100, 50, 128]; 2]),
        ("grey_alpha.tif", None, [[200, 200, 200, 128]; 2]),
        ("grey_float.tif", None, [[128, 128, 128, 255]; 2]),
        ("half_float.tif", None, [[128, 128, 128, 255]; 2]),
        ("palette.tif", None, [[200, 100, 50, 255]; 2]),
        ("alpha32.bmp", None, [[200, 100, 50, 128]; 2]),
        ("argb1555.tga", None, [[255, 132, 0, 0], [255, 132, 0, 255]]),
        ("rgb24_alpha_bits.tga", None, [[200, 100, 50, 255]; 2]),
        ("rotated.jpg", None, [RED, BLUE]),
        ("flat.psd", None, [[200, 100, 50, 255]; 2]),
        ("padded_rows.dds", None, [RED, BLUE]),
        ("luminance.dds", None, [[200, 200, 200, 255]; 2]),
        ("d3dx_1010102.dds", None, [RED; 2]),
        ("grey_alpha.ktx2", None, [[200, 200, 200, 100]; 2]),
        ("bottom_up.ktx2", None, [RED, BLUE]),
        ("bottom_up.ktx2", Some("-f dxt1"), [RED, BLUE]),
        ("grey.png", Some("-f bc4"), [[100, 100, 100, 255]; 2]),
        ("normal_gloss.png", Some("-f rgba8 --normal-map"), [[128, 128, 255, 124]; 2]),
        ("normal_xy.png", Some("-f bc5 --normal-map"), [[217, 128, 0, 255]; 2]),
        ("bc5.dds", Some("-f keep --mips full"), [[160, 128, 0, 255]; 2]),
    ] {
        sandbox.write(name, std::fs::read(folder.join(name)).unwrap());
        if let Some(flags) = flags {
            sandbox.ok(&format!("encode {name} -o built.dds {flags}"));
        }
        let input = if flags.is_some() { "built.dds --level 1" } else { name };
        sandbox.ok(&format!("decode {input} -o picture.png"));
        let picture = sandbox.image("picture.png");
        let ends = [picture.pixels().next(), picture.pixels().next_back()].map(|it| it.unwrap().0);
        let mut pairs = ends.as_flattened().iter().zip(expected.as_flattened());
        assert!(pairs.all(|(a, b)| a.abs_diff(*b) <= 1), "{name}: {ends:?}");
    }
}
