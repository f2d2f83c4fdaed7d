//! `dxtc info`: what a file's header says.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use dxtc::pipeline::Warning;
use dxtc::{ColorSpace, Texture};
use serde_json::{Value, json};

use super::failure::{Failure, Result};
use super::folders::Failures;
use super::{console, wildcards};

#[derive(clap::Args)]
pub struct Args {
    /// DDS, KTX2 or .astc files, source images, or folders to walk
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
}

type Fields = Vec<(&'static str, Value)>;

pub fn run(args: &Args) -> Result<ExitCode> {
    let (inputs, failures, mut files) =
        (wildcards::expand(&args.inputs)?, Failures::default(), Vec::new());
    for input in &inputs {
        match input.is_dir() {
            true => files.extend(failures.list(input).iter().map(|file| input.join(file))),
            false => files.push(input.clone()),
        }
    }
    let is_one_file = matches!(&inputs[..], [one] if !one.is_dir());
    for file in files {
        match describe(&file) {
            Ok(fields) if args.json => console::print(console::json_line(&fields)),
            Ok(fields) if is_one_file => {
                for (key, value) in fields {
                    console::print(format_args!("{:<12} {}", key.replace('_', " "), text(&value)));
                }
            }
            Ok(fields) => print_row(&fields),
            Err(failure) => failures.report(failure),
        }
    }
    Ok(failures.exit_code())
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => "untagged".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn print_row(fields: &Fields) {
    let get =
        |key| fields.iter().find(|field| field.0 == key).map_or(String::new(), |it| text(&it.1));
    let images = ["depth", "layers", "faces"].map(get).into_iter().filter(|count| count != "1");
    let size = ["width", "height"].map(get).into_iter().chain(images).collect::<Vec<_>>().join("x");
    let [format, levels, space, alpha, file] =
        ["format", "levels", "color_space", "alpha", "file"].map(get);
    let noun = if levels == "1" { "level" } else { "levels" };
    console::print(format_args!(
        "{format:<10} {size:>11} {levels:>3} {noun:<6}  {space:<8}  {alpha:<13}  {file}"
    ));
}

fn describe(file: &Path) -> Result<Fields> {
    let Some(info) = Texture::probe(file)? else {
        // Opening the file gives a more exact error, such as the name of an unsupported format.
        let cause = file.is_file().then(|| Texture::open(file).err()).flatten();
        return Err(cause.map_or_else(|| Failure::at(file, "not an image file"), Failure::from));
    };
    let bytes = file.metadata().map_err(|error| Failure::at(file, error))?.len();
    let shape = info.shape;
    Warning::for_missing_levels(file, info.missing_levels).inspect(|it| console::warn(it));
    let mut fields = vec![
        ("file", json!(file.to_string_lossy())),
        ("container", json!(info.kind.to_lowercase())),
        ("format", json!(info.format_name())),
        ("texel_type", json!(info.texel_type.name())),
        ("width", json!(shape.width)),
        ("height", json!(shape.height)),
        ("depth", json!(shape.depth)),
        ("layers", json!(shape.layers)),
        ("faces", json!(shape.faces)),
        ("levels", json!(shape.levels)),
        ("color_space", json!(info.color_space.map(ColorSpace::name))),
        ("alpha", json!(info.alpha_mode.name())),
        ("dx10", json!(info.dx10)),
        ("zstd", json!(info.zstd)),
        ("bytes", json!(bytes)),
    ];
    fields.extend((info.is_array && shape.layers == 1).then_some(("array", json!(true))));
    fields.extend(info.orientation().map(|letters| ("orientation", json!(letters))));
    fields.extend(info.swizzle.map(|swizzle| ("swizzle", json!(swizzle.to_string()))));
    Ok(fields)
}
