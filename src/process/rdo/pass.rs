//! Optimises the blocks of textures, and then holds each level to the promises.

use super::budget::Budget;
use super::coverage::AlphaTest;
use super::level::PlainLevel;
use super::packing::{Lengths, Verdict, slow_packers_agree};
use super::repeats::unify;
use super::strength::Search;
use crate::codec::{Codec, Stages};
use crate::error::Result;
use crate::format::Options;
use crate::process::plan::Conversion;
use crate::process::stages::{self, Job};
use crate::sync::parallel_map;
use crate::texture::zeroed;

/// A texture that has been encoded plainly, and is to be optimised.
pub(in crate::process) struct Candidate<'a> {
    pub plan: &'a Conversion<'a>,
    /// They have the greatest strength that it may get.
    pub options: Options,
    /// Each level's texels, and its blocks, which are replaced.
    pub texels: Vec<&'a [u8]>,
    pub blocks: &'a mut [Vec<u8>],
    /// Gets the strength that was used, or 0 if every level stays plain.
    pub strength: &'a mut u8,
}

impl Candidate<'_> {
    fn levels(&self) -> Vec<PlainLevel<'_>> {
        let Self { plan, options, .. } = *self;
        let levels = (0..).zip(self.texels.iter().zip(&*self.blocks));
        let level = |(number, (&texels, fitted))| {
            let (fitted, size): (&Vec<u8>, _) = (fitted, plan.shape.level_size(number));
            let plain = plan.blocks_without_rdo(number).unwrap_or(fitted);
            PlainLevel { plan, options, size, texels, fitted, plain }
        };
        Vec::from_iter(levels.map(level))
    }
}

/// The first passes of all textures run together, so that small ones share dispatches and threads.
pub(in crate::process) fn optimize(codec: &Codec, textures: Vec<Candidate<'_>>) -> Result<()> {
    let passes = parallel_map(&textures, |texture| Pass::new(texture.levels()));
    let mut passes = passes.into_iter().collect::<Result<Vec<_>>>()?;
    let jobs = passes.iter_mut().flat_map(|it| jobs(&it.levels, it.strength, &mut it.blocks));
    stages::run(codec, jobs, Stages::Optimize)?;
    let results = parallel_map(passes, |pass| pass.finish(codec));
    for (texture, result) in textures.into_iter().zip(results) {
        let (strength, mut blocks) = result?;
        texture.blocks.swap_with_slice(&mut blocks);
        *texture.strength = strength;
    }
    Ok(())
}

/// One texture's blocks on their way through the optimiser.
struct Pass<'a> {
    levels: Vec<PlainLevel<'a>>,
    blocks: Vec<Vec<u8>>,
    strength: u8,
    /// The most decibels that a level may lose, and the search for the strength that loses them.
    limit: Option<(f64, Search)>,
}

impl<'a> Pass<'a> {
    fn new(levels: Vec<PlainLevel<'a>>) -> Result<Self> {
        let base = &levels[0];
        let search = |decibels| Search::new(base, decibels).map(|search| (decibels, search));
        let limit = base.plan.options().loss_limit().map(search).transpose()?;
        let strength = limit.as_ref().map_or(base.options.fit.rdo, |(_, search)| search.first());
        Ok(Self { blocks: copy_fitted(&levels)?, levels, strength, limit })
    }

    /// Takes the blocks of the first pass to their final bytes. Returns the strength and those.
    fn finish(mut self, codec: &Codec) -> Result<(u8, Vec<Vec<u8>>)> {
        let decibels = self.limit.as_ref().map(|limit| limit.0);
        let budget = |&level| decibels.map(|it| Budget::new(level, it)).transpose();
        let budgets = parallel_map(&self.levels, budget).into_iter().collect::<Result<Vec<_>>>()?;
        if let (Some((_, search)), Some(budget)) = (&self.limit, &budgets[0])
            && let Some((share, strength)) = search.second(&budget.usage(&self.blocks[0])?)
        {
            let (mut second, size) = (copy_fitted(&self.levels)?, self.levels[0].block_bytes());
            stages::run(codec, jobs(&self.levels, strength, &mut second), Stages::Optimize)?;
            for (own, second) in self.blocks.iter_mut().zip(second) {
                for (own, second) in own.chunks_mut(size).zip(second.chunks(size)) {
                    own[share.part.clone()].copy_from_slice(&second[share.part.clone()]);
                }
            }
            self.strength = if share.is_alpha() { self.strength } else { strength };
        }
        let levels = self.levels.iter().zip(self.blocks).zip(budgets);
        let held = parallel_map(levels, |((level, blocks), budget)| hold(level, blocks, budget));
        let held = held.into_iter().collect::<Result<Vec<_>>>()?;
        // The base level decides for the file. What it saves makes up for any misjudgement of the
        // mips, and what they alone could save is lost in the noise of a packer.
        let saves = match held[0].1 {
            Verdict::NotSmaller => false,
            Verdict::Doubtful { saved, is_close } => {
                slow_packers_agree([&held[0].0, self.levels[0].plain], saved, is_close)?
            }
            Verdict::Smaller => true,
        };
        let settle = |(level, (mut blocks, verdict)): (&PlainLevel<'_>, (Vec<u8>, _))| {
            if !saves || matches!(verdict, Verdict::NotSmaller) {
                blocks.copy_from_slice(level.plain);
            }
            blocks
        };
        let blocks = self.levels.iter().zip(held).map(settle).collect();
        Ok((if saves { self.strength } else { 0 }, blocks))
    }
}

fn copy_fitted(levels: &[PlainLevel<'_>]) -> Result<Vec<Vec<u8>>> {
    let copy = |level: &PlainLevel<'_>| {
        let mut blocks = zeroed(level.fitted.len() as u128)?;
        blocks.copy_from_slice(level.fitted);
        Ok(blocks)
    };
    levels.iter().map(copy).collect()
}

fn jobs<'a>(levels: &[PlainLevel<'a>], strength: u8, blocks: &'a mut [Vec<u8>]) -> Vec<Job<'a>> {
    levels.iter().zip(blocks).map(|(level, blocks)| level.job(strength, blocks)).collect()
}

/// Returns a level's blocks once they keep the other promises, and whether they pack smaller.
fn hold(
    level: &PlainLevel<'_>,
    blocks: Vec<u8>,
    budget: Option<Budget<'_>>,
) -> Result<(Vec<u8>, Verdict)> {
    let (plain, test) = (Lengths::of(level.plain)?, AlphaTest::new(*level)?);
    let (mut blocks, mut lengths) = (blocks, None);
    if let Some(unified) = unify(level, &blocks)? {
        let [apart, alike] = [Lengths::of(&blocks)?, Lengths::of(&unified)?];
        lengths = Some(apart);
        if alike.saving(plain) > apart.saving(plain) {
            (blocks, lengths) = (unified, Some(alike));
        }
    }
    // Either can undo the other's work. This ends, since both only restore plain blocks.
    while budget.is_some() || test.is_some() {
        lengths = None;
        budget.as_ref().map_or(Ok(()), |budget| budget.enforce(&mut blocks))?;
        if !test.as_ref().map_or(Ok(false), |test| test.enforce(&mut blocks))? || budget.is_none() {
            break;
        }
    }
    let lengths = lengths.map_or_else(|| Lengths::of(&blocks), Ok)?;
    Ok((blocks, Verdict::new(lengths, plain, level.plain.len())))
}
