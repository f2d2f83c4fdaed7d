//! A texture that was opened or encoded.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use dxtc::pipeline::{Encoded, FormatChoice, Settings, Stack, Warning};
use dxtc::{Codec, Limits, TexelType};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::array::{Array, Span};
use crate::errors::{Result, value_error};
use crate::runner::Runner;
use crate::settings::{self, Texts};
use crate::texels::Texels;

/// Pickles hold this as MessagePack, so its names must not change.
#[pyclass(frozen, module = "dxtc._native")]
#[derive(Serialize, Deserialize)]
pub struct Texture(Origin);

#[derive(Serialize, Deserialize)]
enum Origin {
    Opened(Box<dxtc::Texture>),
    Encoded(Box<Encoded>),
}

/// A texture with the warnings that making it gave.
type Made = (Texture, Vec<String>);

#[derive(FromPyObject)]
enum Source {
    Array(Py<Array>),
    Texture(Py<Texture>),
    Path(PathBuf),
}

impl Source {
    fn load(&self, limits: &Limits) -> Result<Cow<'_, dxtc::Texture>> {
        Ok(match self {
            Self::Array(array) => Cow::Owned(array.get().texture()?),
            Self::Texture(texture) => Cow::Borrowed(texture.get().texture()),
            Self::Path(path) => Cow::Owned(dxtc::Texture::open_with(path, limits)?),
        })
    }

    /// What warnings call it.
    fn name(&self) -> &Path {
        if let Self::Path(path) = self { path } else { Path::new("the image") }
    }

    fn missing_levels(&self, texture: &dxtc::Texture) -> Option<String> {
        Warning::for_missing_levels(self.name(), texture.missing_levels()).map(|it| it.to_string())
    }
}

/// Puts the sources in the command's order, if they are all files.
fn arrange(stack: Option<Stack>, sources: &mut [Source]) -> Result<Option<Warning>> {
    let are_files = sources.iter().all(|source| matches!(source, Source::Path(_)));
    let Some(stack) = stack.filter(|_| are_files) else { return Ok(None) };
    Ok(stack.arrange(sources, Source::name)?)
}

/// Makes one texture of the parts, by stacking or packing them if that is asked for.
fn join<'a>(
    mut parts: Vec<Cow<'a, dxtc::Texture>>,
    stack: Option<Stack>,
    settings: &Settings,
) -> Result<Cow<'a, dxtc::Texture>> {
    let keeps_profiles = settings.texture_options()?.applies_profiles();
    let owned = |parts: Vec<Cow<'_, dxtc::Texture>>| {
        let parts = parts.into_iter().map(Cow::into_owned);
        parts.map(|it| if keeps_profiles { it } else { it.without_profile() }).collect::<Vec<_>>()
    };
    Ok(Cow::Owned(match (stack, settings.pack) {
        (None, None) if parts.len() == 1 => return Ok(parts.remove(0)),
        (None, None) => return value_error("several images need cube, array, volume or pack"),
        (Some(_), Some(_)) => {
            return value_error("`pack` cannot be used for a cube, an array or a volume");
        }
        (None, Some(packing)) => dxtc::Texture::pack(packing, owned(parts))?,
        (Some(stack), None) => stack.join(owned(parts))?,
    }))
}

impl Texture {
    fn texture(&self) -> &dxtc::Texture {
        match &self.0 {
            Origin::Opened(texture) => texture,
            Origin::Encoded(encoded) => encoded.texture(),
        }
    }

    /// What to write. A texture that was opened is written as `--format keep` would.
    fn encoded(&self, codec: &Codec) -> dxtc::Result<Cow<'_, Encoded>> {
        Ok(match &self.0 {
            Origin::Encoded(encoded) => Cow::Borrowed(encoded),
            Origin::Opened(texture) => {
                let mut keep = Settings::default();
                keep.format = Some(FormatChoice::Keep);
                Cow::Owned(Encoded::new(codec, texture, &keep, &Limits::new())?)
            }
        })
    }
}

#[pymethods]
impl Texture {
    #[staticmethod]
    fn open(py: Python<'_>, runner: &Runner, path: PathBuf, max_texels: u64) -> Result<Made> {
        runner.run(py, |_| {
            let source = Source::Path(path);
            let texture = source.load(&Limits::new().max_texels(max_texels))?.into_owned();
            let warnings = source.missing_levels(&texture).into_iter().collect();
            Ok((Self(Origin::Opened(texture.into())), warnings))
        })
    }

    #[staticmethod]
    fn from_bytes(runner: &Runner, file: &Bound<'_, PyAny>, max_texels: u64) -> Result<Made> {
        let (span, limits) = (Span::of(file)?, Limits::new().max_texels(max_texels));
        runner.run(file.py(), |_| {
            let texture = dxtc::Texture::from_bytes_with(span.as_ref(), &limits)?;
            let warning =
                Warning::for_missing_levels("the bytes".as_ref(), texture.missing_levels());
            Ok((
                Self(Origin::Opened(texture.into())),
                warning.iter().map(Warning::to_string).collect(),
            ))
        })
    }

    #[staticmethod]
    fn encode(
        py: Python<'_>,
        runner: &Runner,
        mut sources: Vec<Source>,
        stack: Option<&str>,
        settings: Texts,
        max_texels: u64,
    ) -> Result<Made> {
        let (settings, limits) =
            (settings::parse(&settings)?, Limits::new().max_texels(max_texels));
        let stack = stack.map(|name| match name {
            "cube" => Stack::Cube,
            "array" => Stack::Array,
            _ => Stack::Volume,
        });
        let order = arrange(stack, &mut sources)?;
        runner.run(py, |codec| {
            let parts: Vec<_> = sources.par_iter().map(|source| source.load(&limits)).collect();
            let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
            let mut warnings: Vec<_> = sources
                .iter()
                .zip(&parts)
                .filter_map(|(it, part)| it.missing_levels(part))
                .chain(order.iter().map(Warning::to_string))
                .collect();
            let source = join(parts, stack, &settings)?;
            let encoded = Encoded::new(codec, &source, &settings, &limits)?;
            warnings.extend(encoded.warnings(sources[0].name()).iter().map(Warning::to_string));
            Ok((Self(Origin::Encoded(encoded.into())), warnings))
        })
    }

    /// Width, height, depth, layers, faces and levels.
    fn shape(&self) -> [u32; 6] {
        let shape = self.texture().shape();
        [shape.width, shape.height, shape.depth, shape.layers, shape.faces, shape.levels]
    }

    fn format(&self) -> &'static str {
        self.texture().format_name()
    }

    fn role(&self) -> Option<&'static str> {
        self.texture().role().map(dxtc::Role::name)
    }

    fn color_space(&self) -> Option<&'static str> {
        self.texture().color_space().map(dxtc::ColorSpace::name)
    }

    fn alpha(&self) -> &'static str {
        self.texture().alpha_mode().name()
    }

    fn equals(&self, other: &Self) -> bool {
        self.texture() == other.texture()
    }

    fn blocks(&self, level: u32, layer: u32) -> Result<Cow<'_, [u8]>> {
        Ok(self.texture().stored_image(level, layer)?)
    }

    /// If `floats` is `None`, the texture's type of texel decides.
    fn decode(
        &self,
        py: Python<'_>,
        runner: &Runner,
        place: (u32, u32),
        decoding: &str,
        floats: Option<bool>,
        stops: f32,
    ) -> Result<Texels> {
        let (texture, (level, layer), decoding) = (self.texture(), place, decoding.parse()?);
        let size = texture.shape().level_size(level);
        runner.run(py, |codec| {
            Ok(if floats.unwrap_or(texture.texel_type() != TexelType::Rgba8) {
                let image = codec.decode_float_image(texture, level, layer, decoding)?;
                Texels::floats(image.into_raw(), size)
            } else {
                let image = codec.decode_exposed_image(texture, level, layer, decoding, stops)?;
                Texels::bytes(image.into_raw(), size)
            })
        })
    }

    fn save(&self, py: Python<'_>, runner: &Runner, path: PathBuf, file: Texts) -> Result<()> {
        runner.run(py, |codec| Ok(self.encoded(codec)?.save(path, &settings::parse(&file)?)?))
    }

    fn to_bytes(&self, py: Python<'_>, runner: &Runner, file: Texts) -> Result<Vec<u8>> {
        runner.run(py, |codec| Ok(self.encoded(codec)?.to_bytes(&settings::parse(&file)?)?))
    }

    fn dump<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        let state = py.detach(|| rmp_serde::to_vec_named(self)).or_else(value_error)?;
        Ok(PyBytes::new(py, &state))
    }

    #[staticmethod]
    fn load(py: Python<'_>, state: &[u8]) -> Result<Self> {
        py.detach(|| rmp_serde::from_slice(state))
            .or_else(|error| value_error(format!("not a pickled texture: {error}")))
    }
}
