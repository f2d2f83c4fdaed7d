//! Sends the events of one pass to the caller, and counts them for its summary.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Mutex, Once};

use super::event::{Event, Summary};
use super::record::{Outcome, Record, Status, Subject};
use super::state::Entry;
use super::target::Root;
use super::warning::Warning;
use crate::sync::lock;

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
        self.count(warning);
        self.send(Event::Warning(warning));
    }

    fn count(&self, warning: &Warning) {
        *lock(&self.summary).warnings.entry(warning.kind()).or_default() += 1;
    }

    pub fn file(&self, subject: Subject<'_>, outcome: Outcome<'_>) {
        let record = Record { subject, outcome };
        match record.status() {
            Status::Encoded => lock(&self.summary).encoded += 1,
            Status::Unchanged => lock(&self.summary).unchanged += 1,
            Status::Failed => lock(&self.summary).failed += 1,
        }
        let own = record.role().map(|role| (role, 1));
        for (role, count) in own.into_iter().chain(record.images().into_iter().flatten()) {
            *lock(&self.summary).roles.entry(role.name()).or_default() += count;
        }
        self.send(Event::File(&record));
        for warning in record.warnings() {
            // A warning that names no file is the same for many, and is sent once.
            let is_repeat = || {
                matches!(warning, Warning::RdoUnused { .. })
                    && !lock(&self.given_once).insert(warning.clone())
            };
            match record.status() == Status::Unchanged || is_repeat() {
                true => self.count(&warning),
                false => self.warn(&warning),
            }
        }
    }

    pub fn orphan(&self, path: &Path, pruned: bool) {
        match pruned {
            true => lock(&self.summary).pruned += 1,
            false => lock(&self.summary).orphans += 1,
        }
        self.send(Event::Orphan { path, pruned });
    }

    /// Adds an entry to the state of a root, if it has one. An output is good without its entry, so
    /// a failure is only a warning, which is given once in a pass.
    pub fn append_to_state(&self, root: &Root, name: u64, entry: &Entry) {
        if let Some(state) = &root.state
            && let Err(error) = state.append(name, entry)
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
