//! An equirectangular panorama becomes a cube.

use std::f64::consts::{PI, TAU};

use dxtc::{BlockFit, Codec, Container, Format, Mips, Texture, TextureOptions};

use crate::light::{assert_close, float_noise, paint_floats, values};
use crate::support::{
    assert_near, chain, checker, encode, fast, file, grey, paint, shapes, texels,
};

fn options(side: u32) -> TextureOptions {
    fast(Format::Bc6h).cube_from_panorama(Some(side)).mips(Mips::Count(1))
}

/// Where the middle of a panorama's texel looks.
fn latlong(x: u32, y: u32, (width, height): (u32, u32)) -> [f64; 3] {
    let turn = ((f64::from(x) + 0.5) / f64::from(width) - 0.5) * TAU;
    let down = (f64::from(y) + 0.5) / f64::from(height) * PI;
    [down.sin() * turn.sin(), down.cos(), down.sin() * turn.cos()]
}

/// The direction and the solid angle of each texel of a cube, by the table in Vulkan's
/// specification.
fn cube_texels(side: u32) -> impl Iterator<Item = ([f64; 3], f64)> {
    (0..6 * side * side).map(move |i| {
        let step = 1.0 / f64::from(side);
        let [s, t] = [i % side, i / side % side].map(|it| f64::from(2 * it + 1) * step - 1.0);
        let faces = [
            [1.0, -t, -s],
            [-1.0, -t, s],
            [s, 1.0, t],
            [s, -1.0, -t],
            [s, -t, 1.0],
            [-s, -t, -1.0],
        ];
        let length = |s: f64, t: f64| (1.0 + s * s + t * t).sqrt();
        let corner = |a: f64, b: f64| {
            let (s, t) = (s + a * step, t + b * step);
            a * b * (s * t).atan2(length(s, t))
        };
        let area = corner(1.0, 1.0) + corner(-1.0, 1.0) + corner(1.0, -1.0) + corner(-1.0, -1.0);
        (faces[(i / side / side) as usize].map(|it| it / length(s, t)), area)
    })
}

#[test]
fn every_texel_shows_the_sky_in_its_direction() {
    let sky = |[x, y, z]: [f64; 3]| {
        [0.5 + 0.5 * x, 0.5 + 0.5 * y, 0.5 + 0.5 * z, 1.0].map(|it| it as f32)
    };
    for (size, side, tolerance) in [
        ((256, 128), 64, 0.004),
        ((64, 32), 101, 0.012),
        ((1001, 499), 16, 0.004),
        ((200, 200), 33, 0.004),
        ((600, 64), 40, 0.006),
    ] {
        let source = paint_floats(size.0, size.1, |x, y| sky(latlong(x, y, size)));
        let cube = chain(&source, &options(side));
        assert_eq!((cube.shape().faces, cube.shape().width), (6, side));
        for (actual, (direction, _)) in values(&cube, 0).into_iter().zip(cube_texels(side)) {
            assert_close(actual, sky(direction), tolerance);
        }
    }
}

#[test]
fn a_sun_of_one_texel_keeps_its_energy_at_any_size() {
    let size = (256, 128);
    // These are at the wrap, at an edge and a corner of the cube, and ever nearer to the poles.
    for suns in [
        [(0, 64), (160, 63), (32, 39)],
        [(77, 90), (200, 25), (255, 112)],
        [(9, 7), (130, 2), (50, 126)],
        [(3, 0), (100, 127), (255, 1)],
    ] {
        let source = paint_floats(size.0, size.1, |x, y| {
            let [r, g, b] = suns.map(|sun| if sun == (x, y) { 60000.0 } else { 0.0 });
            [r, g, b, 1.0]
        });
        for side in [1, 3, 16, 47, 64, 150] {
            let cube = values(&chain(&source, &options(side)), 0);
            for (channel, (_, y)) in suns.into_iter().enumerate() {
                let [above, below] = [y, y + 1].map(|y| (f64::from(y) / 128.0 * PI).cos());
                let expected = 60000.0 * (above - below) * TAU / 256.0;
                let texels = cube.iter().zip(cube_texels(side));
                let actual: f64 =
                    texels.map(|(texel, (_, area))| f64::from(texel[channel]) * area).sum();
                assert!(
                    (actual / expected - 1.0).abs() < 0.02,
                    "{actual} for {expected}, row {y}, side {side}"
                );
            }
        }
    }
}

#[test]
fn a_magnified_pole_is_no_star() {
    let mut random = fastrand::Rng::with_seed(1);
    let source = paint_floats(64, 32, |_, _| [random.f32(), 0.0, 0.0, 1.0]);
    let cube = values(&chain(&source, &options(256)), 0);
    let steepest = |face: usize| {
        let middle = (120..136).flat_map(|y| (120..136).map(move |x| (face * 256 + y) * 256 + x));
        middle.map(|i| (cube[i][0] - cube[i + 1][0]).abs()).fold(0.0, f32::max)
    };
    assert!(steepest(2).max(steepest(3)) < steepest(4));
}

#[test]
fn bytes_are_projected_in_linear_light_and_weighted_by_alpha() {
    let bc7 = fast(Format::Bc7).cube_from_panorama(Some(4));
    let cube = chain(&checker(256, [grey(0), grey(255)]), &bc7);
    assert_eq!(cube.shape().levels, 3);
    texels(&cube, 0).into_iter().for_each(|texel| assert_near(texel, grey(188), 1));
    let cube = chain(&checker(256, [[200, 0, 0, 255], [0, 200, 0, 0]]), &bc7);
    texels(&cube, 0).into_iter().for_each(|texel| assert_near(texel, [200, 0, 0, 128], 2));
}

#[test]
fn the_stored_order_of_the_source_and_the_threads_change_nothing() {
    let source = paint(64, 32, |x, y| [4 * x as u8, 8 * y as u8, 0, 255]);
    let flipped = encode(&source, &fast(Format::Bc7).keep_format(true).flip_vertically(true));
    let flipped = Texture::from_bytes(&file(&flipped, Container::Ktx2)).unwrap();
    assert_eq!(chain(&flipped, &options(8)), chain(&source, &options(8)));

    let source = float_noise(130, 67, 1);
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| chain(&source, &options(30)))
    });
    assert_eq!(one, five);
}

#[test]
fn a_flat_panorama_of_any_proportions_gives_a_flat_cube() {
    for (width, height) in [(1, 1), (2, 1), (1, 65536), (65536, 1), (3, 7)] {
        let cube =
            chain(&paint_floats(width, height, |_, _| [65504.0, 0.5, 0.0, 1.0]), &options(5));
        assert_eq!(values(&cube, 0), [[65504.0, 0.5, 0.0, 1.0]; 150]);
    }
}

#[test]
fn other_shapes_and_conflicting_options_are_refused() {
    let shapes = shapes();
    for (source, options, cause) in [
        (3, options(8), "a cube of 6 images"),
        (4, options(8), "an array of 3 images"),
        (6, options(8), "a volume of 5 images"),
        (0, options(0), "from 1 to 65536"),
        (0, options(8).size(Some((8, 8))), "`size`"),
        (0, options(8).normal_map(true), "normal map"),
        (0, options(6).block_fit(BlockFit::Pad), "multiple of 4"),
    ] {
        let message =
            Codec::cpu().encode_texture(&shapes[source], &options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(encode(&shapes[0], &options(64).max_size(Some(8))).shape().width, 8);
}
