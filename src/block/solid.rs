//! The nearest that a colour half can come to one flat colour.
//!
//! An endpoint holds only 5 or 6 bits a channel, but the colour between two reaches nearly every
//! 8-bit value. Channels are independent, so one entry for each grey serves all colours.

use std::sync::LazyLock;

use super::palette::widen;

/// The bits of each channel in a pair of RGB565 endpoints.
const FIELDS: [u32; 3] = [0xf800_f800, 0x07e0_07e0, 0x001f_001f];

/// For each 8-bit value. `shaders/color/solid.wgsl` reads the same words.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Solid {
    /// The endpoints `c0 | c1 << 16` whose colour a third of the way is nearest.
    thirds: [u32; 256],
    /// The same for the colour half way, which DXT1's three-colour mode has.
    halves: [u32; 256],
    /// How much less squared error `halves` has, as a signed byte a channel.
    gain: [[i8; 4]; 256],
}

pub(crate) static SOLID: LazyLock<Solid> = LazyLock::new(|| {
    let tables = [3, 2].map(|parts| [5, 6, 5].map(|bits| nearest(bits, parts)));
    let [thirds, halves] = tables.each_ref().map(|[r, g, b]| {
        std::array::from_fn(|value| r[value].1 << 11 | g[value].1 << 5 | b[value].1)
    });
    let gain = std::array::from_fn(|value| {
        let of = |c: usize| (tables[0][c][value].0 - tables[1][c][value].0) as i8;
        [of(0), of(1), of(2), 0]
    });
    Solid { thirds, halves, gain }
});

/// For each value, the squared error and the endpoints of the best mix `1 / parts` of the way.
/// Among equals the narrowest pair wins, since hardware rounds it least differently.
fn nearest(bits: u32, parts: u32) -> [(i32, u32); 256] {
    let mut exact = [None; 256];
    for (a, b) in (0..1 << (2 * bits)).map(|i: u32| (i >> bits, i & ((1 << bits) - 1))) {
        let mix = ((parts - 1) * widen(a, bits) + widen(b, bits) + 1) / parts;
        let pair = (a.abs_diff(b), a | b << 16);
        let slot = &mut exact[mix as usize];
        *slot = Some(slot.map_or(pair, |old| pair.min(old)));
    }
    std::array::from_fn(|value| {
        // Endpoints are at most 9 apart, so one is within 4.
        let near = value.saturating_sub(4)..=(value + 4).min(255);
        let found = near.filter_map(|mix| Some((mix.abs_diff(value).pow(2) as i32, exact[mix]?)));
        found.min().map_or((0, 0), |(error, (_, ends))| (error, ends))
    })
}

impl Solid {
    /// The endpoints `c0 | c1 << 16`, in either order, for four colours or for `three`.
    #[inline]
    pub fn ends(&self, rgb: [u8; 3], three: bool) -> u32 {
        let table = if three { &self.halves } else { &self.thirds };
        let of = |c: usize| table[usize::from(rgb[c])] & FIELDS[c];
        of(0) | of(1) | of(2)
    }

    /// A whole colour half. Only DXT1 `may_clear`, and so may use three colours.
    #[inline]
    pub fn half(&self, rgb: [u8; 3], may_clear: bool) -> u64 {
        let gain = |c: usize| self.gain[usize::from(rgb[c])][c];
        let three = may_clear && gain(0) + gain(1) + gain(2) > 0;
        let ends = self.ends(rgb, three);
        let (c0, c1) = (ends as u16, (ends >> 16) as u16);
        let swap = (c0 < c1) != three;
        let code = if c0 == c1 { 0 } else { 2 + u32::from(swap && !three) };
        u64::from(if swap { ends.rotate_left(16) } else { ends })
            | u64::from(code * 0x5555_5555) << 32
    }
}
