//! Each flag of `encode` reaches the library.

use std::collections::HashSet;

use dxtc::*;

use crate::support::{Ran, Sandbox, flat, library_dds, picture};

#[test]
fn each_setting_gives_the_bytes_of_its_library_option() {
    let (sandbox, image) = (Sandbox::new(), picture(38, 26, 1));
    sandbox.save("a.png", &image);
    let (plain, dxt5, blocks) = (TextureOptions::default, Options::default(), TextureOptions::new);
    let rounding = |how| blocks(Options::new(Format::Dxt3).alpha_rounding(how));
    let lanczos = || plain().mip_filter(MipFilter::Lanczos);
    let cases = [
        ("", plain()),
        ("-f BC1", Format::Dxt1.into()),
        ("-f dxt1 --alpha-cutoff 0.25", blocks(Options::new(Format::Dxt1).alpha_cutoff(64))),
        ("-f Dxt2", Format::Dxt2.into()),
        ("-f bc2", Format::Dxt3.into()),
        ("-f dxt3 --alpha-rounding truncate", rounding(AlphaRounding::Truncate)),
        ("-f dxt3 --alpha-rounding DITHER", rounding(AlphaRounding::Dither)),
        ("--format dxt4", Format::Dxt4.into()),
        ("-f bc4", Format::Bc4.into()),
        ("-f bc5", Format::Bc5.into()),
        ("-f dxt5nm", Format::Dxt5nm.into()),
        ("-q fast", blocks(dxt5.quality(Quality::Fast))),
        ("--quality Best", blocks(dxt5.quality(Quality::Best))),
        ("--weight-by-alpha", blocks(dxt5.weight_by_alpha(true))),
        ("--perceptual", blocks(dxt5.perceptual(true))),
        ("--channel-weights 16,1,4", blocks(dxt5.channel_weights([16, 1, 4]))),
        ("--alpha data", blocks(dxt5.alpha_mode(AlphaMode::Data))),
        (
            "-f dxt4 --alpha premultiplied",
            blocks(Options::new(Format::Dxt4).alpha_mode(AlphaMode::Premultiplied)),
        ),
        ("--color-space linear", plain().color_space(ColorSpace::Linear)),
        ("--normal-map", plain().normal_map(true)),
        ("--flip", plain().flip_vertically(true)),
        ("--pad", plain().block_fit(BlockFit::Pad)),
        ("--resize", plain().block_fit(BlockFit::Resize)),
        ("--max-size 16", plain().max_size(Some(16))),
        ("--mips 2", plain().mips(Mips::Count(2))),
        ("--mip-filter lanczos", lanczos()),
        ("--mip-filter lanczos --wrap", lanczos().edge(Edge::Wrap)),
        ("--keep-coverage 0.7", plain().keep_coverage(Some(179))),
    ];
    let mut seen = HashSet::new();
    for (flags, options) in cases {
        sandbox.ok(&format!("encode a.png -o a.dds {flags}"));
        assert!(sandbox.read("a.dds") == library_dds(&image, options), "{flags}");
        assert!(
            seen.insert(sandbox.read("a.dds")),
            "{flags} changes nothing, so it proves nothing"
        );
    }
    assert_eq!(sandbox.files("."), ["a.dds", "a.png"]);
}

#[test]
fn the_container_follows_the_name_or_the_flags() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (flags, file, expected) in [
        ("", "a.dds", (Container::Dds, false, false)),
        ("-o new/b.KTX2", "new/b.KTX2", (Container::Ktx2, false, false)),
        ("-o b.bin --container dds --dx10", "b.bin", (Container::Dds, true, false)),
        ("-o out --container ktx2", "out/a.ktx2", (Container::Ktx2, false, false)),
        ("-o out.v2/ --zstd", "out.v2/a.ktx2", (Container::Ktx2, false, true)),
    ] {
        sandbox.ok(&format!("encode a.png {flags}"));
        let info = Texture::probe(sandbox.path(file)).unwrap().unwrap();
        assert_eq!((info.container.unwrap(), info.dx10, info.zstd), expected, "{flags}");
    }
}

#[test]
fn auto_says_what_it_chose() {
    let sandbox = Sandbox::with(&["in/glass.png"]);
    sandbox.save("in/wall.png", &flat(8, 8, [9, 9, 9, 255]));
    assert!(sandbox.ok("encode in -o out -f auto").stdout.contains("1 dxt1, 1 dxt5"));
    for line in sandbox.ok("encode in -o out -f AUTO --json").json() {
        let opaque = line["input"].as_str().unwrap().ends_with("wall.png");
        assert_eq!(line["format"], if opaque { "dxt1" } else { "dxt5" });
        assert_eq!(line["status"], "unchanged");
    }
    let normal = sandbox.ok("encode in/wall.png -f auto --normal-map --json");
    assert_eq!(normal.json()[0]["format"], "bc5");
}

#[test]
fn several_inputs_join_in_the_order_given() {
    let sandbox = Sandbox::new();
    let color = |n: u8| [0, 0, 0, 40 * n];
    (0..6).for_each(|n| sandbox.save(format!("in/{n}.png"), &flat(8, 8, color(n))));
    let backwards = "in/5.png in/4.png in/3.png in/2.png in/1.png in/0.png";
    for (shape, expected) in [("cube", (6, 1, 1)), ("array", (1, 6, 1)), ("volume", (1, 1, 6))] {
        sandbox.ok(&format!("encode {backwards} --{shape} -o t.ktx2"));
        let Shape { faces, layers, depth, .. } = sandbox.texture("t.ktx2").shape();
        assert_eq!((faces, layers, depth), expected);
        sandbox.ok("decode t.ktx2 --layer 1 -o face.png");
        assert_eq!(sandbox.image("face.png"), flat(8, 8, color(4)));
    }
    sandbox.ok("encode in --array -o t.dds");
    sandbox.ok("decode t.dds --layer 1 -o face.png");
    assert_eq!(sandbox.image("face.png"), flat(8, 8, color(1)));

    sandbox.fails("encode in --array -o t.dds --max-texels 383", 1, &["384", "--max-texels"]);
    sandbox.save("in/3.png", &flat(4, 4, color(3)));
    sandbox.fails("encode in --cube -o t.dds", 1, &["3.png", "4x4", "8x8"]);
}

#[test]
fn a_size_that_engines_refuse_is_kept_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &picture(6, 10, 0));
    sandbox.ok("encode a.png").says(&["warning", "a.png", "6x10", "wgpu", "Direct3D 11"]);
    assert!(!sandbox.ok("encode a.png --pad").stderr.contains("warning"));
    let quiet = sandbox.ok("encode a.png --quiet");
    assert_eq!(quiet.stdout + &quiet.stderr, "");
}

#[test]
fn a_bad_source_leaves_the_old_output() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.write("a.dds", "old");
    sandbox.write("cut.png", &sandbox.read("a.png")[..200]);
    sandbox.fails("encode cut.png -o a.dds", 1, &["cut.png", "truncated"]);
    sandbox.fails("encode gone.png -o a.dds", 1, &["gone.png"]);
    sandbox.fails("encode a.png --max-texels 255", 1, &["a.png", "256", "--max-texels"]);
    let mut no_adapter = sandbox.command("encode a.png --backend gpu");
    Ran::of(no_adapter.env("WGPU_ADAPTER_NAME", "no such thing")).exits(1).says(&["adapter"]);
    assert_eq!(sandbox.read("a.dds"), b"old");
}
