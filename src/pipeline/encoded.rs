//! One texture that is encoded in memory by [`Settings`], and written later.

use std::borrow::Cow;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::output::replace_output;
use super::settings::{Likeness, ResolvedSettings, Settings};
use super::tags::SourceTags;
use super::warning::Warning;
use crate::codec::Codec;
use crate::container::{Container, WriteOptions};
use crate::error::{Error, Result};
use crate::texture::{Limits, Swizzle, Texture};

/// A texture that gives the same file as a [`Build`](super::Build) of its source would, with the
/// same settings and no rules. Its container can be chosen when it is written.
///
/// ```
/// use dxtc::pipeline::{Encoded, Settings};
/// use dxtc::{Codec, Limits, Texture};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("butterfly.ktx2");
/// let mut settings = Settings::default();
/// settings.set("format", "auto")?;
/// let source = Texture::open("samples/butterfly.png")?;
/// let encoded = Encoded::new(&Codec::new(), &source, &settings, &Limits::new())?;
/// encoded.save(&path, &Settings::default())?;
/// assert_eq!(&Texture::open(&path)?, encoded.texture());
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Encoded {
    texture: Texture,
    /// The texture for DDS and `.astc` files, if the source has a swizzle, an order or primaries
    /// that only KTX2 can record.
    for_dds: Option<Texture>,
    settings: Settings,
    /// What `like` stood for, with the part that settings do not serialise. Its container gives way
    /// to one that is chosen later.
    #[serde(default)]
    like: Option<(Settings, Likeness)>,
    /// Whether the source has tags that only the DX10 header of DDS can hold.
    has_dx10_tags: bool,
    /// Whether the source had no mips, so that an `.astc` file loses nothing by leaving them out.
    #[serde(default)]
    has_made_mips: bool,
    #[serde(skip)]
    tags: SourceTags,
}

impl Encoded {
    /// Encodes a source. [`Settings::pack`] is left to the caller: see [`Texture::pack`].
    ///
    /// # Errors
    /// If the settings contradict each other or ask for a size above the `limits`, and as for
    /// [`Codec::encode_texture`].
    pub fn new(
        codec: &Codec,
        source: &Texture,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Self> {
        let read = settings.with_like_read()?;
        let Settings { container, dx10, zstd, .. } = *settings;
        let settings = Settings { container, dx10, zstd, ..read.clone() };
        let like = read.likeness.map(|likeness| (read, likeness));
        // A switch for one container chooses it here too, but only a named one is kept.
        let aimed = settings.for_output(None)?.for_source(source)?;
        let ResolvedSettings { options, container, .. } = aimed.resolve()?;
        let settings = Settings { container: settings.container, ..aimed };
        if settings.container.is_some() {
            container.check_source(source, &options).map_err(Error::into_request)?;
        }
        options.check_size(source.shape, limits)?;
        let tags = SourceTags::of(source);
        let encode = |for_dds| codec.encode_texture(source, &options.clone().for_dds(for_dds));
        let texture = encode(settings.target.is_some())?;
        // Only KTX2 can record these.
        let needs_ktx2 = source.encoding.swizzle != Swizzle::IDENTITY
            || source.encoding.opaque_black
            || texture.profile.is_some()
            || source.orientation != Default::default();
        let for_dds =
            (needs_ktx2 && settings.target.is_none()).then(|| encode(true)).transpose()?;
        let has_dx10_tags = tags.needs_dx10(for_dds.as_ref().unwrap_or(&texture));
        let has_made_mips = source.shape.levels == 1 && settings.mips.is_none();
        Ok(Self { texture, for_dds, settings, like, has_dx10_tags, has_made_mips, tags })
    }

    /// The texture.
    pub const fn texture(&self) -> &Texture {
        &self.texture
    }

    /// What the source lost, in warnings that call it by this name. They are not serialised.
    pub fn warnings(&self, source: impl AsRef<Path>) -> Vec<Warning> {
        // A warning about DDS alone is due only if that container has been chosen.
        let settings = self.over_like(self.settings.clone());
        let write_options = match (settings.container, settings.dx10, settings.target) {
            (None, None, None) => Container::Ktx2.into(),
            _ => settings.write_options(),
        };
        let Ok(options) = settings.texture_options() else { return Vec::new() };
        let (sources, storage) = ([source.as_ref().to_owned()], self.texture.storage());
        let losses = self.tags.losses(&self.texture, (&options, write_options));
        losses.filter_map(|loss| loss.warning(&sources, storage)).collect()
    }

    /// The bytes of a file. The settings of the group `File` in `file` override those that the
    /// texture was encoded with.
    ///
    /// # Errors
    /// [`Error::InvalidRequest`] if `file` has any other setting or one that contradicts the
    /// container, or the container cannot hold the texture. Otherwise as for [`Texture::write`].
    pub fn to_bytes(&self, file: &Settings) -> Result<Vec<u8>> {
        let (texture, options) = self.prepare(None, file)?;
        texture.to_bytes(&options)
    }

    /// Like [`to_bytes`](Self::to_bytes), but writes the file whole or not at all, and creates its
    /// folder if need be. An extension of `.dds`, `.ktx2` or `.astc` sets the container. With any
    /// other, a setting must. It replaces any file of that name.
    pub fn save(&self, path: impl AsRef<Path>, file: &Settings) -> Result<()> {
        let path = path.as_ref();
        let (texture, options) = self.prepare(Some(path), file)?;
        replace_output(path, |file| texture.write(file, &options)).map(drop)
    }

    fn over_like(&self, settings: Settings) -> Settings {
        let Some((like, likeness)) = &self.like else { return settings };
        Settings { likeness: Some(*likeness), ..settings.over(like) }
    }

    fn prepare(
        &self,
        path: Option<&Path>,
        file: &Settings,
    ) -> Result<(Cow<'_, Texture>, WriteOptions)> {
        file.allow_only(|key| key.group == "File", "a texture that is encoded already")?;
        let mut settings = self.over_like(file.over(&self.settings).for_output(path)?);
        if let (Some(path), None) = (path, settings.container) {
            return Err(Error::invalid_request(format!(
                "cannot tell what to write as {}: end it in .dds or .ktx2, or give `container`",
                path.display()
            )));
        }
        let own = settings.other_container(String::new, || Some(self.texture.storage()));
        settings.container = own.or(settings.container);
        let resolved = settings.resolve()?;
        let options = resolved.write_options_for(self.has_dx10_tags);
        let for_dds = self.for_dds.as_ref().filter(|_| resolved.options.for_dds);
        let texture = for_dds.unwrap_or(&self.texture);
        let drops_mips = resolved.options.adds_no_mips && self.has_made_mips;
        let texture =
            if drops_mips { Cow::Owned(texture.base_level()) } else { Cow::Borrowed(texture) };
        resolved.container.check(&texture).map_err(Error::into_request)?;
        settings.check_loads(texture.storage(), texture.shape, resolved.container)?;
        Ok((texture, options))
    }
}
