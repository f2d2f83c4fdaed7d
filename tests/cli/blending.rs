//! `blend`.

use crate::support::{Sandbox, flat};

fn red_glass_and_blue_wall() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.save("glass.png", &flat(4, 4, [255, 0, 0, 132]));
    sandbox.save("wall.png", &flat(4, 4, [0, 0, 255, 255]));
    sandbox
}

#[test]
fn straight_and_premultiplied_textures_look_alike() {
    let sandbox = red_glass_and_blue_wall();
    for format in ["dxt5", "dxt4"] {
        sandbox.ok(&format!("encode glass.png -f {format}"));
        sandbox.ok("blend glass.dds wall.png -o out.png");
        assert_eq!(sandbox.image("out.png")[(0, 0)].0[..3], [132, 0, 123], "{format}");
    }
}

#[test]
fn a_background_without_alpha_stays_opaque() {
    let sandbox = red_glass_and_blue_wall();
    let wall = dxtc::image::RgbImage::from_pixel(4, 4, [0, 0, 255].into());
    wall.save(sandbox.path("rgb.png")).unwrap();
    for (background, alpha) in [("rgb.png", 255), ("wall.png", 191)] {
        sandbox.ok(&format!("blend glass.png {background} -o out.png"));
        assert_eq!(sandbox.image("out.png"), flat(4, 4, [132, 0, 123, alpha]));
    }
}

#[test]
fn the_factors_can_be_chosen() {
    let sandbox = red_glass_and_blue_wall();
    for (flags, expected) in [
        ("--src-blend zero --dest-blend ONE", [0, 0, 255, 255]),
        ("--src-blend bothinvsrcalpha", [123, 0, 132, 196]),
        ("--src-blend-alpha one", [132, 0, 123, 255]),
        ("--src-blend blendfactor --dest-blend zero --blend-factor 400000ff", [64, 0, 0, 132]),
    ] {
        sandbox.ok(&format!("blend glass.png wall.png -o out.png {flags}"));
        assert_eq!(sandbox.image("out.png"), flat(4, 4, expected), "{flags}");
    }
}

#[test]
fn unequal_sizes_and_overwriting_are_refused() {
    let sandbox = red_glass_and_blue_wall();
    sandbox.save("wide.png", &flat(8, 4, [0; 4]));
    sandbox.fails("blend glass.png wide.png -o out.png", 1, &["wide.png", "4x4", "8x4"]);
    sandbox.fails("blend glass.png wall.png -o wall.png", 2, &["wall.png", "source"]);
    assert!(!sandbox.path("out.png").exists());
}
