//! Seeded images whose blocks are of every kind that the encoders treat differently.

/// RGBA8 texels. Each block takes its colour and its alpha from kinds of their own.
pub fn patchwork(seed: u64, width: u32, height: u32) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (width, height) = (width as usize, height as usize);
    let mut rgba = vec![0; 4 * width * height];
    for top in (0..height).step_by(4) {
        for left in (0..width).step_by(4) {
            let (color, alpha) = (patch::<3>(&mut rng), patch::<1>(&mut rng));
            for i in 0..16 {
                let (x, y) = (left + i % 4, top + i / 4);
                if x < width && y < height {
                    let [r, g, b] = color[i];
                    rgba[4 * (y * width + x)..][..4].copy_from_slice(&[r, g, b, alpha[i][0]]);
                }
            }
        }
    }
    rgba
}

fn patch<const N: usize>(rng: &mut fastrand::Rng) -> [[u8; N]; 16] {
    let (kind, reach, noise) = (rng.u8(..8), 1 << rng.u8(..9), (1 << rng.u8(..6)) - 1);
    // Some start beyond 0 or 255, so that they are cut off there.
    let from: [i32; N] = std::array::from_fn(|_| rng.i32(-40..296));
    let to = from.map(|value| value + rng.i32(-reach..=reach));
    std::array::from_fn(|_| {
        let along = rng.i32(0..=64);
        std::array::from_fn(|c| {
            let on_line = from[c] + (to[c] - from[c]) * along / 64;
            let value = match kind {
                0 => from[c],
                1 => [from[c], to[c]][along as usize % 2],
                2 => 255 * rng.i32(0..2),
                3 => rng.i32(0..256),
                4 => [0, 255, on_line][along as usize % 3],
                5 => on_line,
                _ => on_line + rng.i32(-noise..=noise),
            };
            value.clamp(0, 255) as u8
        })
    })
}
