//! The incremental state: what earlier runs wrote in an output folder, and from what.

mod entry;
mod journal;
mod ledger;

pub(super) use entry::{Contents, Entry, Fingerprint, Origin};
pub(super) use journal::State;
pub(super) use ledger::Ledger;
