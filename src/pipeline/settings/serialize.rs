//! [`Settings`] as a serde map from keys to values. Settings that are not set are left out.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::table::Settings;
use super::value::Value;
use crate::error::{Error, Result};

impl Settings {
    /// Adds one entry of a map or a TOML table. It is an error if the entry repeats an earlier one
    /// in another spelling, or conflicts with it.
    pub(in crate::pipeline) fn add_entry(&mut self, key: &str, value: &Value) -> Result<()> {
        if self.get(Self::key(key)?).is_some() {
            return Err(Error::invalid_request(format!("`{key}` is given twice")));
        }
        self.set(key, &value.to_string())?;
        self.check_exclusive()
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = Self::keys().iter().filter_map(|key| Some((&key.name, self.get(key)?)));
        // Some formats must know the number of entries beforehand.
        serializer.collect_map(entries.collect::<Vec<_>>())
    }
}

/// An unknown key is an error, and a null value leaves its setting unset. The format must describe
/// its own types, as JSON and TOML do.
impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut settings = Self::default();
        for (key, value) in BTreeMap::<String, Option<Value>>::deserialize(deserializer)? {
            let added = match value {
                Some(value) => settings.add_entry(&key, &value),
                None => Self::key(&key).map(drop),
            };
            added.map_err(D::Error::custom)?;
        }
        Ok(settings)
    }
}
