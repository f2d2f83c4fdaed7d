//! Settings, as Python hands them over.

use dxtc::pipeline::Settings;
use pyo3::prelude::*;

/// Each key with its value, as it would be typed after the flag.
pub type Texts = Vec<(String, String)>;

pub fn parse(texts: &Texts) -> dxtc::Result<Settings> {
    let mut settings = Settings::default();
    texts.iter().try_for_each(|(key, text)| settings.set(key, text))?;
    Ok(settings)
}

#[pyfunction]
pub fn setting_names() -> Vec<String> {
    Settings::keys().iter().map(|key| key.name.replace('-', "_")).collect()
}
