//! The line that `--json` prints for a file. Other programs read its keys, so they must not change.

use std::path::Path;

use dxtc::pipeline::{Clipping, Record, RuleInfo, Warning};
use dxtc::{Backend, Role};
use serde_json::{Value, json};

use super::advice::{clipping_advice, with_advice};
use crate::cli::{console, failure};

/// The JSON object that `dxtc encode --json` prints for a file, on one line.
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
        ("role", json!(record.role().map(Role::name))),
    ];
    fields.extend(record.packed_bytes().map(|bytes| ("packed_bytes", json!(bytes))));
    fields.extend(record.rdo().map(|strength| ("rdo", json!(strength))));
    fields.extend(
        record.clipping().map(|clipping| {
            ("clipped", clipped(&clipping, record.format_name().unwrap_or_default()))
        }),
    );
    let count = |(role, count): (Role, usize)| (role.name(), json!(count));
    fields.extend(record.images().map(|all| ("images", all.into_iter().map(count).collect())));
    fields.extend(record.inputs().map(|all| ("inputs", all.iter().map(|it| text(it)).collect())));
    let warning = |it: &Warning| json!({ "kind": it.kind(), "message": with_advice(it) });
    let warnings = Some(record.warnings()).filter(|all| !all.is_empty());
    fields.extend(warnings.map(|all| ("warnings", all.iter().map(warning).collect())));
    if dry_run {
        let rule =
            |it: &RuleInfo| json!({ "file": text(&it.file), "line": it.line, "glob": it.globs });
        fields.extend([
            ("dry_run", json!(true)),
            ("rules", record.rules().iter().map(rule).collect()),
            ("settings", json!(record.settings())),
        ]);
    }
    console::json_line(&fields)
}

fn clipped(clipping: &Clipping, format: &str) -> Value {
    json!({
        "texels": clipping.texels(),
        "share": clipping.share(),
        "min": clipping.least(),
        "max": clipping.greatest(),
        "advice": clipping_advice(clipping, format),
    })
}
