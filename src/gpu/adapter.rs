//! Finds the adapters that can run the shaders, and opens the best.

use std::path::Path;
use std::time::Duration;

use wgpu::{Backends, DeviceType};

use super::device::{Gpu, is_unified};
use super::fault;
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Accept {
    Any,
    Hardware,
    Software,
}

pub(crate) fn list() -> Vec<wgpu::AdapterInfo> {
    let listing = fault::on_own_thread(|| {
        let mut adapters = find(Backends::all());
        adapters.sort_by_key(rank);
        Ok(adapters.iter().map(wgpu::Adapter::get_info).collect())
    });
    listing.unwrap_or_default()
}

pub(crate) fn open(accept: Accept) -> Result<Gpu> {
    if accept == Accept::Hardware && cfg!(target_os = "linux") && !has_gpu_node(Path::new("/dev")) {
        return Err(Error::NoAdapter { reason: "/dev has no GPU".into() });
    }
    fault::on_own_thread(|| open_best(accept))
}

/// Opens a hardware adapter, or else a software one. A software adapter competes for cores with the
/// faster CPU twins. So it is loaded only once the run has lasted a while, and on Linux its threads
/// yield to all others: they inherit this thread's priority, which is lowered for good.
pub(crate) fn open_beside_the_cpu(pause: &dyn Fn(Duration) -> bool) -> Result<Gpu> {
    open(Accept::Hardware).or_else(|error| {
        if !pause(Duration::from_secs(1)) {
            return Err(error);
        }
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(12);
        open(Accept::Software)
    })
}

/// Opens one of the adapters in [`list`].
pub(crate) fn open_listed(is_wanted: impl Fn(&wgpu::AdapterInfo) -> bool + Send) -> Result<Gpu> {
    fault::on_own_thread(move || {
        let adapter =
            find(Backends::all()).into_iter().find(|adapter| is_wanted(&adapter.get_info()));
        let gpu = adapter.map_or_else(|| Err("it is gone".into()), |adapter| request(&adapter));
        gpu.map_err(|reason| Error::NoAdapter { reason })
    })
}

/// Whether Linux may have a GPU. Asking the drivers would load the software ones too, which costs
/// a build server tens of megabytes for nothing.
fn has_gpu_node(dev: &Path) -> bool {
    const NODES: [&str; 7] = ["dri", "nvidia", "nvgpu", "nvhost", "dxg", "mali", "kgsl"];
    let Ok(entries) = dev.read_dir() else { return true };
    entries.flatten().any(|entry| {
        NODES.iter().any(|node| entry.file_name().as_encoded_bytes().starts_with(node.as_bytes()))
    })
}

fn open_best(accept: Accept) -> Result<Gpu> {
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
    // wgpu's own reader of this variable panics when nothing matches.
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

fn request(adapter: &wgpu::Adapter) -> Result<Gpu, String> {
    let info = adapter.get_info();
    let mut required_features = adapter.features() & wgpu::Features::MAPPABLE_PRIMARY_BUFFERS;
    if !is_unified(&info) {
        required_features = wgpu::Features::empty();
    }
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("dxtc"),
        required_features,
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    match pollster::block_on(adapter.request_device(&descriptor)) {
        Ok((device, queue)) => Ok(Gpu::new(device, queue)),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hardware_is_ruled_out_only_by_a_readable_folder_with_no_gpu_node() {
        let dev = tempfile::tempdir().unwrap();
        assert!(has_gpu_node(&dev.path().join("missing")));
        std::fs::write(dev.path().join("null"), "").unwrap();
        assert!(!has_gpu_node(dev.path()));
        std::fs::write(dev.path().join("nvidia0"), "").unwrap();
        assert!(has_gpu_node(dev.path()));
    }
}
