//! The host of a native program, where nothing drives a device unless it is polled.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::gpu::run::{Device, Host, Submission, fault};

#[derive(Clone, Copy)]
pub(crate) struct Waiter {
    pub opened: Instant,
    /// How long one poll may block. OpenGL stops waiting after about two seconds, whatever it is.
    pub patience: Duration,
}

impl Waiter {
    /// Polls the device, and says whether a submission that has been awaited `since` then has
    /// ended.
    pub fn has_ended(
        &self,
        device: &Device,
        submission: &mut Submission,
        since: f64,
    ) -> Result<bool> {
        let timeout = Some(whole_wait(self.patience, device.info.backend));
        let submission_index = Some(submission.index.clone());
        let poll = wgpu::PollType::Wait { submission_index, timeout };
        // `poll` panics if the driver reports the loss of the device while it waits.
        match catch_unwind(AssertUnwindSafe(|| device.handle.poll(poll))) {
            Ok(Ok(_) | Err(wgpu::PollError::Timeout)) => {}
            Ok(Err(error)) => return Err(fault::failed(error)),
            Err(panic) => {
                return Err(fault::lost(panic.downcast_ref().map_or("it stopped", String::as_str)));
            }
        }
        let has_ended = submission.has_ended()?;
        if !has_ended && self.now() - since > submission.timeout.as_secs_f64() {
            // Dropping the last handle would wait for the device, perhaps for ever:
            // <https://github.com/gfx-rs/wgpu/pull/6413>
            std::mem::forget((device.handle.clone(), device.queue.clone()));
            return Err(Error::GpuTimeout { adapter: String::new(), waited: submission.timeout });
        }
        Ok(has_ended)
    }
}

/// wgpu cuts a wait on Direct3D 12 down to whole milliseconds, so a shorter one would only spin.
fn whole_wait(patience: Duration, backend: wgpu::Backend) -> Duration {
    match backend {
        wgpu::Backend::Dx12 => {
            Duration::from_millis(patience.as_nanos().div_ceil(1_000_000) as u64)
        }
        _ => patience,
    }
}

impl Host for Waiter {
    fn now(&self) -> f64 {
        self.opened.elapsed().as_secs_f64()
    }

    fn poll(
        &self,
        device: &Device,
        submission: &mut Submission,
        since: f64,
        task: &Context<'_>,
    ) -> Poll<Result<()>> {
        if self.has_ended(device, submission, since)? {
            return Poll::Ready(Ok(()));
        }
        // Another thread that polls the device may run our callbacks, after our own wait ends.
        std::thread::sleep(self.patience.min(Duration::from_micros(50)));
        task.waker().wake_by_ref();
        Poll::Pending
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_on_direct3d_is_never_cut_to_nothing() {
        let wait = |micros, api| whole_wait(Duration::from_micros(micros), api).as_micros();
        assert_eq!([0, 500, 1000].map(|it| wait(it, wgpu::Backend::Dx12)), [0, 1000, 1000]);
        assert_eq!(wait(500, wgpu::Backend::Vulkan), 500);
    }
}
