//! The line that `--json` prints for a file. Other programs read its keys, so they must not change.

use std::path::Path;

use dxtc::Backend;
use dxtc::pipeline::{Clipping, Record};
use serde_json::{Value, json};

use crate::{console, failure};

pub fn line(record: &Record<'_>, dry_run: bool) -> String {
    let text = |path: &Path| json!(path.to_string_lossy());
    let mut fields = vec![
        ("input", text(&record.input())),
        ("output", record.output().as_deref().map_or(Value::Null, text)),
        ("status", json!(record.status().name())),
        ("format", json!(record.format_name())),
        ("width", json!(record.width())),
        ("height", json!(record.height())),
        ("levels", json!(record.levels())),
        ("input_bytes", json!(record.input_bytes())),
        ("output_bytes", json!(record.output_bytes())),
        ("backend", json!(record.backend().map(Backend::name))),
        ("error", json!(record.error().map(failure::describe))),
    ];
    fields.extend(record.packed_bytes().map(|bytes| ("packed_bytes", json!(bytes))));
    fields.extend(record.clipping().map(|clipping| ("clipped", clipped(&clipping))));
    fields.extend(record.inputs().map(|all| ("inputs", all.iter().map(|it| text(it)).collect())));
    fields.extend(dry_run.then_some(("dry_run", json!(true))));
    console::json_line(&fields)
}

fn clipped(clipping: &Clipping) -> Value {
    json!({
        "texels": clipping.texels(),
        "share": clipping.share(),
        "min": clipping.least(),
        "max": clipping.greatest(),
        "advice": clipping_advice(clipping),
    })
}

/// What to do about clipped values, for this line and for the warning.
pub fn clipping_advice(clipping: &Clipping) -> &'static str {
    match (clipping.least(), clipping.greatest()) {
        (-1.01.., ..1.01) => {
            "-f bc4s, bc5s or bc6hs keeps them, and --normal-map maps vectors to 0 to 1"
        }
        (least, greatest) if -least > greatest / 16.0 => "-f bc6hs keeps them",
        _ => "-f bc6h keeps them",
    }
}
