//! A driver that fails, silently or not, spoils nothing. src/gpu/verify/inject.rs makes the faults,
//! each in a process of its own.

use std::process::Command;
use std::sync::Mutex;

use dxtc::{
    Backend, BatchJob, BatchOptions, Blend, Codec, Error, Format, GpuTexels, Mips, Options,
    Quality, Texture, TextureOptions,
};

use crate::faults::assert_succeeds;
use crate::images::{assert_same, random_bytes, varied, view};
use crate::rig::Rig;
use crate::sharing::until;

crate::tests! {
    Injection: every_fault_is_a_typed_error_that_names_the_adapter,
    Injection: every_fault_leaves_a_shared_encode_to_the_cpu,
    Injection: a_fault_in_rdo_leaves_the_encoded_blocks_to_the_cpu,
    Injection: one_spoiled_block_bit_or_texel_in_a_whole_run_is_caught,
    Injection: a_batch_makes_again_what_a_faulty_gpu_made_earlier,
    Injection: the_full_check_finds_one_wrong_bit,
    Injection: a_failed_known_answer_test_records_nothing,
}

const FAST: Options = Options::new(Format::Dxt5).quality(Quality::Fast);
const CHILD: &str = "DXTC_TEST_BROKEN";

/// Each fault, and words of the error that it must give.
const FAULTS: [(&str, &str); 7] = [
    ("wrong", "differ"),
    ("unwritten", "left some of its output unwritten"),
    ("half", "left some of its output unwritten"),
    ("stale", "came back with what it held before"),
    ("lost", "lost"),
    ("memory", "out of memory"),
    ("hang", "timed out"),
];

pub fn run_as_child() -> bool {
    match std::env::var(CHILD).as_deref() {
        Ok("alone") => alone(),
        Ok("shared") => shared(),
        Ok("rdo") => optimised(),
        Ok("once") => spoiled_once(),
        Ok("batch") => in_a_batch(),
        Ok("full") => fully_checked(),
        Ok("record") => recorded(),
        _ => return false,
    }
    true
}

fn run_child(name: &str, fault: &str) {
    let mut child = Command::new(std::env::current_exe().unwrap());
    assert_succeeds(child.env(CHILD, name).env("DXTC_INJECT", fault));
}

#[track_caller]
fn assert_is_injected(error: &Error) {
    let fault = std::env::var("DXTC_INJECT").unwrap();
    let (name, text) = (fault.split(':').next().unwrap(), error.to_string());
    let is_typed = match name {
        "lost" => matches!(error, Error::DeviceLost { .. }),
        "memory" => matches!(error, Error::GpuOutOfMemory { .. }),
        "hang" => matches!(error, Error::GpuTimeout { .. }),
        _ => {
            assert_eq!(text.contains("known-answer"), !fault.contains(':'), "{text}");
            matches!(error, Error::GpuMismatch { .. })
        }
    };
    let words = FAULTS.iter().find(|it| it.0 == name).map_or("differ", |it| it.1);
    let adapter = Codec::adapters().remove(0);
    assert!(is_typed && text.contains(words), "{error:?}");
    assert!(text.contains(&adapter.name) && text.contains(&adapter.driver), "{text}");
}

fn every_fault_is_a_typed_error_that_names_the_adapter(_: &Rig) {
    for (fault, _) in FAULTS {
        // In the known-answer test, and in a tile that follows a good one.
        run_child("alone", fault);
        run_child("alone", &format!("{fault}:2"));
    }
}

type Call<'a> = &'a dyn Fn(&Codec) -> dxtc::Result<Vec<u8>>;

fn alone() {
    let (image, blocks) =
        (varied(300, 280, 1), random_bytes(Format::Dxt5.encoded_len(300, 280), 2));
    let (source, options) = (Texture::try_from(image.clone()).unwrap(), TextureOptions::new(FAST));
    let calls: [Call<'_>; 4] = [
        &|codec| codec.encode(view(&image), &FAST),
        &|codec| Ok(codec.encode_texture(&source, &options)?.level(1)?.to_vec()),
        &|codec| codec.decode(Format::Dxt5, &blocks, 300, 280),
        &|codec| codec.blend(view(&image), view(&image), &Blend::STRAIGHT),
    ];
    for call in calls {
        let codec = Codec::gpu().unwrap();
        assert_is_injected(&call(&codec).unwrap_err());
        assert_is_injected(&call(&codec).unwrap_err());

        let patient = Codec::gpu().unwrap().with_cpu_fallback();
        assert_same(&call(&patient).unwrap(), &call(&Codec::cpu()).unwrap(), "after the fault");
        assert_is_injected(patient.gpu_failure().unwrap());
    }
}

fn every_fault_leaves_a_shared_encode_to_the_cpu(_: &Rig) {
    run_child("shared", "wrong");
    for (fault, _) in FAULTS {
        run_child("shared", &format!("{fault}:2"));
    }
}

fn shared() {
    let (image, options) = (varied(1024, 1024, 3), FAST.quality(Quality::Balanced));
    let expected = Codec::cpu().encode(view(&image), &options).unwrap();
    let codec = Codec::with_backend(Backend::Both).unwrap();
    let encode =
        || assert_same(&codec.encode(view(&image), &options).unwrap(), &expected, "shared");
    until(encode, || codec.gpu_failure().is_some());
    assert_is_injected(codec.gpu_failure().unwrap());
    let before = codec.work_report();
    encode();
    assert_eq!(codec.work_report().cpu_blocks, before.cpu_blocks + 256 * 256);
}

fn a_fault_in_rdo_leaves_the_encoded_blocks_to_the_cpu(_: &Rig) {
    // The image is encoded in one submission, so the second is the optimiser's.
    for fault in ["wrong:2", "unwritten:2", "half:2"] {
        run_child("rdo", fault);
    }
}

fn optimised() {
    let (image, options) = (varied(120, 100, 6), Options::new(Format::Bc4).rdo(100));
    let encode = |codec: &Codec| codec.encode(view(&image), &options);
    assert_is_injected(&encode(&Codec::gpu().unwrap()).unwrap_err());
    let patient = Codec::gpu().unwrap().with_cpu_fallback();
    assert_same(&encode(&patient).unwrap(), &encode(&Codec::cpu()).unwrap(), "after the fault");
    assert_eq!(patient.work_report().submissions, 1);
}

fn one_spoiled_block_bit_or_texel_in_a_whole_run_is_caught(_: &Rig) {
    for fault in ["noise", "sealed-noise", "one-bit", "texel"] {
        // In the first tile, and in a later one.
        run_child("once", &format!("{fault}:1:1"));
        run_child("once", &format!("{fault}:3:1"));
    }
}

fn spoiled_once() {
    let slopes =
        |x: u32, y: u32| [x / 3, y / 2, (x + y) % 32, 255 - x % 7].map(|it| it as u8).into();
    let source = Texture::try_from(dxtc::image::RgbaImage::from_fn(301, 190, slopes)).unwrap();
    let fast = |format| Options::new(format).quality(Quality::Fast);
    for options in [FAST, fast(Format::Bc6h), fast(Format::Bc7), fast(Format::Bc4).rdo(50)] {
        let (codec, options) = (Codec::gpu().unwrap().with_cpu_fallback(), options.into());
        let expected = Codec::cpu().encode_texture(&source, &options).unwrap();
        for _ in 0..3 {
            assert!(codec.encode_texture(&source, &options).unwrap() == expected);
        }
        assert_is_injected(codec.gpu_failure().expect("the fault was missed"));
    }
}

fn a_batch_makes_again_what_a_faulty_gpu_made_earlier(_: &Rig) {
    run_child("batch", "noise:3:1");
}

/// A small texture, which counts how often it is stored.
struct Counted {
    options: TextureOptions,
    stored: usize,
}

impl BatchJob for Counted {
    type Error = Error;

    fn texels(&self) -> u64 {
        64 * 64
    }
    fn options(&self) -> &TextureOptions {
        &self.options
    }
    fn load(&mut self) -> dxtc::Result<Texture> {
        varied(64, 64, 7).try_into()
    }
    fn store(&mut self, _: Texture) -> dxtc::Result<()> {
        self.stored += 1;
        Ok(())
    }
}

fn in_a_batch() {
    // Their options differ, so each has a submission of its own.
    let options = |levels| TextureOptions::new(FAST).mips(Mips::Count(levels));
    let mut jobs = [1, 2, 3, 4].map(|levels| Counted { options: options(levels), stored: 0 });
    let (codec, ended) = (Codec::gpu().unwrap().with_cpu_fallback(), Mutex::new(Vec::new()));
    let report = codec.encode_batch(&mut jobs, &BatchOptions::new().jobs(1), |progress| {
        ended.lock().unwrap().push(progress.index);
    });
    assert_eq!((report.encoded, report.failed.len()), (4, 0));
    let stored: Vec<_> = ended.into_inner().unwrap().iter().map(|&it| jobs[it].stored).collect();
    assert_eq!(stored, [2, 2, 1, 1]);
}

fn the_full_check_finds_one_wrong_bit(_: &Rig) {
    run_child("full", "one-bit:1");
}

fn fully_checked() {
    let codec = Codec::gpu().unwrap().with_full_check();
    assert_is_injected(&codec.encode(view(&varied(512, 512, 4)), &FAST).unwrap_err());
}

fn a_failed_known_answer_test_records_nothing(_: &Rig) {
    run_child("record", "wrong");
}

fn recorded() {
    let rig = Rig::new().unwrap();
    let (texels, blocks) = (rig.storage(&varied(8, 8, 5)), rig.storage(&[7; 64]));
    let texels = GpuTexels::buffer(texels.slice(..), 8, 8, 32);
    assert_is_injected(
        &rig.run(|encoder| rig.codec.record_encode(encoder, texels, &blocks, &FAST)).unwrap_err(),
    );
    assert_eq!(rig.read_buffer(&blocks), [7; 64]);
}
