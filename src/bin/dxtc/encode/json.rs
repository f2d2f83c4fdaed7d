//! The line that `--json` prints for a file. Other programs read its keys, so they must not change.

use std::path::Path;

use dxtc::Backend;
use dxtc::pipeline::Record;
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
    fields.extend(record.inputs().map(|all| ("inputs", all.iter().map(|it| text(it)).collect())));
    fields.extend(dry_run.then_some(("dry_run", json!(true))));
    console::json_line(&fields)
}
