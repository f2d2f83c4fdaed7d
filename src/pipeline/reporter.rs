//! Sends the events of one pass to the caller, and counts them for its summary.

use std::collections::HashSet;
use std::sync::{Mutex, Once};

use super::event::{Event, Summary, Warning};
use super::record::{Outcome, Record, Status, Subject};
use super::state::Entry;
use super::target::Target;
use crate::sync::lock;
use crate::texture::Shape;

/// The caller's function that receives events.
pub(super) type Listener<'a> = &'a (dyn Fn(Event<'_>) + Sync);

pub(super) struct Reporter<'a> {
    listener: Listener<'a>,
    summary: Mutex<Summary>,
    state_warning: Once,
    given_once: Mutex<HashSet<Warning>>,
}

impl<'a> Reporter<'a> {
    pub fn new(listener: Listener<'a>) -> Self {
        Self {
            listener,
            summary: Mutex::default(),
            state_warning: Once::new(),
            given_once: Mutex::default(),
        }
    }

    pub fn send(&self, event: Event<'_>) {
        (self.listener)(event);
    }

    pub fn warn(&self, warning: &Warning) {
        self.send(Event::Warning(warning));
    }

    /// Gives a warning, unless this pass has given the same one already.
    pub fn warn_once(&self, warning: &Warning) {
        let is_new = lock(&self.given_once).insert(warning.clone());
        if is_new {
            self.warn(warning);
        }
    }

    pub fn file(&self, subject: Subject<'_>, outcome: Outcome<'_>) {
        let record = Record { subject, outcome };
        match record.status() {
            Status::Encoded => lock(&self.summary).encoded += 1,
            Status::Unchanged => lock(&self.summary).unchanged += 1,
            Status::Failed => lock(&self.summary).failed += 1,
        }
        self.send(Event::File(&record));
        if let Outcome::Encoded(built, _) = outcome {
            let (width, height) = (built.contents.width, built.contents.height);
            if built.contents.unit.format().is_some()
                && !Shape::new(width, height).is_block_aligned()
            {
                self.warn(&Warning::NotBlockAligned { path: record.input(), width, height });
            }
        }
    }

    /// Adds an entry to the target's state, if it has one. An output is good without its entry, so
    /// a failure is only a warning, which is given once in a pass.
    pub fn append_to_state(&self, target: &Target, entry: Entry) {
        if let Some(state) = &target.root.state
            && let Err(error) = state.append(target.name, entry)
        {
            self.state_warning.call_once(|| {
                let (path, reason) = (state.path().to_owned(), error.to_string());
                self.warn(&Warning::StateNotWritten { path, reason });
            });
        }
    }

    /// The counts of the files that have been reported.
    pub fn counts(&self) -> Summary {
        lock(&self.summary).clone()
    }
}
