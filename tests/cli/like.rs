//! `--like`: a texture goes back as it came.

use dxtc::{ColorSpace, Format, Texture};

use crate::support::*;

#[test]
fn a_round_trip_keeps_the_format_the_levels_the_header_and_the_colour_space() {
    for (flags, name) in [
        ("-f dxt1 --mips 1", "x.dds"),
        ("-f dxt3 --mips 3 --dx10", "x.dds"),
        ("-f dxt4 --dx10", "x.dds"),
        ("-f BC7_UNORM", "x.dds"),
        ("-f dxt5nm", "x.dds"),
        ("-f bc5s --dx10", "x.dds"),
        ("-f rgba16f", "x.dds"),
        ("-f bc7 --alpha data --zstd --flip", "x.ktx2"),
        ("-f rgba8 --color-space linear --mips 2", "x.ktx2"),
    ] {
        let sandbox = Sandbox::with(&["first.png", "x.png"]);
        // Rules give way to it, as they do to the flags that it stands for.
        sandbox.write("dxtc.toml", "format = 'bc4'\nmips = 4\ndx10 = true\nzstd = true");
        sandbox.ok(&format!("encode first.png --no-config {flags} -o {name}"));
        sandbox.ok(&format!("encode x.png --no-config {flags} -o expected/{name}"));
        sandbox.ok(&format!("encode x.png --like {name} -o {name}"));
        assert!(sandbox.read(name) == sandbox.read(format!("expected/{name}")), "{flags}");
    }
}

#[test]
fn the_originals_own_spelling_of_its_format_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.save("x.png", &flat(4, 4, [255, 132, 0, 255]));
    let word = |code: &[u8; 4]| u32::from_le_bytes(*code);
    for (flags, at, words, texel) in [
        ("-f bc5", 84, &[word(b"BC5U")][..], &[][..]),
        ("-f dxt1 --dx10", 128, &[70, 3, 0, 1, 0], &[]),
        ("-f rgba8", 80, &[0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], &[0, 132, 255, 255]),
        ("-f rgba8", 80, &[0x40, 0, 16, 0xf800, 0x7e0, 0x1f, 0], &[0x20, 0xfc, 0x20]),
        ("-f rgba8", 80, &[0x2_0000, 0, 8, 0xff, 0, 0, 0], &[255, 255]),
    ] {
        sandbox.ok(&format!("encode x.png {flags} -o x.dds"));
        let words: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let mut original = unmarked(sandbox.read("x.dds"));
        original[at..][..words.len()].copy_from_slice(&words);
        sandbox.write("x.dds", original);
        sandbox.ok("encode x.png --like x.dds -o x.dds");
        let file = sandbox.read("x.dds");
        assert!(file[at..].starts_with(&words) && file[128..].starts_with(texel), "{words:x?}");
        assert_eq!(sandbox.texture("x.dds").shape().levels, 3);
    }
}

#[test]
fn other_settings_override_it_and_a_full_chain_stays_full() {
    let sandbox = Sandbox::with(&["small.png"]);
    sandbox.save("art/x.png", &picture(64, 64, 0));
    sandbox.ok("encode small.png -f BC7_UNORM -o game/x.dds");
    sandbox.ok("encode art/x.png --like game/x.dds -f dxt3 -o x.ktx2");
    let result = |name| {
        let texture = sandbox.texture(name);
        (texture.format().unwrap(), texture.shape().levels, texture.color_space())
    };
    assert_eq!(result("x.ktx2"), (Format::Dxt3, 7, Some(ColorSpace::Linear)));
    sandbox.write("art/dxtc.toml", "[[rule]]\nglob = 'x.png'\nlike = '..\\game\\x.dds'\nmips = 2");
    sandbox.ok("encode art -o out");
    assert_eq!(result("out/x.dds"), (Format::Bc7, 2, Some(ColorSpace::Linear)));
    sandbox.remove("game/x.dds");
    sandbox.fails("encode art -o out", 2, &["dxtc.toml, line 3", "x.dds"]);
}

#[test]
fn colour_is_premultiplied_as_the_original_is() {
    let sandbox = Sandbox::with(&["x.png"]);
    for flags in ["-f bc7", "-f bgra8 --color-space srgb"] {
        sandbox.ok(&format!("encode x.png {flags} --premultiply -o theirs.dds"));
        sandbox.ok("encode x.png --like theirs.dds -o ours.dds");
        assert!(sandbox.read("ours.dds") == sandbox.read("theirs.dds"), "{flags}");
    }
}

#[test]
fn a_role_leaves_the_originals_header_as_it_is() {
    let sandbox = Sandbox::with(&["x_orm.png"]);
    sandbox.ok("encode x_orm.png -f BC7_UNORM --alpha straight -o theirs.dds");
    sandbox.ok("encode x_orm.png --like theirs.dds -o ours.dds");
    assert_eq!(sandbox.read("ours.dds")[76..148], sandbox.read("theirs.dds")[76..148]);
}

#[test]
fn what_cannot_go_back_whole_is_refused() {
    let sandbox = Sandbox::with(&["x.png"]);
    sandbox.ok("encode x.png x.png --array -o array.dds");
    let before = sandbox.outputs(".");
    sandbox.fails("encode x.png --like array.dds -o array.dds", 1, &["holds 2 images"]);
    sandbox.fails("encode x.png --like x.png", 2, &["not a DDS, KTX2 or .astc file"]);
    sandbox.fails("encode x.png --like none.dds", 2, &["none.dds"]);
    assert!(sandbox.outputs(".") == before);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn textures_from_other_tools_in_the_corpus_go_back_as_they_came() {
    let (sandbox, mut checked) = (Sandbox::new(), 0);
    let entries = ["dds", "dds-more"].into_iter().flat_map(|it| corpus(it).read_dir().unwrap());
    let paths = entries.map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| dxtc::Container::from_path(path).is_some()) {
        let Some(info) = Texture::probe(&path).unwrap().filter(|it| it.shape.images(0) == 1) else {
            continue;
        };
        let name = format!("x.{}", info.container.unwrap());
        let picture = if info.texel_type.is_float() { "x.exr" } else { "x.png" };
        sandbox.write(&name, std::fs::read(&path).unwrap());
        sandbox.ok(&format!("decode {name} -o {picture}"));
        sandbox.ok(&format!("encode {picture} --like {name} -o {name} -q fast"));
        assert_eq!(Texture::probe(sandbox.path(&name)).unwrap(), Some(info), "{}", path.display());
        checked += 1;
    }
    assert!(checked > 80, "{checked}");
}
