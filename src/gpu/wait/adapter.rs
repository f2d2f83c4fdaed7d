//! Finds the adapters that can run the shaders, and opens the best.

use wgpu::{Backends, DeviceType};

use super::exit::{InDriver, guard_this_thread};
use super::native::{NativeGpu, on_own_thread};
use crate::error::{Error, Result};
use crate::gpu::run::is_unified;

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
pub(crate) enum Accept {
    Any,
    Hardware,
    Software,
}

pub(crate) fn list() -> Vec<wgpu::AdapterInfo> {
    let listing = in_drivers(|| {
        let mut adapters = find(Backends::all());
        adapters.sort_by_key(rank);
        Ok(adapters.iter().map(wgpu::Adapter::get_info).collect())
    });
    listing.unwrap_or_default()
}

pub(crate) fn open(accept: Accept) -> Result<NativeGpu> {
    in_drivers(|| open_best(accept))
}

/// Opens one of the adapters in [`list`].
pub(crate) fn open_listed(
    is_wanted: impl Fn(&wgpu::AdapterInfo) -> bool + Send,
) -> Result<NativeGpu> {
    in_drivers(move || {
        let adapter =
            find(Backends::all()).into_iter().find(|adapter| is_wanted(&adapter.get_info()));
        let gpu = adapter.map_or_else(|| Err("it is gone".into()), |adapter| request(&adapter));
        gpu.map_err(|reason| Error::NoAdapter { reason })
    })
}

/// Runs work that loads drivers.
fn in_drivers<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    guard_this_thread();
    let _entered = InDriver::enter_for_long()?;
    on_own_thread(work)
}

fn open_best(accept: Accept) -> Result<NativeGpu> {
    let mut refusal = None;
    let mut software = Vec::new();
    let mut try_each = |adapters: &[wgpu::Adapter]| {
        adapters.iter().find_map(|adapter| request(adapter).map_err(|e| refusal = Some(e)).ok())
    };
    // OpenGL is slow to load, so it is asked only when the other APIs have no hardware.
    for backends in [Backends::PRIMARY, Backends::SECONDARY] {
        let mut adapters = find(backends);
        adapters.sort_by_key(rank);
        software.extend(adapters.extract_if(.., |adapter| is_software(adapter)));
        if let Some(gpu) = try_each(if accept == Accept::Software { &software } else { &adapters })
        {
            return Ok(gpu);
        }
    }
    let gpu = if accept == Accept::Any { try_each(&software) } else { None };
    gpu.ok_or_else(|| Error::NoAdapter { reason: refusal.unwrap_or_else(why_none) })
}

fn is_software(adapter: &wgpu::Adapter) -> bool {
    adapter.get_info().device_type == DeviceType::Cpu
}

fn find(backends: Backends) -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends &= backends & wgpu::Instance::enabled_backend_features();
    // Validation layers load only if the environment asks for them, even in a debug build.
    descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    if descriptor.backends.is_empty() {
        return Vec::new();
    }
    // wgpu's own reader of this variable panics when nothing matches:
    // <https://docs.rs/crate/wgpu/30.0.2/source/src/util/init.rs>
    let name = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    let mut adapters =
        pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters.retain(|adapter| {
        adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
            && adapter.get_info().name.to_lowercase().contains(&name)
    });
    adapters
}

/// A sort key that puts hardware before software, other APIs before OpenGL, and discrete GPUs
/// first.
fn rank(adapter: &wgpu::Adapter) -> (bool, bool, u8) {
    let info = adapter.get_info();
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        _ => 2,
    };
    (is_software(adapter), info.backend == wgpu::Backend::Gl, kind)
}

fn request(adapter: &wgpu::Adapter) -> Result<NativeGpu, String> {
    let info = adapter.get_info();
    let mut wanted = wgpu::Features::TIMESTAMP_QUERY;
    wanted.set(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS, is_unified(&info));
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("dxtc device"),
        required_features: adapter.features() & wanted,
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    match pollster::block_on(adapter.request_device(&descriptor)) {
        Ok((device, queue)) => Ok(NativeGpu::new(device, queue)),
        Err(error) => Err(format!("{} did not open: {error}", info.name)),
    }
}

fn why_none() -> String {
    let filters: Vec<_> = ["WGPU_BACKEND", "WGPU_ADAPTER_NAME"]
        .iter()
        .filter_map(|name| Some(format!("{name}={}", std::env::var(name).ok()?)))
        .collect();
    if filters.is_empty() {
        "no Vulkan, Metal, Direct3D 12 or OpenGL driver with compute shaders was found".into()
    } else {
        format!("none with compute shaders matches {}", filters.join(" and "))
    }
}
