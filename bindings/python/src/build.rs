//! A build that runs on a runner's threads, while Python polls for its events.

use std::ffi::OsString;
use std::path::{Path, PathBuf, is_separator};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use dxtc::pipeline::{Event, ModelKind, Record};
use dxtc::{BatchOptions, CancelToken, Container, Limits};
use pyo3::prelude::*;

use crate::errors::Result;
use crate::runner::Runner;
use crate::settings::{self, Texts};

/// How long Python waits before it looks for Ctrl-C again.
const POLL: Duration = Duration::from_millis(50);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Request {
    inputs: Vec<PathBuf>,
    output: Option<PathBuf>,
    settings: Texts,
    config: Option<PathBuf>,
    no_config: bool,
    force: bool,
    overwrite: bool,
    prune: bool,
    dry_run: bool,
    shard: (u32, u32),
    memory: Option<u64>,
    max_texels: u64,
}

fn names_a_file(path: &Path) -> bool {
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(is_separator);
    !is_folder && (Container::from_path(path).is_some() || ModelKind::from_path(path).is_some())
}

#[derive(IntoPyObject)]
enum Message {
    Warning(String),
    /// The line of `--json`, and then the input, the output and all inputs again. JSON cannot hold
    /// a path that is not Unicode.
    Record(String, OsString, Option<OsString>, Option<Vec<OsString>>),
}

impl Message {
    fn of(record: &Record<'_>, dry_run: bool) -> Self {
        let inputs = record.inputs().map(|all| all.iter().map(Into::into).collect());
        let (input, output) = (record.input().into(), record.output().map(Into::into));
        Self::Record(dxtc::cli::json_line(record, dry_run), input, output, inputs)
    }
}

#[pyclass(frozen, weakref, module = "dxtc._native")]
pub struct Build {
    build: dxtc::pipeline::Build,
    dry_run: bool,
    cancel: CancelToken,
    running: OnceLock<Running>,
}

struct Running {
    runner: Py<Runner>,
    messages: Mutex<Receiver<Result<Message>>>,
}

#[pymethods]
impl Build {
    #[new]
    fn new(request: Request) -> Result<Self> {
        let (cancel, dry_run) = (CancelToken::new(), request.dry_run);
        let mut batch = BatchOptions::new().cancel_token(&cancel);
        if let Some(mebibytes) = request.memory {
            batch = batch.memory_budget(mebibytes.saturating_mul(1 << 20));
        }
        let mut build = dxtc::pipeline::Build::new(request.inputs)
            .settings(settings::parse(&request.settings)?)
            .force(request.force)
            .overwrite(request.overwrite)
            .prune(request.prune)
            .dry_run(dry_run)
            .shard(request.shard.0, request.shard.1)
            .limits(Limits::new().max_texels(request.max_texels))
            .batch_options(batch);
        build = match request.output {
            Some(file) if names_a_file(&file) => build.output_file(file),
            Some(folder) => build.output_folder(folder),
            None => build,
        };
        build = match request.config {
            Some(file) => build.rules_file(file),
            None if request.no_config => build.no_rules(),
            None => build,
        };
        Ok(Self { build, dry_run, cancel, running: OnceLock::new() })
    }

    fn start(&self, runner: Py<Runner>, backend: &str, full_check: bool) -> Result<()> {
        let build = self.build.clone().backend(backend.parse()?).full_check(full_check);
        let ((sender, messages), dry_run) = (channel(), self.dry_run);
        let errors = sender.clone();
        let forward = move |event: Event<'_>| match event {
            Event::Warning(warning) => _ = sender.send(Ok(Message::Warning(warning.to_string()))),
            Event::File(record) => _ = sender.send(Ok(Message::of(record, dry_run))),
            _ => {}
        };
        runner.get().spawn(
            move || Ok(build.run(forward).map(drop)?),
            move |result| _ = result.map_err(|exception| errors.send(Err(exception))),
        );
        _ = self.running.set(Running { runner, messages: messages.into() });
        Ok(())
    }

    /// Waits for the next warning or record, or for a signal that raises. Returns `None` if the
    /// build is not running in this process.
    fn next(&self, py: Python<'_>) -> Result<Option<Message>> {
        let running = self.running.get().filter(|it| !it.runner.get().is_inherited());
        let Some(Running { messages, .. }) = running else { return Ok(None) };
        let receive = || messages.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL);
        loop {
            match py.detach(receive) {
                Ok(message) => return message.map(Some),
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
            }
        }
    }

    /// Lets the files in work finish, and starts no other.
    fn cancel(&self) {
        self.cancel.cancel();
    }
}
