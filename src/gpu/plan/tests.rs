//! Cuts long calls into tiles for simulated devices.

use std::collections::VecDeque;

use super::*;
use crate::format::rdo::{CHUNK_BLOCKS, Rdo};
use crate::format::{EncodeParams, Format, Options, Quality};
use crate::gpu::kernel::{Groups, Kernel, Load, Source};
use crate::gpu::work::{DecodeWork, Dispatch, EncodeWork, OptimizeWork, TiledWork};
use crate::texture::{ImageView, Surface};

/// A tile takes `floor` up to `width` blocks, and longer in step with its size from there.
#[derive(Clone, Copy, Debug)]
struct Card {
    floor: f64,
    width: usize,
}

impl Card {
    /// Streams the work as `Streamer` does, and returns each tile's dispatch and seconds.
    fn run(self, work: &dyn TiledWork) -> Vec<(Dispatch, f64)> {
        let mut tiler = Tiler::new(work, &TileLimits::new(&wgpu::Limits::default())).unwrap();
        let (mut pace, mut tiles) = (Pace::new(work.recipe()), Vec::new());
        let (mut in_flight, mut now, mut free_at) = (VecDeque::new(), 0.0, 0.0_f64);
        loop {
            while in_flight.len() < TILES_IN_FLIGHT
                && (in_flight.is_empty() || !tiler.is_held_back(&pace))
                && let Some(items) = tiler.next(&pace)
            {
                let blocks = work.items().blocks(&items);
                let seconds = self.floor * (blocks as f64 / self.width as f64).max(1.0);
                free_at = free_at.max(now) + seconds;
                in_flight.push_back((blocks, Span { submitted: now, ended: free_at }));
                tiles.push((work.dispatch(&items), seconds));
            }
            let Some((blocks, span)) = in_flight.pop_front() else { break };
            pace.learn(blocks, span, std::mem::replace(&mut now, span.ended));
        }
        let blocks = tiles.iter().map(|(dispatch, _)| dispatch.load.blocks as usize);
        assert_eq!(blocks.sum::<usize>(), work.items().total());
        tiles
    }
}

/// This many textures of one side, with their mips. Nothing is ever written to their blocks.
fn textures(texels: &[u8], format: Format, side: u32, count: usize) -> Vec<Surface<'_>> {
    let sides = (0..count).flat_map(|_| (0..=side.ilog2()).map(|level| side >> level));
    let surface = |side: u32| {
        let own = &texels[..format.texel_type().bytes() * (side * side) as usize];
        let image = ImageView::whole_of(format.texel_type(), own, (side, side));
        Surface { image, blocks: &mut [] }
    };
    sides.map(surface).collect()
}

fn optimizing(texels: &[u8], side: u32, count: usize) -> OptimizeWork<'_> {
    let rdo = Rdo::new(&Options::new(Format::Bc7).rdo(50)).unwrap();
    OptimizeWork::new(textures(texels, Format::Bc7, side, count), rdo, &mut [])
}

/// The workgroups that fill a large card, or for the largest blocks as many as memory allows.
fn filling_groups(format: Format) -> u32 {
    2048 * 64 / format.footprint().texels().max(64) as u32
}

#[test]
fn on_a_fast_card_every_pass_of_every_pipeline_gets_enough_workgroups() {
    let (bytes, card) = (vec![0; 16 << 20], Card { floor: 2e-3, width: 100_000 });
    // These pages are never touched.
    let mut rgba = vec![0; 576 << 20];
    for &format in Format::ALL {
        let (footprint, groups) = (format.footprint(), filling_groups(format));
        let check = |work: &dyn TiledWork| {
            let tiles = card.run(work);
            let passes = tiles[0].0.kernel.passes();
            let is_full =
                |it: &&Dispatch| passes.iter().all(|pass| pass.groups.count(it.load) >= groups);
            let full =
                tiles.iter().map(|it| &it.0).filter(is_full).map(|it| it.load.blocks as usize);
            // The rest is in the first tiles, which measure the card. Large blocks start with fewer.
            let tenths = if footprint.texels() > 16 { 8 } else { 9 };
            assert!(
                full.sum::<usize>() > work.items().total() * tenths / 10,
                "{:?}",
                work.recipe()
            );
        };
        for &quality in Quality::ALL {
            let params = EncodeParams::new(&Options::new(format).quality(quality));
            check(&EncodeWork::new(textures(&bytes, format, 1024, 3 * footprint.texels()), params));
        }
        let rgba = &mut rgba[..(format.texel_type().bytes() * footprint.texels()) << 20];
        let blocks = &bytes[..format.block_bytes() << 20];
        check(&DecodeWork::new(format.into(), blocks, 1024 * footprint.width, rgba));
    }
}

#[test]
fn rdo_grows_to_hundreds_of_chunks_of_any_textures_while_its_time_is_flat() {
    let bytes = vec![0; 4 << 20];
    for (side, count) in [(1024, 64), (128, 4096)] {
        // Even one chunk takes the second card longer than a tile of other work may.
        for floor in [0.02, 0.24] {
            let card = Card { floor, width: 600 * CHUNK_BLOCKS as usize };
            let tiles = card.run(&optimizing(&bytes, side, count));
            let passes = tiles[0].0.kernel.passes();
            assert!(passes.iter().any(|pass| matches!(pass.groups, Groups::Chunks)));
            let blocks: Vec<_> = tiles.iter().map(|it| it.0.load.blocks / CHUNK_BLOCKS).collect();
            assert!(blocks[3..].iter().all(|&it| it >= 256), "{card:?}: {blocks:?}");
        }
    }
}

#[test]
fn no_tile_keeps_a_small_or_slow_card_busy_for_long() {
    let bytes = vec![0; 4 << 20];
    let longest = |tiles: Vec<(Dispatch, f64)>| tiles.iter().fold(0.0, |most, it| it.1.max(most));
    for (floor, chunks) in [(0.02, 8), (0.1, 24), (0.5, 40), (0.3, 4)] {
        let card = Card { floor, width: chunks * CHUNK_BLOCKS as usize };
        let tiles = card.run(&optimizing(&bytes, 1024, 16));
        let (busy, ideal) = (tiles.iter().map(|it| it.1), floor * 16.0 * 43.0 / chunks as f64);
        assert!(busy.sum::<f64>() < 1.3 * ideal, "{card:?} is left partly idle");
        assert!(longest(tiles) <= 1.05, "{card:?}");
    }
    let params = EncodeParams::new(&Options::new(Format::Bc7).quality(Quality::Best));
    let work = EncodeWork::new(textures(&bytes, Format::Bc7, 1024, 16), params);
    assert!(longest(Card { floor: 0.01, width: 500 }.run(&work)) < 0.25);
}

#[test]
fn recorded_work_is_limited_only_by_the_device_and_by_memory() {
    let limits = TileLimits::new(&wgpu::Limits::default());
    for &format in Format::ALL {
        let params = EncodeParams::new(&Options::new(format).quality(Quality::Best));
        let kernel = Kernel::Encode(params, Source::Texture);
        let load = Load { blocks: limits.most_blocks(kernel), chunks: 0 };
        let groups = filling_groups(format);
        assert!(kernel.passes().iter().all(|pass| pass.groups.count(load) >= groups), "{format}");
        assert!(load.blocks as usize * format.footprint().texels() <= 1 << 24, "{format}");
    }
}
