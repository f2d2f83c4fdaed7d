//! The line that `--json` prints for a file. Other programs read its keys, so they stay.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::report::Outcome;
use crate::console;

pub struct Line<'a> {
    pub input: &'a Path,
    /// The sources of a cube, an array or a volume.
    pub parts: Option<&'a [PathBuf]>,
    pub input_bytes: Option<u64>,
    pub output: Option<&'a Path>,
    pub outcome: Outcome<'a>,
}

impl Line<'_> {
    pub fn render(self, dry_run: bool) -> String {
        let Self { input, parts, input_bytes, output, outcome } = self;
        let (status, made, backend, error) = match outcome {
            Outcome::Encoded(made, len, on) => {
                ("encoded", Some((made, len)), Some(on.name()), None)
            }
            Outcome::Unchanged(made, len) => ("unchanged", Some((made, len)), None, None),
            Outcome::Failed(failure) => ("failed", None, None, Some(failure.naming(input))),
            Outcome::WouldEncode => ("encoded", None, None, None),
        };
        let (contents, output_bytes) = made.unzip();
        let text = |path: &Path| json!(path.to_string_lossy());
        let mut fields = vec![
            ("input", text(input)),
            ("output", output.map_or(Value::Null, text)),
            ("status", json!(status)),
            ("format", json!(contents.map(|it| it.format.name()))),
            ("width", json!(contents.map(|it| it.width))),
            ("height", json!(contents.map(|it| it.height))),
            ("levels", json!(contents.map(|it| it.levels))),
            ("input_bytes", json!(input_bytes)),
            ("output_bytes", json!(output_bytes)),
            ("backend", json!(backend)),
            ("error", json!(error)),
        ];
        fields.extend(parts.map(|parts| ("inputs", parts.iter().map(|it| text(it)).collect())));
        fields.extend(dry_run.then_some(("dry_run", json!(true))));
        console::json_line(&fields)
    }
}
