//! Shares a call between the CPU's threads and a GPU, by work stealing. docs/internals/gpu.md
//! describes it.

mod fallback;
mod open;
mod policy;
mod queue;
mod server;
mod share;
#[cfg(test)]
mod tests;
mod timeline;
mod worker;

pub(crate) use policy::Hybrid;
