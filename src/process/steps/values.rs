//! Texels of any type, with the steps that are still to be applied to their values.
//!
//! The steps run on a few texels at a time, so no image is ever held as single-precision floats
//! unless that is the type asked for.

use std::borrow::Cow;

use rayon::prelude::*;

use super::bytes;
use super::floats::{self, Value};
use super::step::Step;
use crate::error::Result;
use crate::format::TexelType;
use crate::texture::{Converter, Orientation, Profile, Unit, zeroed};

/// The texels that go through the steps together.
const RUN: usize = 256;
/// This many runs are enough work to be worth handing to another thread.
const RUNS_PER_THREAD: usize = 64;

#[must_use]
pub(in crate::process) struct Values<'a> {
    texels: Cow<'a, [u8]>,
    texel_type: TexelType,
    steps: Vec<Step>,
    /// What [`Step::Convert`] converts by.
    profile: Option<&'a Profile>,
}

impl<'a> Values<'a> {
    pub fn new(texel_type: TexelType, texels: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { texels: texels.into(), texel_type, steps: Vec::new(), profile: None }
    }

    pub fn with_profile(self, profile: Option<&'a Profile>) -> Self {
        Self { profile, ..self }
    }

    /// The same values, with the texels borrowed.
    pub fn view(&self) -> Values<'_> {
        Values { texels: Cow::Borrowed(&self.texels), steps: self.steps.clone(), ..*self }
    }

    /// Mirrors images of this size along the reversed axes.
    pub fn mirrored(mut self, axes: Orientation, size: (u32, u32)) -> Self {
        if !axes.is_upright() {
            axes.mirror_sized(self.texel_type.bytes(), self.texels.to_mut(), size);
        }
        self
    }

    /// Moves or repeats whole texels, which the steps do not depend on.
    pub fn rearranged(
        self,
        change: impl FnOnce(TexelType, Cow<'a, [u8]>) -> Result<Vec<u8>>,
    ) -> Result<Self> {
        Ok(Self { texels: change(self.texel_type, self.texels)?.into(), ..self })
    }

    pub fn then<'s>(mut self, steps: impl IntoIterator<Item = &'s Step>) -> Self {
        for &step in steps {
            // Light that gets the curve only to lose it again would be clipped and rounded.
            if (self.steps.last(), step) == (Some(&Step::ToSrgb16), Step::ToLight) {
                self.steps.pop();
            } else {
                self.steps.push(step);
            }
        }
        self
    }

    pub fn count(&self) -> usize {
        self.texels.len() / self.texel_type.bytes()
    }

    /// The values as texels, or for a format as the texels that its encoder takes. Texels that need
    /// no change are not copied.
    pub fn into_texels(mut self, to: impl Into<Unit>) -> Result<Cow<'a, [u8]>> {
        let to = to.into();
        if self.steps.is_empty() && self.texel_type == to.texel_type() {
            return Ok(self.texels);
        }
        if [self.texel_type, to.texel_type()] == [TexelType::Rgba8; 2]
            && let Some(steps) = bytes::compile(&self.steps)
        {
            if !steps.is_empty() {
                bytes::run(&steps, self.texels.to_mut());
            }
            return Ok(self.texels);
        }
        let mut out = zeroed(self.count() as u128 * to.texel_type().bytes() as u128)?;
        self.fill(to, &mut out);
        Ok(out.into())
    }

    /// Runs the steps on floats, into a buffer of exactly the texels' length.
    pub fn fill(&self, to: Unit, out: &mut [u8]) {
        let writer = Converter::new(TexelType::Rgba32Float, to.texel_type(), to.is_signed());
        let outs = out.par_chunks_mut(RUN * to.texel_type().bytes());
        self.runs().zip(outs).for_each(|(run, out)| {
            writer.fill(bytemuck::cast_slice(self.read(run, &mut [[0.0; 4]; RUN])), out);
        });
    }

    /// Fills `values` from the texel of this number on, on this thread.
    pub fn read_from(&self, first: usize, values: &mut [Value]) {
        for (first, values) in (first..).step_by(RUN).zip(values.chunks_mut(RUN)) {
            self.convert(&self.texels[first * self.texel_type.bytes()..], values);
        }
    }

    /// The sum of each channel. It does not depend on the threads.
    pub fn totals(&self) -> [f64; 4] {
        let add = |a: [f64; 4], b: [f64; 4]| std::array::from_fn(|i| a[i] + b[i]);
        let of_run = |run| {
            self.read(run, &mut [[0.0; 4]; RUN])
                .iter()
                .map(|it| it.map(f64::from))
                .fold([0.0; 4], add)
        };
        self.runs().map(of_run).collect::<Vec<_>>().into_iter().fold([0.0; 4], add)
    }

    /// Measures every texel, and merges the results in no fixed order.
    pub fn reduce<T: Copy + Send + Sync>(
        &self,
        identity: T,
        measure: impl Fn(Value) -> T + Sync,
        merge: impl Fn(T, T) -> T + Sync,
    ) -> T {
        let of_run = |run| {
            self.read(run, &mut [[0.0; 4]; RUN])
                .iter()
                .map(|&it| measure(it))
                .fold(identity, &merge)
        };
        self.runs().map(of_run).reduce(|| identity, &merge)
    }

    /// Adds up several whole numbers for each texel.
    pub fn sum<const N: usize>(&self, measure: impl Fn(Value) -> [u64; N] + Sync) -> [u64; N] {
        self.reduce([0; N], measure, |a, b| std::array::from_fn(|i| a[i] + b[i]))
    }

    fn runs(&self) -> impl IndexedParallelIterator<Item = &[u8]> {
        self.texels.par_chunks(RUN * self.texel_type.bytes()).with_min_len(RUNS_PER_THREAD)
    }

    fn read<'v>(&self, run: &[u8], values: &'v mut [Value; RUN]) -> &'v [Value] {
        let values = &mut values[..run.len() / self.texel_type.bytes()];
        self.convert(run, values);
        values
    }

    fn convert(&self, texels: &[u8], values: &mut [Value]) {
        let reader = Converter::new(self.texel_type, TexelType::Rgba32Float, false);
        reader.fill(texels, bytemuck::cast_slice_mut(values));
        self.steps.iter().for_each(|&step| floats::apply(step, self.profile, values));
        if !self.steps.is_empty() {
            // Processors differ in the bits of a NaN that arithmetic makes.
            let all = values.as_flattened_mut().iter_mut();
            all.for_each(|it| *it = if it.is_nan() { f32::from_bits(0x7fc0_0000) } else { *it });
        }
    }
}
