//! A small preprocessor that builds a complete shader from the files in `shaders/`.
//!
//! WGSL has no imports, so each file says what it needs with these directives:
//!
//! | Directive | Meaning |
//! |---|---|
//! | `#import dxt/ramp/fit` | Includes that file, once for the whole shader. |
//! | `#import {NAME}` | Includes the file that the host names. |
//! | `#const NAME: type` | Declares a constant whose value the host gives. |
//! | `#if NAME`, `#else`, `#endif` | Keeps lines if the host's switch is on. These do not nest. |

use std::collections::HashMap;
use std::fmt::{Display, Write};

macro_rules! shader_files {
    ($($folder:literal: $($name:literal)+;)+) => {&[$($((
        concat!($folder, $name),
        include_str!(concat!("../../../shaders/", $folder, $name, ".wgsl")),
    ),)+)+]};
}

/// The name and the text of every shader file.
pub(super) const FILES: &[(&str, &str)] = shader_files! {
    "": "blend" "exact" "halves" "plane" "seal" "short_float" "tables" "texels";
    "astc/": "bytes";
    "astc/decode/": "band" "bits" "block" "endpoints" "header" "sequence";
    "astc/encode/": "arithmetic" "block" "codings" "endpoints" "fit" "gather" "ideal" "jobs" "line"
        "lookup" "losses" "measure" "pack" "propose" "regress" "scratch" "split" "survey" "team"
        "weights";
    "bc6h/": "candidate" "decode" "decode_band" "encode" "endpoints" "indices" "line" "load" "pack"
        "rank" "subset";
    "bc7/": "decode" "decode_band" "decode_indices" "elect" "jobs" "mode" "modes" "nudge" "pack"
        "partitions" "rules" "scratch" "solid" "split" "survey";
    "dxt/": "alpha4" "decode" "encode";
    "dxt/color/": "fit" "indices" "refit" "search" "solid" "weights";
    "dxt/ramp/": "fit" "indices" "optimal" "search" "signed" "unrounded" "widest";
    "io/": "block" "buffer" "decoder" "image" "image_by_texel" "strip" "strip_by_texel" "texture" "tile";
    "lines/": "axis" "ends" "fit" "indices" "line" "metric" "partitions" "polish" "regress" "starts"
        "summary";
    "mips/": "curve" "float" "mix" "separable" "space";
    "rdo/": "alpha4" "bc7" "bits" "scratch" "color" "encoded" "fields" "hints" "line" "moves" "polish"
        "ramp" "refit" "reindex" "repeats" "screen" "select" "store" "survey" "target" "uastc";
    "rdo/astc/": "pack" "reindex" "scratch" "screen" "select" "store" "survey" "target";
    "uastc/": "band" "decode" "fields" "modes" "pack" "rules" "unpack";
    "uastc/encode/": "jobs" "keys" "mode" "nudge" "split" "store" "survey";
    "uastc/hints/": "block" "eac" "etc" "solid" "steps";
};

/// The host's values for the constants, switches and imports that shader files leave open.
#[derive(Clone, Default)]
pub(super) struct Definitions(HashMap<&'static str, String>);

impl Definitions {
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.0.insert(name, value.to_string());
        self
    }

    fn get(&self, name: &str) -> &str {
        self.0.get(name).unwrap_or_else(|| panic!("a shader needs {name}, which is not defined"))
    }
}

/// A WGSL vector with elements of this type.
pub(super) fn vector<const N: usize>(element: &str, values: [impl Display; N]) -> String {
    format!("vec{N}<{element}>({})", values.map(|value| value.to_string()).join(", "))
}

/// Returns the WGSL of the file `entry` with everything that it imports.
///
/// # Panics
/// If a file or a definition is missing. No input can cause that, and a test builds every kernel.
pub(super) fn compose(entry: &str, definitions: &Definitions) -> String {
    let mut wgsl = String::new();
    let (mut names, mut done) = (vec![entry], 0);
    while let Some(&name) = names.get(done) {
        let file = FILES.iter().find(|file| file.0 == name);
        let mut is_kept = true;
        for line in file.unwrap_or_else(|| panic!("there is no shader file {name}")).1.lines() {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("#if", switch) => is_kept = definitions.get(switch) == "true",
                ("#else", _) => is_kept = !is_kept,
                ("#endif", _) => is_kept = true,
                _ if !is_kept => {}
                ("#import", import) => {
                    let open = import.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
                    let import = open.map_or(import, |open| definitions.get(open));
                    if !names.contains(&import) {
                        names.push(import);
                    }
                }
                ("#const", declaration) => {
                    let value = definitions.get(declaration.split(':').next().unwrap_or_default());
                    _ = writeln!(wgsl, "const {declaration} = {value};");
                }
                _ => _ = writeln!(wgsl, "{line}"),
            }
        }
        done += 1;
    }
    wgsl
}
