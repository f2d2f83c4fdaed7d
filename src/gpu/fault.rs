//! Turns wgpu's failures into errors. wgpu reports a failure through an error scope, by panicking,
//! or not at all.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use crate::error::{Error, Result};

/// How long to wait for a submission. Ours take far less, even when queued on a software adapter.
pub(super) const TIMEOUT: Duration = Duration::from_secs(120);

/// Runs `work` inside error scopes, and returns the root cause if it fails. The device's own error
/// handler does not see the error.
pub(super) fn guard<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T>) -> Result<T> {
    match scoped(device, work) {
        (Ok(value), None) => Ok(value),
        (_, Some(error @ wgpu::Error::OutOfMemory { .. })) => {
            Err(Error::GpuOutOfMemory { reason: message(&error) })
        }
        (Err(error @ (Error::DeviceLost { .. } | Error::GpuOutOfMemory { .. })), _) => Err(error),
        _ if is_lost(device) => {
            Err(Error::DeviceLost { reason: "it was reset, removed or destroyed".into() })
        }
        (_, Some(error)) => Err(Error::Gpu { reason: message(&error) }),
        (Err(error), None) => Err(error),
    }
}

/// Waits for a submission and runs the callbacks that are due.
pub(super) fn wait(device: &wgpu::Device, submission: &wgpu::SubmissionIndex) -> Result<()> {
    let poll =
        wgpu::PollType::Wait { submission_index: Some(submission.clone()), timeout: Some(TIMEOUT) };
    // `poll` panics if the driver reports the loss of the device while it waits.
    match catch_unwind(AssertUnwindSafe(|| device.poll(poll))) {
        Ok(status) => status.map(drop).map_err(failed),
        Err(panic) => {
            let reason = panic.downcast_ref::<String>().map_or("it stopped", String::as_str);
            Err(Error::DeviceLost { reason: one_line(reason) })
        }
    }
}

/// Runs `work` on a new thread, and waits for that thread to end.
///
/// libglvnd frees its state for a thread when the thread ends, and for all threads when the process
/// does, and corrupts the heap if both happen at once. A dropped rayon pool's threads end in their
/// own time, so none of them may ever have called OpenGL.
pub(super) fn on_own_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("dxtc-gpu".into()).spawn_scoped(scope, work);
        thread.map_err(failed)?.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

pub(super) fn failed(error: impl std::fmt::Display) -> Error {
    Error::Gpu { reason: one_line(&error.to_string()) }
}

fn scoped<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> (T, Option<wgpu::Error>) {
    let validation = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let internal = device.push_error_scope(wgpu::ErrorFilter::Internal);
    let memory = device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
    let value = work();
    // Validation errors come last, since using a resource that failed to allocate causes one too.
    let errors = [memory, internal, validation].map(|scope| pollster::block_on(scope.pop()));
    (value, errors.into_iter().flatten().next())
}

/// Detects a lost device, which creates unusable buffers without reporting an error. The callback
/// for a lost device would tell us too, but a device has only one, and it may be the caller's.
fn is_lost(device: &wgpu::Device) -> bool {
    let (probe, error) = scoped(device, || {
        device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("dxtc probe"),
            size: 4,
            usage: wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        })
    });
    error.is_none() && probe.get_mapped_range_mut(..).is_err()
}

fn message(error: &wgpu::Error) -> String {
    match error {
        wgpu::Error::OutOfMemory { source } => one_line(&source.to_string()),
        _ => one_line(&error.to_string()),
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
