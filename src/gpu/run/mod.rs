//! Makes pipelines and buffers, submits commands, and says whether they have ended.

pub(super) mod buffer;
mod device;
pub(crate) mod fault;
mod pipelines;
mod recording;
mod slot;
mod submission;

pub(crate) use device::{Device, is_unified};
pub(super) use pipelines::{Bindings, Program};
pub(crate) use recording::DeviceBuffers;
pub(crate) use slot::Slot;
pub(crate) use submission::{Host, Submission};
