//! `dxtc adapters`: the GPUs that can run the shaders, best first.

use serde_json::json;

use crate::console;
use crate::failure::Result;

#[derive(clap::Args)]
pub struct Args {
    /// Print a line of JSON for each adapter
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let adapters = dxtc::Codec::adapters();
    for dxtc::AdapterInfo { name, api, kind, driver, .. } in &adapters {
        console::print(if args.json {
            let fields = [("name", &**name), ("api", api), ("kind", kind), ("driver", driver)];
            console::json_line(&fields.map(|(key, text)| (key, json!(text))))
        } else {
            format!("{api:<7} {kind:<11} {name}; {driver}")
        });
    }
    if !cfg!(feature = "gpu") {
        console::note("This build lacks the `gpu` feature: all work runs on the CPU.");
    } else if adapters.is_empty() {
        console::note("No GPU adapter was found: `--backend auto` works on the CPU.");
    } else if !args.json && adapters.iter().all(dxtc::AdapterInfo::is_software) {
        console::note("`--backend auto` passes over software adapters, and works on the CPU.");
    }
    Ok(())
}
