//! Tests an adapter: the report to attach to a bug.

use std::time::Duration;

use super::backend::AdapterInfo;
use crate::error::{Error, Result};

/// How one pipeline fared on an adapter.
#[derive(Debug)]
#[non_exhaustive]
pub struct PipelineTest {
    /// What the pipeline does, such as `encode dxt5 best`. The names may change between releases.
    pub name: String,
    /// Why it failed, or `None` if it gave the CPU's bytes.
    pub error: Option<Error>,
    /// How long its first use took, which is mostly compiling.
    pub first_use: Duration,
    /// Millions of texels a second for a whole call on the adapter, if it was timed. That includes
    /// the upload, the readback and the checks.
    pub gpu_speed: Option<f64>,
    /// The same for the shaders alone, if the adapter has timestamp queries.
    pub kernel_speed: Option<f64>,
    /// The same for the host's part of the call alone, on the current rayon pool.
    pub host_speed: Option<f64>,
    /// The same for one CPU thread that does the work itself.
    pub cpu_speed: Option<f64>,
}

impl AdapterInfo {
    /// Runs every pipeline on this adapter, and compares all of each result with the CPU's.
    /// `report` is called as each ends. It can take minutes, since every shader is compiled.
    ///
    /// # Errors
    /// [`Error::NoAdapter`] if the adapter does not open.
    #[cfg_attr(not(feature = "shaders"), expect(unused_variables, unused_mut))]
    pub fn test(&self, mut report: impl FnMut(PipelineTest)) -> Result<()> {
        #[cfg(feature = "shaders")]
        {
            let gpu =
                crate::gpu::wait::adapter::open_listed(|info| Self::from_wgpu(info) == *self)?;
            for trial in crate::gpu::wait::trial::all() {
                let start = std::time::Instant::now();
                let (test, first_use) = (trial.prepare(&gpu), start.elapsed());
                let (speeds, error) = match test.and_then(|()| trial.time(&gpu)) {
                    Ok(speeds) => (speeds, None),
                    Err(error) => (None, Some(error)),
                };
                // Every later pipeline would only wait as long again, or fail in the same way.
                let is_gone =
                    matches!(error, Some(Error::GpuTimeout { .. } | Error::DeviceLost { .. }));
                report(PipelineTest {
                    name: trial.name,
                    error,
                    first_use,
                    gpu_speed: speeds.map(|it| it.call),
                    kernel_speed: speeds.and_then(|it| it.kernels),
                    host_speed: speeds.and_then(|it| it.host),
                    cpu_speed: speeds.map(|it| it.cpu),
                });
                if is_gone {
                    break;
                }
            }
        }
        Ok(())
    }
}
