//! Records work into the caller's command encoder, so that nothing leaves the device.

mod check;
mod resource;
mod steps;

pub use resource::{GpuBlocks, GpuTexels};

use self::check::{Access, Direction};
use self::steps::StepBuilder;
use super::device::Gpu;
use super::kernel::{Kernel, Source};
use crate::error::Result;
use crate::format::{EncodeParams, Format};

impl Gpu {
    /// Records an encode if there are `params`, and otherwise a decode. Every step is prepared
    /// before any is recorded, so a failure leaves the encoder untouched.
    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        format: Format,
        params: Option<EncodeParams>,
        texels: &GpuTexels<'_>,
        blocks: &GpuBlocks<'_>,
    ) -> Result<()> {
        let direction = if params.is_some() { Direction::Encode } else { Direction::Decode };
        let pairs = check::pairs(self, direction, format, &texels.0, &blocks.0)?;
        let steps = self.with_workspace(|workspace| {
            let mut builder =
                StepBuilder { gpu: self, direction, format, scratch: &mut workspace.scratch };
            let steps = pairs.iter().map(|pair| {
                let loaded = matches!(pair.texels, Access::Loaded(_));
                let source = if loaded { Source::Texture } else { Source::Buffer };
                let kernel = params.map_or(Kernel::Decode(format), |r| Kernel::Encode(r, source));
                builder.build(kernel, pair)
            });
            steps.collect::<Result<Vec<_>>>()
        })?;
        for step in steps.iter().flatten() {
            step.record(encoder);
        }
        Ok(())
    }
}
