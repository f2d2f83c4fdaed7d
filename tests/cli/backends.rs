//! Where the command works, and what becomes of a broken driver. src/gpu/verify/inject.rs makes
//! the faults.

use crate::support::*;

/// The tests that compile every shader take turns, so that the second finds the driver's cache full.
static ALL_SHADERS: std::sync::Mutex<()> = std::sync::Mutex::new(());

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_writes_the_same_tree_as_the_cpu() {
    let sandbox = Sandbox::with(&["in/a.png", "in/b.png", "in/c.png"]);
    sandbox.save("in/large.png", &picture(300, 260, 3));
    for backend in ["cpu", "gpu"] {
        let lines =
            sandbox.ok(&format!("encode in -o {backend} --backend {backend} --json")).json();
        assert_eq!(lines.iter().filter(|line| line["backend"] == backend).count(), 4);
    }
    assert!(sandbox.outputs("gpu") == sandbox.outputs("cpu"));
    sandbox.ok("encode in -o both --backend both");
    assert!(sandbox.outputs("both") == sandbox.outputs("cpu"));
    let words = ["with the GPU)", "blocks on the CPU: 0;", "the backend is `gpu`, on "];
    sandbox.ok("encode in -o checked --backend gpu --full-check --verbose").says(&words);
    assert!(sandbox.outputs("checked") == sandbox.outputs("cpu"));
    assert!(sandbox.ok("adapters --json").json()[0]["name"].is_string());
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_writes_and_reads_bc7_as_the_cpu_does() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &picture(70, 50, 3));
    for backend in ["cpu", "gpu"] {
        let flags = format!("--backend {backend} -o {backend}/");
        let lines = sandbox.ok(&format!("encode a.png -f auto-bc7 -q fast --json {flags}")).json();
        assert_eq!([&lines[0]["format"], &lines[0]["backend"]], ["bc7", backend]);
        sandbox.ok(&format!("decode cpu/a.dds {flags}"));
    }
    assert_eq!(sandbox.outputs("gpu").len(), 2);
    assert!(sandbox.outputs("gpu") == sandbox.outputs("cpu"));
}

#[test]
fn verbose_says_why_a_short_run_opens_no_gpu() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &picture(64, 64, 1));
    let words = ["on the CPU)", "blocks on the CPU: 343; on the GPU: 0;", "no GPU was opened"];
    sandbox.ok("encode a.png --verbose").says(&words);
}

#[test]
#[cfg(debug_assertions)]
#[ignore = "needs a GPU adapter"]
fn a_broken_driver_fails_the_backend_gpu_and_nothing_is_written() {
    let sandbox = Sandbox::with(&["in/a.png", "in/b.png"]);
    let adapter = sandbox.ok("adapters --json").json().remove(0);
    let names = ["name", "driver"].map(|key| adapter[key].as_str().unwrap());
    sandbox.write("old.dds", "old");
    for (fault, words) in [
        ("unwritten", "known-answer"),
        ("wrong:1", "wrong results"),
        ("lost:1", "lost"),
        ("hang:1", "timed out"),
    ] {
        for arguments in ["in -o out", "in/a.png -o old.dds"] {
            let mut command = sandbox.command(&format!("encode {arguments} -q fast --backend gpu"));
            Ran::of(command.env("DXTC_INJECT", fault))
                .exits(1)
                .says(&["a.png", words])
                .says(&names);
        }
    }
    assert_eq!(sandbox.read("old.dds"), b"old");
    assert_eq!(sandbox.files(".").len(), 3, "{:?}", sandbox.files("."));
}

#[test]
#[cfg(debug_assertions)]
#[ignore = "needs a GPU adapter"]
fn what_a_gpu_made_before_it_was_caught_is_made_again() {
    let sandbox = Sandbox::new();
    // Their settings differ, so each has a submission of its own.
    for levels in 1..4 {
        sandbox.save(format!("in/{levels}/a.png"), &picture(32, 32, levels));
        sandbox.write(&format!("in/{levels}/dxtc.toml"), format!("mips = {levels}"));
    }
    let mut command = sandbox.command("encode in -o out -q fast --backend gpu -j 1");
    Ran::of(command.env("DXTC_INJECT", "noise:3:1")).exits(1).says(&["wrong results"]);
    // Each of the first two was written, marked as out of date, and written again.
    let state = String::from_utf8(sandbox.read("out/.dxtc-state")).unwrap();
    assert_eq!(state.matches("a.dds").count(), 2 * 3, "{state}");
    let lines = sandbox.ok("encode in -o out -q fast --backend cpu --json").json();
    assert_eq!(lines.iter().filter(|line| line["status"] == "unchanged").count(), 2);
    sandbox.ok("encode in -o cpu -q fast --backend cpu");
    assert!(sandbox.outputs("out") == sandbox.outputs("cpu"));
}

#[test]
#[cfg(debug_assertions)]
#[ignore = "needs a GPU adapter"]
fn a_shared_run_warns_once_of_a_broken_driver_and_ends_well() {
    let sandbox = Sandbox::new();
    sandbox.save("in/0.png", &picture(1024, 1024, 1));
    sandbox.ok("encode in -o cpu -q fast --backend cpu");
    for fault in ["unwritten", "lost"] {
        // The run never waits for the device, so it is made longer until it meets the fault.
        let ran = (1..10).find_map(|doubling| {
            for copy in 1..1 << doubling {
                _ = std::fs::hard_link(
                    sandbox.path("in/0.png"),
                    sandbox.path(format!("in/{copy}.png")),
                );
            }
            let mut command =
                sandbox.command("encode in -o both -q fast --backend both --force -j 1");
            let ran = Ran::of(command.env("DXTC_INJECT", fault)).exits(0);
            ran.stderr.contains("warning").then_some(ran)
        });
        let ran = ran.expect("no run met the fault").says(&["going on with the CPU"]);
        assert_eq!(ran.stderr.matches("warning").count(), 1, "{}", ran.stderr);
        let expected = sandbox.read("cpu/0.dds");
        assert!(sandbox.outputs("both").values().all(|bytes| *bytes == expected));
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn every_pipeline_agrees_in_the_test_of_the_adapters() {
    let _turn = ALL_SHADERS.lock();
    let lines = Sandbox::new().ok("adapters --test --json").json();
    for name in ["encode dxt1 fast", "encode bc5 best", "decode dxt3", "blend", "mips lanczos"] {
        let line = lines.iter().find(|line| line["pipeline"] == name).expect(name);
        let is_timed = |key| line[key].as_f64().is_some_and(|it| it > 0.0);
        assert!(is_timed("gpu_mpx_per_second") && is_timed("cpu_mpx_per_second"), "{line}");
    }
    let encodes =
        lines.iter().filter(|it| it["pipeline"] == "encode bc7 fast" && it["api"] == "vulkan");
    for line in encodes {
        assert!(line["kernel_mpx_per_second"].is_f64() && line["host_mpx_per_second"].is_f64());
    }
    assert!(lines.iter().all(|line| line["agrees"] == true && line["error"].is_null()));
}

#[test]
#[cfg(debug_assertions)]
#[ignore = "needs a GPU adapter"]
fn the_test_of_the_adapters_fails_on_one_wrong_bit() {
    let _turn = ALL_SHADERS.lock();
    let sandbox = Sandbox::new();
    let ran = Ran::of(sandbox.command("adapters --test").env("DXTC_INJECT", "one-bit")).exits(1);
    assert!(
        ran.stdout.contains("FAILED: the GPU gave wrong results") && !ran.stdout.contains(" agree")
    );
}
