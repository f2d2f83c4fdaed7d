//! Turns wgpu's failures into errors. wgpu reports a failure through an error scope, by panicking,
//! or not at all.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use crate::error::{Error, Result};

/// Runs `work` inside error scopes, and returns the root cause if it fails, with the adapter's
/// name. The device's own error handler does not see the error.
pub(super) fn guard<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let adapter = String::new();
    let error = match scoped(device, work) {
        (Ok(value), None) => return Ok(value),
        (_, Some(error @ wgpu::Error::OutOfMemory { .. })) => {
            Error::GpuOutOfMemory { adapter, reason: message(&error) }
        }
        (Err(error @ (Error::DeviceLost { .. } | Error::GpuOutOfMemory { .. })), _) => error,
        _ if is_lost(device) => {
            Error::DeviceLost { adapter, reason: "it was reset, removed or destroyed".into() }
        }
        (_, Some(error)) => Error::Gpu { adapter, reason: message(&error) },
        (Err(error), None) => error,
    };
    Err(blame(&device.adapter_info(), error))
}

/// Names the adapter and its driver in an error that is the device's fault.
pub(super) fn blame(info: &wgpu::AdapterInfo, mut error: Error) -> Error {
    if let Error::DeviceLost { adapter, .. }
    | Error::GpuOutOfMemory { adapter, .. }
    | Error::Gpu { adapter, .. }
    | Error::GpuMismatch { adapter, .. }
    | Error::GpuTimeout { adapter, .. } = &mut error
    {
        *adapter = describe(info);
    }
    error
}

/// The driver's name and version. It is empty if wgpu knows neither.
pub(crate) fn driver_of(info: &wgpu::AdapterInfo) -> String {
    format!("{} {}", info.driver, info.driver_info).trim().to_owned()
}

pub(super) fn describe(info: &wgpu::AdapterInfo) -> String {
    let driver = one_line(&driver_of(info));
    let driver = if driver.is_empty() { "unknown" } else { &driver };
    format!("{}, through {}, driver {driver}", info.name, info.backend.to_str())
}

/// Waits up to `patience` for a submission, and runs the callbacks that are due. It is no error if
/// the submission has not ended. OpenGL stops waiting after about two seconds, whatever was asked.
pub(super) fn wait(
    device: &wgpu::Device,
    submission: &wgpu::SubmissionIndex,
    patience: Duration,
) -> Result<()> {
    let poll = wgpu::PollType::Wait {
        submission_index: Some(submission.clone()),
        timeout: Some(patience),
    };
    // `poll` panics if the driver reports the loss of the device while it waits.
    match catch_unwind(AssertUnwindSafe(|| device.poll(poll))) {
        Ok(Ok(_) | Err(wgpu::PollError::Timeout)) => Ok(()),
        Ok(Err(error)) => Err(failed(error)),
        Err(panic) => {
            let reason = panic.downcast_ref::<String>().map_or("it stopped", String::as_str);
            Err(Error::DeviceLost { adapter: String::new(), reason: one_line(reason) })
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
    Error::Gpu { adapter: String::new(), reason: one_line(&error.to_string()) }
}

pub(super) fn mismatch(reason: impl Into<String>) -> Error {
    Error::GpuMismatch { adapter: String::new(), reason: reason.into() }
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
