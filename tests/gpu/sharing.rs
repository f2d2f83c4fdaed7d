//! The CPU and the GPU share calls, with the same bytes.

use std::process::Command;
use std::time::{Duration, Instant};

use dxtc::{Backend, Codec, Format, Options, Texture, TextureOptions};

use crate::images::{assert_same, varied, view};
use crate::rig::Rig;

crate::tests! {
    Adapter: both_take_tiles_of_images_and_of_mip_chains,
    Adapter: the_gpu_takes_part_in_the_widest_textures,
    Adapter: many_calls_share_one_device,
    Adapter: a_process_may_end_while_its_device_opens_or_compiles,
}

const BALANCED: Options = Options::new(Format::Dxt5);
const CHILD: &str = "DXTC_TEST_SHORT_RUN";

/// Repeats some work until a condition holds. One thread works, and rests in between, so that a
/// software adapter has time on any machine.
pub fn until(work: impl Fn() + Sync, holds: impl Fn() -> bool) {
    let (start, pool) =
        (Instant::now(), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "the condition never came to hold");
        let began = Instant::now();
        pool.install(&work);
        std::thread::sleep(Duration::from_millis(20).max(3 * began.elapsed()));
    }
}

fn both_take_tiles_of_images_and_of_mip_chains(_: &Rig) {
    let layers = [1, 2].map(|seed| Texture::try_from(varied(1022, 1000, seed)).unwrap());
    let array = Texture::array(layers).unwrap();
    for options in [TextureOptions::new(BALANCED).mips(dxtc::Mips::Count(1)), BALANCED.into()] {
        let expected = Codec::cpu().encode_texture(&array, &options).unwrap();
        let codec = Codec::with_backend(Backend::Both).unwrap();
        let encode = || assert!(codec.encode_texture(&array, &options).unwrap() == expected);
        until(encode, || codec.work_report().gpu_blocks > 20_000);

        let report = codec.work_report();
        let each: usize =
            (0..expected.shape().levels).map(|it| expected.level(it).unwrap().len() / 16).sum();
        assert_eq!((report.cpu_blocks + report.gpu_blocks) % each as u64, 0, "{report}");
        assert!(
            report.cpu_blocks > 0 && report.reason.contains(&codec.adapter().unwrap().name),
            "{report}"
        );
        assert!(codec.backend_used() == Backend::Gpu && codec.gpu_failure().is_none());
    }
}

fn the_gpu_takes_part_in_the_widest_textures(_: &Rig) {
    let (source, options) = (Texture::try_from(varied(16_384, 64, 4)).unwrap(), BALANCED.into());
    let expected = Codec::cpu().encode_texture(&source, &options).unwrap();
    let codec = Codec::with_backend(Backend::Both).unwrap();
    let encode = || assert!(codec.encode_texture(&source, &options).unwrap() == expected);
    until(encode, || codec.work_report().gpu_blocks > 20_000);
}

fn many_calls_share_one_device(_: &Rig) {
    let codec = Codec::with_backend(Backend::Both).unwrap();
    let calls =
        [(1, BALANCED), (2, BALANCED), (3, Options::new(Format::Dxt1))].map(|(seed, options)| {
            let image = varied(700 + seed, 900, seed.into());
            (Codec::cpu().encode(view(&image), &options).unwrap(), image, options)
        });
    let encode_all = || {
        std::thread::scope(|scope| {
            for (expected, image, options) in &calls {
                scope.spawn(|| {
                    assert_same(&codec.encode(view(image), options).unwrap(), expected, "shared")
                });
            }
        });
    };
    until(encode_all, || codec.work_report().submissions > 3);
    assert!(codec.gpu_failure().is_none());
}

/// The process ends after more and more time, so at many points of the driver's work.
fn a_process_may_end_while_its_device_opens_or_compiles(_: &Rig) {
    for ending in ["drop", "leak", "exit", "main-never-called", "thread-exits"] {
        for millis in (0..7).map(|step| step * step * 6) {
            let mut child = Command::new(std::env::current_exe().unwrap());
            // Looking through every API loads the most libraries.
            child.env_remove("WGPU_BACKEND").env("MESA_SHADER_CACHE_DISABLE", "true");
            let output = child.env(CHILD, format!("{ending} {millis}")).output().unwrap();
            let is_clean = output.status.success() && output.stderr.is_empty();
            assert!(is_clean, "{ending} after {millis} ms: {output:?}");
        }
    }
}

pub fn run_as_child() -> bool {
    let Ok(text) = std::env::var(CHILD) else { return false };
    let (ending, millis) = text.split_once(' ').unwrap();
    // `both` looks for hardware at once, and for a software adapter after a second.
    let hardware = std::path::Path::new("/dev/dri").exists();
    let time =
        Duration::from_millis(millis.parse::<u64>().unwrap() + if hardware { 0 } else { 1000 });
    let work = move || {
        let codec = Codec::with_backend(Backend::Both).unwrap();
        codec.encode(view(&varied(256, 256, 1)), &BALANCED).unwrap();
        std::thread::sleep(time);
        codec
    };
    let exit = |_: Codec| std::process::exit(0);
    match ending {
        "drop" => drop(work()),
        "leak" => std::mem::forget(work()),
        "exit" => exit(work()),
        "thread-exits" => std::thread::spawn(move || exit(work())).join().unwrap(),
        _ => {
            std::thread::spawn(move || (work(), std::thread::sleep(Duration::from_secs(60))));
            std::thread::sleep(time);
        }
    }
    true
}
