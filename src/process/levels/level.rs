//! A level on its way to being stored, from which the next can be filtered.

use std::borrow::Cow;

use crate::error::Result;
use crate::process::plan::Conversion;
use crate::process::steps::Values;

pub(super) struct Level<'a> {
    pub values: Values<'a>,
    pub stage: Stage,
}

/// How far the values have come.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// They are the source's, swizzled and inverted.
    Edited,
    /// They are the weighted light that the filter of floats takes and gives.
    Filtered,
    /// They are the texels of the result.
    Stored,
    /// They were filtered from such texels.
    Resampled,
}

impl<'a> Level<'a> {
    pub fn stored(plan: &Conversion<'_>, texels: impl Into<Cow<'a, [u8]>>, stage: Stage) -> Self {
        Self { values: Values::new(plan.level_type, texels), stage }
    }

    /// Its texels, if they are those that the filters of bytes and half floats take.
    pub fn texels(&self, plan: &Conversion<'_>) -> Result<Option<Cow<'_, [u8]>>> {
        let is_stored = matches!(self.stage, Stage::Stored | Stage::Resampled);
        is_stored.then(|| self.values.view().into_texels(plan.level_type)).transpose()
    }

    /// Its values as the filter of floats takes them.
    pub fn light(&self, plan: &Conversion<'_>) -> Values<'_> {
        let steps = plan.steps.before_filtering.iter().filter(|_| self.stage != Stage::Filtered);
        self.values.view().then(steps)
    }

    pub fn into_texels(self, plan: &Conversion<'_>) -> Result<Cow<'a, [u8]>> {
        let steps = &plan.steps;
        let values = match self.stage {
            Stage::Edited => self.values.then(&steps.store),
            Stage::Filtered => self.values.then(&steps.after_filtering).then(&steps.store_filtered),
            Stage::Stored => self.values,
            Stage::Resampled => self.values.then(&steps.after_resampling),
        };
        values.into_texels(plan.level_type)
    }
}
