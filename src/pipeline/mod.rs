//! Builds folder trees of textures and glTF models, as `dxtc encode` does. It needs the `pipeline` feature.
//!
//! A [`Build`] finds the sources, applies the rules of `dxtc.toml` and its own [`Settings`],
//! encodes only what has changed since the last run, and reports what it does as [`Event`]s.
//!
//! ```
//! use dxtc::pipeline::{Build, Event, Settings};
//!
//! # let folder = tempfile::tempdir()?;
//! # let out = folder.path();
//! let mut settings = Settings::default();
//! settings.quality = Some(dxtc::Quality::Fast);
//! let build = Build::new(["samples"]).output_folder(out).settings(settings);
//!
//! let summary = build.run(|event| {
//!     if let Event::File(record) = event {
//!         println!("{}: {}", record.input().display(), record.status());
//!     }
//! })?;
//! assert_eq!((summary.encoded, summary.failed), (2, 0));
//! assert_eq!(build.run(|_| {})?.unchanged, 2);
//! # Ok::<(), dxtc::Error>(())
//! ```

mod build;
mod chooser;
mod conflicts;
mod decode_plan;
mod delivery;
mod encoded;
mod engine;
mod event;
mod hdr_file;
mod inputs;
mod job;
mod listing;
mod loss;
mod models;
mod orphans;
mod output;
mod own_files;
mod pass;
mod paths;
mod plan;
mod record;
mod remake;
mod reporter;
mod rules;
mod sets;
mod settings;
mod stack;
mod stamp;
mod state;
mod tags;
mod target;
mod walk;
mod warning;
mod watch;
mod work;

pub use crate::format::FormatChoice;
pub use crate::model::ModelKind;
pub use crate::texture::Clipping;
pub use build::Build;
pub use decode_plan::DecodePlan;
pub use encoded::Encoded;
pub use engine::{Engine, Platform};
pub use event::{Event, Summary};
pub use hdr_file::HdrFile;
pub use listing::Listing;
pub use models::encode_model;
pub use output::PictureFile;
pub use record::{Record, Status};
pub use rules::RuleInfo;
pub use settings::{RoleChoice, SettingKey, Settings};
pub use stack::Stack;
pub use warning::Warning;
