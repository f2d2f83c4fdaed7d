//! `dxtc adapters`: the GPUs that can run the shaders, best first, and a test of each.

use std::process::ExitCode;

use dxtc::{AdapterInfo, PipelineTest};
use serde_json::{Value, json};

use super::console::{self, counted};

#[derive(clap::Args)]
pub struct Args {
    /// Run every pipeline on every adapter, and print its agreement with the CPU and its speed
    #[arg(long)]
    test: bool,
    /// Print a line of JSON for each adapter, or with --test for each pipeline on each
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> ExitCode {
    let adapters = dxtc::Codec::adapters();
    if args.test && !args.json {
        let (os, arch) = (std::env::consts::OS, std::env::consts::ARCH);
        console::print(format_args!("dxtc {} on {os}, {arch}", env!("CARGO_PKG_VERSION")));
    }
    let mut failed = 0;
    for adapter @ AdapterInfo { name, api, kind, driver, .. } in &adapters {
        let gap = if args.test { "\n" } else { "" };
        if !args.json {
            console::print(format_args!("{gap}{api:<7} {kind:<11} {name}; {driver}"));
        } else if !args.test {
            console::print(console::json_line(&fields(adapter)));
        }
        if args.test {
            failed += test(adapter, args.json);
        }
    }
    if !cfg!(feature = "gpu") {
        console::note("This build lacks the `gpu` feature: all work runs on the CPU.");
    } else if adapters.is_empty() {
        console::note("No GPU adapter was found: `--backend auto` works on the CPU.");
    } else if !args.json && adapters.iter().all(AdapterInfo::is_software) {
        console::note("`--backend auto` passes over software adapters, and works on the CPU.");
    }
    if failed > 0 {
        console::note(format_args!("error: {} failed", counted(failed, "test")));
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn fields(AdapterInfo { name, api, kind, driver, .. }: &AdapterInfo) -> Vec<(&'static str, Value)> {
    vec![
        ("name", json!(name)),
        ("api", json!(api)),
        ("kind", json!(kind)),
        ("driver", json!(driver)),
    ]
}

/// Prints the tests of one adapter, and returns how many failed.
fn test(adapter: &AdapterInfo, as_json: bool) -> usize {
    let print_json = |test: Option<&PipelineTest>, error: Option<&dxtc::Error>| {
        let mut fields = fields(adapter);
        fields.extend([
            ("pipeline", json!(test.map(|it| &it.name))),
            ("agrees", json!(error.is_none())),
            ("error", json!(error.map(ToString::to_string))),
            ("first_use_seconds", json!(test.map(|it| it.first_use.as_secs_f64()))),
            ("gpu_mpx_per_second", json!(test.and_then(|it| it.gpu_speed))),
            ("kernel_mpx_per_second", json!(test.and_then(|it| it.kernel_speed))),
            ("host_mpx_per_second", json!(test.and_then(|it| it.host_speed))),
            ("cpu_mpx_per_second", json!(test.and_then(|it| it.cpu_speed))),
        ]);
        console::print(console::json_line(&fields));
    };
    let print_row = |[name, first_use, gpu, kernels, host, cpu, bytes]: [&str; 7]| {
        let speeds = format!("{gpu:>10} {kernels:>8} {host:>8} {cpu:>12}");
        console::print(format_args!("  {name:<43} {first_use:>9} {speeds}  {bytes}"));
    };
    if !as_json {
        print_row([
            "Pipeline, with speeds in Mpx/s",
            "First use",
            "Whole call",
            "Kernels",
            "Host",
            "1 CPU thread",
            "Bytes",
        ]);
    }
    let mut failed = 0;
    let opened = adapter.test(|test| {
        failed += usize::from(test.error.is_some());
        if as_json {
            return print_json(Some(&test), test.error.as_ref());
        }
        let [gpu, kernels, host, cpu] =
            [test.gpu_speed, test.kernel_speed, test.host_speed, test.cpu_speed]
                .map(|speed| speed.map_or("-".into(), |it| format!("{it:.1}")));
        let verdict = test.error.map_or("agree".into(), |error| format!("FAILED: {error}"));
        print_row([
            &test.name,
            &format!("{:.2} s", test.first_use.as_secs_f64()),
            &gpu,
            &kernels,
            &host,
            &cpu,
            &verdict,
        ]);
    });
    match &opened {
        Err(error) if as_json => print_json(None, Some(error)),
        Err(error) => console::print(format_args!("  FAILED: {error}")),
        Ok(()) => {}
    }
    failed + usize::from(opened.is_err())
}
