//! The tests that need an adapter, which `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` choose.
//!
//! A test whose needs are not met is reported as ignored, and fails if it is run regardless.

mod astc;
#[path = "../common/astc_blocks.rs"]
mod astc_blocks;
mod astc_rdo;
mod blending;
mod broken;
mod draw;
mod faults;
#[path = "../common/halves.rs"]
mod halves;
mod hdr;
mod images;
mod mips;
mod on_device;
mod polling;
mod rdo;
mod rig;
mod same_bytes;
mod sampling;
#[path = "../common/scene.rs"]
mod scene;
mod sharing;
mod uastc;

use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};
use rig::Rig;

#[derive(Clone, Copy, PartialEq)]
enum Need {
    Adapter,
    /// An adapter that samples BC textures.
    BcSampler,
    /// An adapter that samples ASTC textures.
    AstcSampler,
    /// Mesa's software Vulkan driver, on Linux.
    Lavapipe,
    /// An adapter, and a build with debug assertions, which can inject faults.
    Injection,
    /// An adapter and `DXTC_CORPUS`. Never run unasked.
    Corpus,
}

type Test = (&'static str, Need, fn(&Rig));

/// Lists a module's tests with what each needs.
macro_rules! tests {
    ($($need:ident: $name:ident,)+) => {
        pub const TESTS: &[crate::Test] =
            &[$((concat!(module_path!(), "::", stringify!($name)), crate::Need::$need, $name)),+];
    };
}
use tests;

fn main() -> std::process::ExitCode {
    let children =
        [faults::run_as_child, broken::run_as_child, sharing::run_as_child, polling::run_as_child];
    if children.iter().any(|run| run()) {
        return std::process::ExitCode::SUCCESS;
    }
    let mut arguments = Arguments::from_args();
    // OpenGL has one context, and a software adapter uses every core anyway.
    arguments.test_threads = Some(1);

    let rig = Arc::new(Rig::new());
    let modules = [
        same_bytes::TESTS,
        mips::TESTS,
        rdo::TESTS,
        sharing::TESTS,
        polling::TESTS,
        faults::TESTS,
        broken::TESTS,
        blending::TESTS,
        sampling::TESTS,
        on_device::TESTS,
        hdr::TESTS,
        astc::TESTS,
        astc_rdo::TESTS,
        uastc::TESTS,
    ];
    let trials = modules.concat().into_iter().map(|(name, need, test)| {
        let unmet = match &*rig {
            None => Some("needs a GPU adapter"),
            Some(rig) if need == Need::BcSampler && !rig.samples_bc() => Some("needs a BC sampler"),
            Some(rig) if need == Need::AstcSampler && !rig.samples_astc() => {
                Some("needs an ASTC sampler")
            }
            Some(_) if need == Need::Lavapipe && !rig::has_lavapipe() => Some("needs lavapipe"),
            Some(_) if need == Need::Injection && !cfg!(debug_assertions) => {
                Some("needs a debug build")
            }
            Some(_) => None,
        };
        let rig = rig.clone();
        Trial::test(name.trim_start_matches("gpu::"), move || match (&*rig, unmet) {
            (Some(rig), None) => {
                test(rig);
                Ok(())
            }
            _ => Err(unmet.unwrap_or_default().into()),
        })
        .with_ignored_flag(unmet.is_some() || need == Need::Corpus)
    });
    libtest_mimic::run(&arguments, trials.collect()).exit_code()
}
