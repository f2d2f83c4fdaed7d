//! Runs the viewer under Xvfb and checks the pixels of its screenshots.
#![cfg(all(feature = "gpu", target_os = "linux"))]

use std::path::Path;
use std::process::Command;

use dxtc::image::{self, RgbImage, RgbaImage};
use dxtc::{Codec, Container, Format, Texture};

/// A colour that covers this many pixels is on the canvas: the panels have only small swatches.
const AREA: usize = 20_000;

fn screenshot(file: Option<&Path>, flags: &str) -> RgbImage {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("window.png");
    // `--auto-servernum` can give two servers that start together one display.
    static ONE_AT_A_TIME: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    let output = Command::new("xvfb-run")
        .args(["--auto-servernum", "--server-args=-screen 0 1600x1000x24"])
        .args([env!("CARGO"), "run", "--quiet", "--example", "viewer", "--"])
        .args(file)
        .args(flags.split_whitespace())
        .arg("--screenshot")
        .arg(&out)
        .env_remove("WAYLAND_DISPLAY")
        .output()
        .expect("xvfb-run is needed; scripts/test installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    image::open(out).unwrap().into_rgb8()
}

/// The pixels within 2 of a colour, which allows for the adapter's rounding.
fn area(window: &RgbImage, color: [u8; 3]) -> usize {
    window.pixels().filter(|pixel| (0..3).all(|c| pixel[c].abs_diff(color[c]) <= 2)).count()
}

/// Checks that with these flags, each of the colours fills part of the canvas.
fn assert_shows(file: &Path, flags: &str, colors: &[[u8; 3]]) {
    let window = screenshot(Some(file), flags);
    for &color in colors {
        assert!(area(&window, color) > AREA, "{flags}: {color:?} is missing");
    }
}

/// Red with alpha 110 over green with alpha 255, in a size that leaves part blocks.
/// DXT3 makes that alpha 102, and DXT1 makes it 0.
fn flag(folder: &Path) -> std::path::PathBuf {
    let texel = |_, y| if y < 12 { [255, 0, 0, 110] } else { [0, 255, 0, 255] }.into();
    let path = folder.join("flag.png");
    RgbaImage::from_fn(22, 22, texel).save(&path).unwrap();
    path
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn shows_the_sample_between_its_panels() {
    let window = screenshot(None, "");
    assert_eq!(window.dimensions(), (1400, 900));
    let orange = |p: &&image::Rgb<u8>| p[0] > 200 && (90..220).contains(&p[1]) && p[2] < 80;
    assert!(window.pixels().filter(orange).count() > AREA, "the wings are missing");
    assert!(area(&window, [66; 3]) > AREA && area(&window, [84; 3]) > AREA, "no checker");
    assert!(area(&window, [33; 3]) > 10 * AREA, "the panels are missing");
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn blends_source_and_blocks_over_the_background() {
    let folder = tempfile::tempdir().unwrap();
    let flag = flag(folder.path());
    let both = [[110, 0, 145], [102, 0, 153], [0, 255, 0]];
    assert_shows(&flag, "--background 0000ff -f dxt3", &both);
    assert_shows(
        &flag,
        "--background 0000ff -f dxt3 --view side-by-side --decode-in-shader",
        &both,
    );
    assert_shows(&flag, "--background 0000ff -f dxt4 --view compressed", &[[107, 0, 145]]);
    let additive = "--background 0000ff --src-blend one --dest-blend one";
    assert_shows(&flag, additive, &[[255, 0, 255], [0, 255, 255]]);
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn samples_and_inspects_bc7() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--background 0000ff -f bc7 --view compressed --at 1,1";
    assert_shows(&flag(folder.path()), flags, &[[110, 0, 145], [0, 255, 0]]);
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn shows_and_inspects_astc_and_uastc() {
    let folder = tempfile::tempdir().unwrap();
    for format in ["astc10x6", "uastc"] {
        let flags = format!("--background 0000ff -f {format} --view compressed --at 21,21");
        assert_shows(&flag(folder.path()), &flags, &[[110, 0, 145], [0, 255, 0]]);
    }
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn exposes_a_source_of_floats_and_its_bc6h() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lamp.dds");
    let lamp = Texture::from_floats(&[16.0, 2.0, 0.5, 1.0].repeat(36), 6, 6).unwrap();
    lamp.save(&path, &Container::Dds.into()).unwrap();
    assert_shows(&path, "--view source", &[[255, 255, 188]]);
    for flags in ["", "-f bc6hs --decode-in-shader"] {
        let flags = format!("--view compressed --exposure -2 --at 5,5 {flags}");
        assert_shows(&path, &flags, &[[255, 188, 99]]);
    }
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn shows_signed_values_from_black_to_white() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("slope.png");
    RgbaImage::from_pixel(8, 8, [40, 200, 90, 255].into()).save(&path).unwrap();
    for flags in ["--view source", "--view compressed", "--view compressed --decode-in-shader"] {
        assert_shows(&path, &format!("-f bc5s {flags}"), &[[40, 200, 0]]);
    }
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn amplifies_the_difference_of_one_channel() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "-f dxt3 --view difference --channels a --decode-in-shader";
    assert_shows(&flag(folder.path()), flags, &[[8 * (110 - 102); 3], [0; 3]]);
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn shows_the_chosen_face_and_level_of_a_file() {
    let colors =
        [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0], [255, 0, 255], [0, 255, 255]];
    let face = |[r, g, b]: [u8; 3]| Texture::from_rgba([r, g, b, 255].repeat(64), 8, 8).unwrap();
    let cube = Texture::cube(colors.map(face)).unwrap();
    let cube = Codec::cpu().encode_texture(&cube, &Format::Dxt1.into()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cube.ktx2");
    cube.save(&path, &Container::Ktx2.into()).unwrap();
    assert_shows(&path, "--level 2 --layer 4 --view compressed", &[colors[4]]);
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn rdo_changes_the_compressed_image_and_not_the_source() {
    let canvas = |flags: &str| {
        let window = screenshot(None, &format!("--zoom 4 {flags}"));
        // This leaves out the middle of the screen, where the pointer may outline a block.
        image::imageops::crop_imm(&window, 400, 200, 300, 500).to_image()
    };
    assert!(canvas("--view compressed") != canvas("--view compressed --rdo 100"));
    assert!(canvas("--view source") == canvas("--view source --rdo 100"));
}

#[test]
#[ignore = "needs Xvfb and an adapter"]
fn shows_the_error_of_a_bad_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cut.dds");
    std::fs::write(&path, b"DDS |\0\0\0").unwrap();
    let banner = [120, 28, 36];
    assert_shows(&path, "", &[banner]);
}
