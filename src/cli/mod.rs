//! The `dxtc` command. It parses flags and prints results, and leaves the work to the library's
//! public API. Each subcommand has a module of its own.

mod adapters;
mod blend;
mod compare;
mod completions;
mod console;
mod decode;
mod encode;
mod failure;
mod flags;
mod folders;
mod info;
mod texconv;
mod values;
mod wildcards;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
pub use encode::json::line as json_line;

/// Compresses textures to BC1-BC7 (DXT1-5), ASTC and UASTC, with the same bytes on GPU and CPU
#[derive(Parser)]
#[command(name = "dxtc", version, max_term_width = 100, args_override_self = true)]
#[command(after_help = "Exits with 0 on success, 1 when a file failed, and 2 for wrong usage.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compress images, glTF models or whole folders, for an engine or in a format of your choice
    Encode(Box<encode::Args>),
    /// Write textures, or whole folders of them, as PNG or OpenEXR
    Decode(decode::Args),
    /// Print the format, size and shape of files, or of all in a folder
    Info(info::Args),
    /// Measure the error of an image, a texture or a whole folder against its source
    Compare(compare::Args),
    /// Draw a texture over a background with Direct3D 9's blend factors
    Blend(blend::Args),
    /// List the GPU adapters that can run the shaders, or test them
    Adapters(adapters::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

/// Runs a command line, whose first word is the program. It may end the process itself.
pub fn run(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let done = |result: failure::Result<()>| result.map(|()| ExitCode::SUCCESS);
    let words = Vec::from_iter(words);
    if let Some(advice) = texconv::advice(&words, &Cli::command()) {
        console::note(format_args!("error: {advice}"));
        return ExitCode::from(2);
    }
    let result = match Cli::parse_from(words).command {
        Command::Encode(args) => encode::run(*args),
        Command::Decode(args) => decode::run(args),
        Command::Info(args) => info::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Blend(args) => done(blend::run(&args)),
        Command::Adapters(args) => Ok(adapters::run(&args)),
        Command::Completions(args) => done(completions::run(&args, Cli::command())),
    };
    let code = match (result, console::lost_output()) {
        (Ok(code), None) => code,
        (Ok(_), Some(error)) => {
            console::note(format_args!("error: cannot write to standard output: {error}"));
            ExitCode::FAILURE
        }
        (Err(failure), _) => {
            console::note(format_args!("error: {failure}"));
            failure.exit_code()
        }
    };
    #[cfg(all(unix, feature = "gpu"))]
    exit_at_once(code);
    code
}

/// Ends the process without its exit handlers, which would wait for a GPU that is still being
/// opened. Every file is closed by now.
#[cfg(all(unix, feature = "gpu"))]
fn exit_at_once(code: ExitCode) {
    if let Some(number) = (0..=2).find(|&number| ExitCode::from(number) == code) {
        _ = std::io::Write::flush(&mut std::io::stdout());
        signal_hook::low_level::exit(number.into());
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_manual_names_every_flag() {
        let manual = include_str!("../../docs/cli.md");
        let command = super::Cli::command();
        for flag in command.get_subcommands().flat_map(clap::Command::get_arguments) {
            let flag = flag.get_long().unwrap_or_default();
            assert!(manual.contains(&format!("--{flag}")), "docs/cli.md lacks --{flag}");
        }
        command.debug_assert();
    }
}
