//! The setting `like`, which stands for the settings that reproduce another texture's header.

use super::table::{Likeness, Settings};
use crate::container::{Container, Original, TextureInfo};
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, FormatChoice};
use crate::process::Mips;

impl Settings {
    /// These settings, with `like` replaced by what its file says of each one that is not set.
    pub(in crate::pipeline) fn with_like_read(&self) -> Result<Self> {
        let mut settings = self.clone();
        let Some(path) = settings.like.take() else { return Ok(settings) };
        let read = Original::read(&path).and_then(|original| settings.imitate(&original));
        let explain = |cause| format!("cannot write a texture like {}: {cause}", path.display());
        read.map(|()| settings).map_err(|cause| Error::invalid_request(explain(cause)))
    }

    fn imitate(&mut self, original: &Original) -> Result<()> {
        let info = original.info;
        let is_premultiplied = info.alpha_mode == AlphaMode::Premultiplied;
        if self.format.is_none() {
            self.format = Some(format_of(original)?);
            if is_premultiplied && self.alpha != Some(AlphaMode::Data) {
                self.premultiply.get_or_insert(true);
            }
        }
        self.mips.get_or_insert(mips_of(info));
        // Colour that was premultiplied on its stored values is tagged linear, whatever it is.
        let tag = info.color_space.filter(|&tag| tag == ColorSpace::Srgb || !is_premultiplied);
        self.color_space = self.color_space.or(tag.filter(|_| self.named_color_space().is_none()));
        self.alpha = self.alpha.or(Some(info.alpha_mode).filter(|&it| it == AlphaMode::Data));
        // Decoding turns such a texture upright.
        if info.orientation().is_some_and(|letters| letters.contains('u')) {
            self.flip.get_or_insert(true);
        }

        let container = match () {
            () if self.container.is_some() => self.container,
            () if self.asks_for_zstd() => Some(Container::Ktx2),
            () if self.dx10 == Some(true) => Some(Container::Dds),
            () if self.format == Some(FormatChoice::Keep) => info.container,
            () => info.container.map(|own| match self.named_format() {
                format if own.holds(format) => own,
                format => Container::usual_for(format),
            }),
        };
        match container {
            Some(Container::Ktx2) if self.zstd_level.is_none() => {
                _ = self.zstd.get_or_insert(info.zstd)
            }
            Some(Container::Dds) if self.named_color_space().is_none() => {
                self.dx10.get_or_insert(info.dx10 || original.pixel_format.is_none());
            }
            _ => {}
        }
        self.container = container;
        self.likeness = Some(Likeness { pixel_format: original.pixel_format });
        Ok(())
    }
}

fn format_of(original: &Original) -> Result<FormatChoice> {
    let storage = original.info.storage();
    // DDS keeps the original's own spelling, and so needs only texels that hold its values.
    let plain =
        storage.plain_format().map_or(FormatChoice::uncompressed(storage.texel_type()), Into::into);
    let reason = "dxtc cannot store texels as it does, so give `format` too";
    let choice = storage.format().map_or(plain, Into::into);
    original.is_writable.then_some(choice).ok_or_else(|| Error::invalid_request(reason))
}

/// A full chain stays full, even if the new image has another size.
fn mips_of(info: TextureInfo) -> Mips {
    match info.shape.levels + info.missing_levels {
        levels @ 2.. if levels == info.shape.full_levels() => Mips::Full,
        levels => Mips::Count(levels),
    }
}
