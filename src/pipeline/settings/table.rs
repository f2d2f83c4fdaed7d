//! The table of settings. One row gives a setting its field, its flag, its key and its help.

use std::path::PathBuf;
use std::sync::LazyLock;

use super::role_choice::RoleChoice;
use super::syntax::{
    Syntax, cutoff, decibels, dimensions, format, mips, number_in, one_of, path, side, size,
    switch, text, weights,
};
use super::value::Value;
use crate::container::{Container, PixelFormat, zstd};
use crate::error::{Error, Result};
use crate::format::{AlphaMode, AlphaRounding, ColorSpace, FormatChoice, MipFilter, Quality};
use crate::pipeline::engine::{Engine, Platform};
use crate::process::{Mips, Packing, PowerOfTwo};
use crate::texture::{Channels, Swizzle};

/// What no setting can say of a texture that outputs are to be like.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(in crate::pipeline) struct Likeness {
    pub pixel_format: Option<PixelFormat>,
}

/// What the build knows of a source, and no setting can say.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::pipeline) struct Implied {
    /// Why it has its `role`, if nobody asked for that. This follows the word "since".
    pub role_reason: Option<&'static str>,
    /// Whether it is an image of a model.
    pub is_in_model: bool,
    /// Whether its model shows each texel as a square, with no filter.
    pub is_blocky: bool,
}

/// Declares `Settings` from groups of rows. A row is the help, the field with its type, its syntax,
/// and the default if there is more to say than that the setting is off.
macro_rules! settings {
    ($(#[$attribute:meta])* pub struct Settings {
        $($group:literal {
            $($(#[doc = $help:literal])+ $field:ident: $type:ty = $syntax:expr $(, default $default:literal)?;)+
        })+
    }) => {
        $(#[$attribute])*
        pub struct Settings {
            $($(
                $(#[doc = $help])+
                $(#[doc = concat!("\n\n Default: ", $default, ".")])?
                pub $field: Option<$type>,
            )+)+
            /// What `like` leaves behind once its file is read, beside the settings that it gives.
            pub(in crate::pipeline) likeness: Option<Likeness>,
            pub(in crate::pipeline) implied: Implied,
        }

        static KEYS: LazyLock<Vec<SettingKey>> = LazyLock::new(|| vec![$($(
            SettingKey::new(stringify!($field), $group, concat!($($help),+), &[$($default)?], $syntax),
        )+)+]);

        impl Settings {
            /// Parses `text` into the field of this name. Returns `None` if it is not valid.
            fn parse_field(&mut self, field: &str, text: &str) -> Option<()> {
                match field {
                    $($(stringify!($field) => self.$field = Some(($syntax.parse)(text)?),)+)+
                    _ => return None,
                }
                Some(())
            }

            pub(super) fn get(&self, key: &SettingKey) -> Option<Value> {
                match key.field {
                    $($(stringify!($field) => self.$field.as_ref().map($syntax.to_value),)+)+
                    _ => None,
                }
            }

            /// These settings, with each one that is not set taken from `below`.
            pub(super) fn or(&self, below: &Self) -> Self {
                Self {
                    $($($field: self.$field.as_ref().or(below.$field.as_ref()).cloned(),)+)+
                    likeness: self.likeness.or(below.likeness),
                    implied: self.implied,
                }
            }
        }
    };
}

settings! {
    /// All that decides the bytes of an output, apart from its source.
    ///
    /// Each field is also a flag of `dxtc encode` and a key of `dxtc.toml`, and takes the same
    /// values through [`set`](Self::set) and through serde. A field that is `None` is left to the
    /// rules, and then to its default.
    ///
    /// ```
    /// use dxtc::pipeline::Settings;
    /// use dxtc::Format;
    ///
    /// let mut settings = Settings::default();
    /// settings.format = Some(Format::Dxt1.into());
    /// settings.set("keep-coverage", "0.5")?;
    ///
    /// let json = r#"{"format": "BC1", "keep_coverage": 0.5}"#;
    /// assert_eq!(serde_json::from_str::<Settings>(json)?, settings);
    /// assert_eq!(serde_json::to_string(&settings)?, r#"{"format":"dxt1","keep-coverage":128}"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct Settings {
        "Engine" {
            /// Suit each texture to this engine's loader: by its role, choose the format, the
            /// container, the header, the flip, the direction of green and the size. Other settings
            /// override those choices, and what the engine cannot load is refused.
            target: Engine = one_of("ENGINE", Engine::ALL);
            /// The GPUs that the target is to run on. `universal` is one file for all of them.
            platform: Platform = one_of("PLATFORM", Platform::ALL), default "desktop";
        }
        "Blocks" {
            /// The format; bc1, bc2, bc3 and DXGI names such as BC3_UNORM_SRGB are accepted
            /// too. `auto` is bc5 under --normal-map, bc6h for an HDR image, dxt1 for an opaque one,
            /// and otherwise dxt5. `auto-bc7` takes bc7 in place of the last two. `keep` is each
            /// source's own format, and copies its blocks where it can. The astc formats are for
            /// phones: astc4x4 is the finest, and astc12x12 the smallest. uastc is for the web and
            /// glTF, whose loaders transcode it for any GPU.
            format: FormatChoice = format(), default "dxt5, or bc6h for an opaque HDR image";
            /// How hard the encoder searches.
            quality: Quality = one_of("QUALITY", Quality::ALL), default "balanced";
            /// Rate-distortion optimisation, from 0 (off) to 100: accept more error for blocks that
            /// Zstandard and zip pack smaller.
            rdo: u8 = number_in::<0, 100>(), default "0, or 100 under --max-loss";
            /// Give each texture the strongest RDO, up to --rdo, that loses at most this many
            /// decibels of PSNR against its plain encoding.
            max_loss: f64 = decibels();
            /// Spend colour precision where alpha lets it be seen.
            weight_by_alpha: bool = switch();
            /// Weight red, green and blue by their share of luminance.
            perceptual: bool = switch();
            /// How much the errors of red, green and blue count.
            channel_weights: [u8; 3] = weights(), default "1,1,1";
            /// How DXT2 and DXT3 reduce alpha to 4 bits.
            alpha_rounding: AlphaRounding = one_of("HOW", AlphaRounding::ALL), default "nearest";
            /// The alpha below which a DXT1 texel is transparent: a fraction, or 0 to 255.
            alpha_cutoff: u8 = cutoff(),
                default "128 where alpha is a cut-out, and otherwise none";
        }
        "Source" {
            /// Take the format, the levels, the header and the colour space from this DDS, KTX2 or
            /// .astc file. Other settings beside this one override them.
            like: PathBuf = path();
            /// What the input is for, which decides its colour space and what its alpha means.
            /// `auto` finds that by its content and its name.
            role: RoleChoice = one_of("ROLE", &RoleChoice::all()), default "auto";
            /// What the input's colour means. For an HDR input, whether an 8-bit output gets the
            /// sRGB curve.
            color_space: ColorSpace = one_of("SPACE", ColorSpace::ALL),
                default "its own tag, or by its role";
            /// Take colour as it is stored, whatever ICC profile or primaries the input has.
            ignore_profile: bool = switch();
            /// What the input's alpha means.
            alpha: AlphaMode = one_of("MEANING", AlphaMode::ALL), default "by its role";
            /// Multiply colour by alpha, in any format that has alpha.
            premultiply: bool = switch();
            /// Take colour as a unit vector, as the role `normal` does.
            normal_map: bool = switch();
            /// Join several inputs: the channels that each one fills, from its own first ones.
            /// `r,g,b` takes three grey images, and `rgb,a` takes colour and a mask.
            pack: Packing = text::<Packing>("CHANNELS,...", Packing::SYNTAX);
            /// What red, green, blue and alpha each take: four of r, g, b, a, 0 and 1.
            swizzle: Swizzle = text::<Swizzle>("RGBA", Swizzle::SYNTAX);
            /// Invert these channels, after the swizzle. `g` converts between the normal maps of
            /// OpenGL and Direct3D.
            invert: Channels = text::<Channels>("CHANNELS", Channels::SYNTAX);
            /// Give each fully transparent texel the colour of the nearest visible one.
            bleed: bool = switch();
            /// Resize to this width and height.
            size: (u32, u32) = dimensions();
            /// Take the input as an equirectangular panorama, and make a cube with faces of this
            /// size.
            cube_from_panorama: u32 = side();
            /// Resize each side to a power of two.
            pow2: PowerOfTwo = one_of("HOW", PowerOfTwo::ALL);
            /// Put the bottom row first.
            flip: bool = switch();
            /// Add texels at the right and the bottom, up to whole blocks.
            pad: bool = switch();
            /// Stretch each side up to whole blocks.
            resize: bool = switch();
            /// Shrink in proportion until no side is above this.
            max_size: u32 = size();
        }
        "Mips" {
            /// The number of levels; 1 is the base alone.
            mips: Mips = mips(), default "full, or what a texture has already";
            /// The filter that makes each level, and resizes. Mitchell is smooth; lanczos is the
            /// sharpest, but rings.
            mip_filter: MipFilter = one_of("FILTER", MipFilter::ALL),
                default "box for levels, and mitchell for --size and --pow2";
            /// Filter across opposite edges, for a texture that tiles.
            wrap: bool = switch();
            /// Keep the share of texels that pass an alpha test at this cutoff: a fraction, or 0 to
            /// 255.
            keep_coverage: u8 = cutoff();
        }
        "File" {
            /// The file format. `astc` holds one image of ASTC, with no mips.
            container: Container = one_of("CONTAINER", Container::ALL),
                default "that of the output's name; or dds, or ktx2 for ASTC, for UASTC and under --zstd";
            /// Give DDS the DX10 header, which holds the colour space and the alpha mode. BC6H,
            /// BC7, arrays and all else that the legacy header cannot hold always have it.
            dx10: bool = switch();
            /// Compress KTX2 further with Zstandard.
            zstd: bool = switch(), default "on for UASTC, and otherwise off";
            /// Zstandard's level, from 1 (the fastest) to 22 (the smallest). It turns Zstandard on,
            /// unless `zstd` is false.
            zstd_level: u8 = number_in::<1, { zstd::MAX_LEVEL }>(), default "3";
        }
    }
}

/// The description of one setting, from which a front end can make a flag or a form field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SettingKey {
    /// The name, with hyphens between its words.
    pub name: String,
    /// The heading that it is listed under.
    pub group: &'static str,
    /// What it does.
    pub help: &'static str,
    /// What holds if it is not given, unless that is simply that it is off.
    pub default: Option<&'static str>,
    /// What stands for its value in a usage line, or `None` if it is a switch.
    pub placeholder: Option<&'static str>,
    /// The names that it can take, if its values are named.
    pub choices: Vec<String>,
    field: &'static str,
    expected: String,
}

impl SettingKey {
    fn new<T>(
        field: &'static str,
        group: &'static str,
        help: &'static str,
        default: &[&'static str],
        Syntax { placeholder, choices, expected, .. }: Syntax<T>,
    ) -> Self {
        let (name, help, default) =
            (field.replace('_', "-"), help.trim(), default.first().copied());
        Self { name, group, help, default, placeholder, choices, field, expected }
    }
}

impl Settings {
    /// Describes every setting.
    pub fn keys() -> &'static [SettingKey] {
        &KEYS
    }

    /// Sets one setting from text, as it would be typed after its flag. The words of `key` may be
    /// joined by hyphens or by underscores.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] if there is no such key, or it does not take that value.
    pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
        let key = Self::key(key)?;
        self.parse_field(key.field, text)
            .ok_or_else(|| Error::invalid_value(&key.name, text, &key.expected))
    }

    /// Checks a field that a program has assigned, as [`set`](Self::set) would have.
    pub(super) fn check_field(&self, key: &str) -> Result<()> {
        let value = self.get(Self::key(key)?);
        value.map_or(Ok(()), |value| Self::default().set(key, &value.to_string()))
    }

    /// The colour space that a DXGI name for the format implies.
    pub(super) fn named_color_space(&self) -> Option<ColorSpace> {
        self.format?.color_space()
    }

    /// A level implies Zstandard, unless the same settings turn it off.
    pub(super) fn asks_for_zstd(&self) -> bool {
        self.zstd.unwrap_or(self.zstd_level.is_some())
    }

    pub(in crate::pipeline) fn key(name: &str) -> Result<&'static SettingKey> {
        let field = name.replace('-', "_");
        KEYS.iter().find(|key| key.field == field).ok_or_else(|| {
            let names: Vec<_> = KEYS.iter().map(|key| key.name.as_str()).collect();
            Error::invalid_value("setting", name, format!("one of {}", names.join(", ")))
        })
    }
}
