//! No adapter, a lost device and exhausted memory give typed errors, or the CPU's bytes.

use std::process::Command;

use dxtc::{Backend, Blend, Codec, Error, Format, Options, Quality, Texture, wgpu};

use crate::images::{assert_same, varied, view};
use crate::rig::Rig;

crate::tests! {
    Adapter: no_matching_adapter_is_an_error,
    Adapter: a_process_may_end_while_its_pool_does,
    Adapter: auto_passes_over_software_adapters,
    Adapter: a_lost_device_fails_every_call,
    Adapter: a_device_lost_amid_calls_ends_them_all,
    Adapter: a_lost_device_falls_back_with_the_same_bytes,
    Adapter: limits_too_small_for_the_shaders_are_an_error,
    Lavapipe: exhausted_memory_is_an_error_that_passes,
}

const FAST: Options = Options::new(Format::Dxt5).quality(Quality::Fast);
const CHILD: &str = "DXTC_TEST_CHILD";

/// Does the part of a test that needs a process of its own, if this is that process.
pub fn run_as_child() -> bool {
    match std::env::var(CHILD).as_deref() {
        Ok("no-adapter") => without_an_adapter(),
        Ok("short-pool") => on_a_short_lived_pool(),
        Ok("no-memory") => without_memory(),
        _ => return false,
    }
    true
}

pub fn assert_succeeds(child: &mut Command) {
    let output = child.output().unwrap();
    assert!(
        output.status.success(),
        "{child:?}: {}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
}

fn no_matching_adapter_is_an_error(_: &Rig) {
    for variable in ["WGPU_ADAPTER_NAME", "WGPU_BACKEND"] {
        let mut child = Command::new(std::env::current_exe().unwrap());
        assert_succeeds(child.env(CHILD, "no-adapter").env(variable, "no-such-thing"));
    }
}

fn without_an_adapter() {
    assert_eq!(Codec::adapters(), []);
    let error = Codec::gpu().unwrap_err();
    assert!(matches!(error, Error::NoAdapter { .. }), "{error}");
    assert!(error.to_string().contains("=no-such-thing"), "{error}");
    assert_eq!(auto_after_long_work().backend_used(), Backend::Cpu);
}

/// The heap is at risk only if the threads end just as the process does, hence the repeats.
fn a_process_may_end_while_its_pool_does(_: &Rig) {
    for _ in 0..8 {
        assert_succeeds(Command::new(std::env::current_exe().unwrap()).env(CHILD, "short-pool"));
    }
}

fn on_a_short_lived_pool() {
    let codec = Codec::gpu().unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    let texels = pool.broadcast(|_| codec.decode(Format::Bc4, &[7; 8], 1, 1).unwrap());
    assert_eq!(texels[7], Codec::cpu().decode(Format::Bc4, &[7; 8], 1, 1).unwrap());
    drop(codec);
}

/// A codec that has been given enough work to look for a GPU.
fn auto_after_long_work() -> Codec {
    let (codec, flat) = (Codec::new(), dxtc::image::RgbaImage::new(4096, 2048));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| codec.encode(view(&flat), &FAST.quality(Quality::Best))).unwrap();
    assert!(codec.gpu_failure().is_none());
    codec
}

fn auto_passes_over_software_adapters(_: &Rig) {
    let hardware = Codec::adapters().into_iter().find(|adapter| !adapter.is_software());
    let codec = auto_after_long_work();
    crate::sharing::until(|| (), || !codec.work_report().reason.contains("still being opened"));
    assert_eq!(codec.adapter(), hardware);
}

fn a_lost_device_fails_every_call(rig: &Rig) {
    let image = varied(64, 64, 1);
    for warm in [false, true] {
        let rig = rig.fresh();
        let codec = if warm { rig.codec.clone() } else { Codec::cpu() };
        let blocks = codec.encode(view(&image), &FAST).unwrap();
        let (texels, buffer) = (rig.storage(&image), rig.storage(&blocks));
        let texels = dxtc::GpuTexels::buffer(texels.slice(..), 64, 64, 256);
        let mut encoder = rig.device.create_command_encoder(&Default::default());
        rig.device.destroy();
        for result in [
            rig.codec.encode(view(&image), &FAST).map(drop),
            rig.codec.decode(Format::Dxt5, &blocks, 64, 64).map(drop),
            rig.codec.blend(view(&image), view(&image), &Blend::STRAIGHT).map(drop),
            rig.codec.record_encode(&mut encoder, texels, &buffer, &FAST),
            rig.codec.create_texture(&Texture::try_from(image.clone()).unwrap()).map(drop),
        ] {
            assert!(matches!(result, Err(Error::DeviceLost { .. })), "{result:?}");
        }
    }
}

fn a_device_lost_amid_calls_ends_them_all(rig: &Rig) {
    let (rig, image) = (rig.fresh(), varied(1024, 768, 2));
    let expected = Codec::cpu().encode(view(&image), &FAST).unwrap();
    let (sender, finished) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        for sender in vec![sender; 3] {
            let (codec, image, expected) = (&rig.codec, &image, &expected);
            scope.spawn(move || {
                let error = loop {
                    match codec.encode(view(image), &FAST) {
                        Ok(blocks) => assert_same(&blocks, expected, "before the loss"),
                        Err(error) => break error,
                    }
                    sender.send(()).unwrap();
                };
                assert!(matches!(error, Error::DeviceLost { .. }), "{error}");
            });
        }
        assert_eq!(finished.iter().take(4).count(), 4);
        rig.device.destroy();
    });
}

fn a_lost_device_falls_back_with_the_same_bytes(rig: &Rig) {
    let (rig, image) = (rig.fresh(), varied(90, 70, 3));
    let codec = rig.codec.with_cpu_fallback();
    let on_gpu = codec.encode(view(&image), &FAST).unwrap();
    assert!(codec.backend_used() == Backend::Gpu && codec.gpu_failure().is_none());
    rig.device.destroy();
    let later = codec.clone();
    assert_same(&later.encode(view(&image), &FAST).unwrap(), &on_gpu, "after the loss");
    assert_eq!(later.backend_used(), Backend::Cpu);
    assert!(matches!(codec.gpu_failure(), Some(Error::DeviceLost { .. })));
}

fn limits_too_small_for_the_shaders_are_an_error(_: &Rig) {
    for limits in [
        wgpu::Limits::downlevel_webgl2_defaults(),
        wgpu::Limits { max_compute_workgroups_per_dimension: 0, ..Rig::least_limits() },
        wgpu::Limits { max_storage_buffer_binding_size: 100, ..Rig::least_limits() },
    ] {
        let rig = Rig::open(wgpu::Features::empty(), limits);
        let result = rig.codec.encode(view(&varied(8, 8, 4)), &FAST);
        assert!(matches!(result, Err(Error::Gpu { .. })), "{result:?}");
    }
}

/// Lavapipe's memory is the child's address space, which can be capped and used up harmlessly.
fn exhausted_memory_is_an_error_that_passes(_: &Rig) {
    let mut child = Command::new("sh");
    child.args(["-c", "ulimit -v 8000000; exec \"$0\""]).arg(std::env::current_exe().unwrap());
    child.env("WGPU_BACKEND", "vulkan").env("WGPU_ADAPTER_NAME", "llvmpipe");
    assert_succeeds(child.env(CHILD, "no-memory"));
}

fn without_memory() {
    let rig = Rig::new().unwrap();
    let image = varied(2048, 2048, 5);
    let expected = Codec::cpu().encode(view(&image), &FAST).unwrap();
    let mut blocks = vec![0; expected.len()];
    rig.codec.encode(view(&varied(4, 4, 5)), &FAST).unwrap();

    let mut hoard = Vec::new();
    for size in [1 << 27, 1 << 22] {
        let usage = wgpu::BufferUsages::STORAGE;
        loop {
            let scope = rig.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
            hoard.push(rig.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            }));
            if pollster::block_on(scope.pop()).is_some() {
                break;
            }
            assert!(hoard.len() < 4000, "the driver never refuses");
        }
    }
    let result = rig.codec.encode_into(view(&image), &FAST, &mut blocks);
    assert!(matches!(result, Err(Error::GpuOutOfMemory { .. })), "{result:?}");

    let patient = rig.codec.clone().with_cpu_fallback();
    patient.encode_into(view(&image), &FAST, &mut blocks).unwrap();
    assert_same(&blocks, &expected, "on the CPU");
    assert!(matches!(patient.gpu_failure(), Some(Error::GpuOutOfMemory { .. })));

    drop(hoard);
    assert_same(&rig.codec.encode(view(&image), &FAST).unwrap(), &expected, "with memory again");
}
