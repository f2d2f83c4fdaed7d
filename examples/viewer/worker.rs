//! The thread that reads, encodes and saves, so that the window never waits.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use dxtc::{Codec, Container, Decoding};
use eframe::egui;

use crate::document::{Encoded, Pair, Source};
use crate::settings::Settings;
use crate::{Result, light};

/// How often an idle worker looks whether the open file has changed.
const WATCH: Duration = Duration::from_millis(400);

pub enum Job {
    /// `None` is the sample.
    Open(Option<PathBuf>),
    Show(Arc<Source>, Wish),
    /// Writes what the last `Show` encoded.
    Save(PathBuf),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Wish {
    pub settings: Settings,
    pub level: u32,
    pub image: u32,
    /// The adapter will not sample the blocks, so texels are wanted.
    pub decode: bool,
}

/// The stored values of blocks, and what decoded them.
pub struct Decoded {
    /// RGBA8, or half floats for BC6H.
    pub texels: Vec<u8>,
    pub by: &'static str,
}

pub enum Reply {
    Opened(Source),
    Reloaded(Source),
    Shown(Box<Pair>, Option<Decoded>),
    Saved(PathBuf),
    Failed(String),
}

pub struct Worker {
    jobs: Sender<Job>,
    /// Each with the number of jobs that it ends.
    replies: Receiver<(usize, Reply)>,
    pending: usize,
}

impl Worker {
    pub fn spawn(ctx: egui::Context) -> Self {
        let (jobs, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        std::thread::spawn(move || {
            serve(&inbox, |jobs, reply| {
                // Nobody listens once the window has closed.
                outbox.send((jobs, reply)).ok();
                ctx.request_repaint();
            });
        });
        Self { jobs, replies, pending: 0 }
    }

    pub fn send(&mut self, job: Job) {
        self.pending += usize::from(self.jobs.send(job).is_ok());
    }

    pub fn receive(&mut self) -> Option<Reply> {
        let (jobs, reply) = self.replies.try_recv().ok()?;
        self.pending -= jobs;
        Some(reply)
    }

    pub fn is_busy(&self) -> bool {
        self.pending > 0
    }
}

fn serve(inbox: &Receiver<Job>, reply: impl Fn(usize, Reply)) {
    let mut state =
        State { codec: Codec::new(), gpu: None, encoded: None, plain: None, watched: None };
    let or_failed = |result: Result<_>| result.unwrap_or_else(|e| Reply::Failed(e.to_string()));
    loop {
        let first = match inbox.recv_timeout(WATCH) {
            Ok(job) => job,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {
                if let Some(result) = state.reload() {
                    reply(0, or_failed(result));
                }
                continue;
            }
        };
        let queue: Vec<_> = [first].into_iter().chain(inbox.try_iter()).collect();
        // Dragging a slider makes many wishes, of which only the last matters.
        for run in queue.chunk_by(|a, b| matches!((a, b), (Job::Show(..), Job::Show(..)))) {
            reply(run.len(), or_failed(state.run(&run[run.len() - 1])));
        }
    }
}

struct State {
    codec: Codec,
    /// A device of its own: wgpu cannot resize a window while another thread submits to its device.
    gpu: Option<Codec>,
    encoded: Option<Arc<Encoded>>,
    /// The same without RDO, which is kept while the slider moves.
    plain: Option<Arc<Encoded>>,
    watched: Option<(PathBuf, Option<SystemTime>)>,
}

impl State {
    fn run(&mut self, job: &Job) -> Result<Reply> {
        match job {
            Job::Open(path) => {
                let watched = path.clone().map(|path| (path.clone(), modified(&path)));
                let source = Source::open(path.clone())?;
                self.watched = watched;
                Ok(Reply::Opened(source))
            }
            Job::Show(source, wish) => self.show(source, wish),
            Job::Save(path) => {
                let encoded = self.encoded.as_ref().ok_or("nothing is encoded to save")?;
                let container = Container::from_path(path).unwrap_or_default();
                encoded.texture.save(path, &encoded.settings.write_options_for(container))?;
                Ok(Reply::Saved(path.clone()))
            }
        }
    }

    fn show(&mut self, source: &Arc<Source>, wish: &Wish) -> Result<Reply> {
        let pair_for = |cache: &mut Option<Arc<Encoded>>, settings| {
            let encoded = match cache.take().filter(|old| old.is_of(source, settings)) {
                Some(encoded) => encoded,
                None => Arc::new(Encoded::new(&self.codec, source.clone(), settings)?),
            };
            Pair::new(&self.codec, cache.insert(encoded).clone(), wish.level, wish.image)
        };
        self.encoded = self.encoded.take().filter(|old| old.is_of(source, wish.settings));
        let mut pair = pair_for(&mut self.plain, Settings { rdo: 0, ..wish.settings })?;
        if wish.settings.rdo > 0 && pair.encoded.has_rdo() {
            let without_rdo = Some(pair.tradeoff());
            pair = Pair { without_rdo, ..pair_for(&mut self.encoded, wish.settings)? };
        }
        self.encoded = Some(pair.encoded.clone());
        let decoded = wish.decode.then(|| self.decode(&pair)).transpose()?;
        Ok(Reply::Shown(pair.into(), decoded))
    }

    fn decode(&mut self, pair: &Pair) -> Result<Decoded> {
        let codec = self.gpu.get_or_insert_with(|| Codec::gpu().unwrap_or_else(|_| Codec::cpu()));
        let (texture, &Pair { level, image, .. }) = (&pair.encoded.texture, pair);
        let texels = match pair.light {
            Some(_) => {
                light::halves(&codec.decode_float_image(texture, level, image, Decoding::Raw)?)
            }
            None => codec.decode_image(texture, level, image, Decoding::Raw)?.into_raw(),
        };
        Ok(Decoded {
            texels,
            by: if codec.adapter().is_some() { "dxtc's shader" } else { "the CPU" },
        })
    }

    /// Reads the open file again if it has been written, and has been still for a moment.
    fn reload(&mut self) -> Option<Result<Reply>> {
        let (path, seen) = self.watched.as_mut()?;
        let now = modified(path)?;
        if *seen == Some(now) || now.elapsed().is_ok_and(|age| age < WATCH) {
            return None;
        }
        *seen = Some(now);
        Some(Source::open(Some(path.clone())).map(Reply::Reloaded).map_err(Into::into))
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
