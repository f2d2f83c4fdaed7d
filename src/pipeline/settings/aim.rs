//! The setting `target`, which stands for the settings that suit each source to an engine.

use super::table::Settings;
use crate::container::Container;
use crate::error::{Error, Result};
use crate::format::{FormatChoice, Role, TexelType};
use crate::pipeline::engine::Recipe;
use crate::process::{Appraisal, Hint, Mips, Need, PowerOfTwo, appraise};
use crate::texture::{Channels, Shape, Storage, Texture};

impl Settings {
    /// The engine on its platform, if there is a target.
    pub(super) fn recipe(&self) -> Result<Option<Recipe>> {
        match (self.target, self.platform) {
            (None, Some(_)) => Err(Error::invalid_request("`platform` needs a `target`")),
            (engine, platform) => engine.map(|it| it.on(platform.unwrap_or_default())).transpose(),
        }
    }

    /// How every output is stored, unless that depends on its source.
    pub(super) fn named_storage(&self) -> Option<Storage> {
        self.named_format().map(Storage::Blocks).or(self.format?.plain_format().map(Storage::from))
    }

    /// The container that a source calls for under `keep` or a target, if that is not the usual one.
    /// An output is named before its source is decoded, so this goes by the source's `name` and by
    /// its header, which `probe` reads. They are only called if they matter.
    pub(in crate::pipeline) fn other_container(
        &self,
        name: impl FnOnce() -> String,
        probe: impl FnOnce() -> Option<Storage>,
    ) -> Option<Container> {
        let own = match self.recipe() {
            _ if self.container.is_some() => return None,
            Ok(Some(recipe)) => self.aimed_container(recipe, name, probe),
            _ if self.format != Some(FormatChoice::Keep) || self.asks_for_zstd() => return None,
            _ => Container::usual_for(probe().and_then(Storage::format)),
        };
        Some(own).filter(|&it| it != self.chosen_container())
    }

    fn aimed_container(
        &self,
        recipe: Recipe,
        name: impl FnOnce() -> String,
        probe: impl FnOnce() -> Option<Storage>,
    ) -> Container {
        let of_need = |need| {
            let mut candidates = recipe.candidates(Role::Data, need, false).into_iter();
            let is_taken = |&it: &Storage| recipe.profile.takes(it, recipe.container_for(it));
            candidates.find(is_taken).map_or(recipe.container, |it| recipe.container_for(it))
        };
        let [light, exact] =
            [Need::Light { is_signed: false }, Need::Exact(Storage::RGBA)].map(of_need);
        if let Some(storage) = self.named_storage() {
            return recipe.container_for(storage);
        } else if self.format == Some(FormatChoice::Keep) {
            return probe().map_or(recipe.container, |it| recipe.container_for(it));
        } else if [light, exact] == [recipe.container; 2] {
            return recipe.container;
        }
        let asked = self.role.and_then(|it| it.role());
        let asked = asked.or((self.normal_map == Some(true)).then_some(Role::Normal));
        let role = asked.unwrap_or_else(|| Hint::of(&name()).likely_role());
        match (role, probe().map_or(TexelType::Rgba8, Storage::texel_type)) {
            (Role::Lut, _) => exact,
            (Role::Normal, _) | (_, TexelType::Rgba8) => recipe.container,
            (Role::Height, _) => exact,
            (_, texel_type) if texel_type.is_float() => light,
            _ => recipe.container,
        }
    }

    /// These settings, with the target's choice for this source wherever they make none.
    pub(in crate::pipeline) fn for_source(&self, source: &Texture) -> Result<Self> {
        let mut aimed = self.with_texels_kept_square(source.shape);
        let Some(recipe) = self.recipe()? else { return Ok(aimed) };
        let (profile, name) = (recipe.profile, source.name.as_deref().unwrap_or_default());
        let header = || Some(source.storage());
        let container =
            self.container.unwrap_or_else(|| self.aimed_container(recipe, || name.into(), header));
        let appraisal = appraise(source, &self.texture_options()?)?;
        let Appraisal { role, need, .. } = appraisal;

        let storage = match (self.named_storage(), self.format) {
            (Some(named), _) => named,
            (_, Some(FormatChoice::Keep)) => source.storage(),
            _ => aimed.pick_storage(recipe, container, &appraisal)?,
        };
        let is_flat = self.cube_from_panorama.is_none() && source.shape.images(0) == 1;
        aimed.flip.get_or_insert(is_flat && profile.flips(storage));
        if appraisal.has_tangent_normals && Hint::says_green_is_down(name) != profile.green_down {
            aimed.invert.get_or_insert(Channels::GREEN);
        }

        let keeps_size = role == Role::Ui && is_flat || matches!(need, Need::Exact(_));
        let has_size = [self.pad, self.resize].iter().any(Option::is_some) || self.size.is_some();
        if profile.dds_pow2 && container == Container::Dds {
            match keeps_size {
                true => _ = aimed.mips.get_or_insert(Mips::Count(1)),
                false if has_size || self.mips == Some(Mips::Count(1)) => {}
                false => _ = aimed.pow2.get_or_insert(PowerOfTwo::Nearest),
            }
        }
        if profile.whole_chains && role != Role::Lut {
            aimed.mips.get_or_insert(Mips::Full);
        }
        match (self.pad, self.resize) {
            _ if storage.format().is_none() => {}
            (None, None) if keeps_size => aimed.pad = Some(true),
            (None | Some(false), None) => aimed.resize = Some(true),
            (None, Some(false)) => aimed.pad = Some(true),
            _ => {}
        }
        let shape = aimed.texture_options()?.final_shape(source);
        aimed.check_loads(storage, shape, container).map(|()| aimed)
    }

    /// Sets the format to the best that the engine takes in this container.
    fn pick_storage(
        &mut self,
        recipe: Recipe,
        container: Container,
        &Appraisal { role, reason, need, .. }: &Appraisal,
    ) -> Result<Storage> {
        let thrifty = self.format != Some(FormatChoice::AutoBc7);
        let mut candidates = recipe.candidates(role, need, thrifty);
        // No power of two is whole blocks of 6×6.
        candidates
            .retain(|it| self.pow2.is_none() || it.unit().footprint().width.is_power_of_two());
        let taken = candidates.iter().find(|&&it| recipe.profile.takes(it, container));
        let storage = *taken.unwrap_or(&candidates[0]);
        recipe.profile.check_format(storage, container, false).map_err(|error| {
            Error::invalid_request(format!(
                "{error}; give this source its own `container` or `format`"
            ))
        })?;
        self.format = storage.format().map(Into::into).or(storage.plain_format().map(Into::into));
        if need == Need::Vectors && self.role.and_then(|it| it.role()).is_none() {
            (self.role, self.implied.role_reason) = (Some(Role::Normal.into()), Some(reason));
        }
        Ok(storage)
    }

    /// Checks that the target, if there is one, can load such a file.
    pub(in crate::pipeline) fn check_loads(
        &self,
        storage: Storage,
        shape: Shape,
        container: Container,
    ) -> Result<()> {
        let Some(engine) = self.target else { return Ok(()) };
        engine.profile().check_format(storage, container, self.has_dx10(container))?;
        engine.profile().check_shape(storage, shape)
    }
}
