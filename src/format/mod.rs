//! The block formats: the table that describes them, their palettes, and the options for encoding
//! them. The shaders and their CPU twins both work from these definitions.

pub(crate) mod astc;
mod astc_prices;
pub(crate) mod bc6h;
pub(crate) mod bc7;
mod blend;
mod blend_factor;
mod choice;
pub(crate) mod dxt;
pub(crate) mod etc;
mod footprint;
mod info;
pub(crate) mod mips;
mod options;
mod params;
mod plain;
mod quality;
pub(crate) mod rdo;
mod role;
pub(crate) mod srgb;
mod table;
mod texel_type;
pub(crate) mod uastc;

pub use blend::Blend;
pub use blend_factor::BlendFactor;
pub(crate) use blend_factor::FactorMasks;
pub use choice::FormatChoice;
#[cfg(feature = "shaders")]
pub(crate) use footprint::BlockGrid;
pub use footprint::Footprint;
pub(crate) use info::{AlphaStorage, Codes, Content, Descriptor, Family};
pub use mips::{Edge, MipFilter};
pub(crate) use options::Fit;
pub use options::{AlphaMode, AlphaRounding, Options};
pub use params::ENCODER_REVISION;
pub(crate) use params::{DecodeParams, EncodeParams, Prepare};
pub use plain::PlainFormat;
pub use quality::Quality;
pub use role::Role;
pub use srgb::ColorSpace;
pub use table::Format;
pub(crate) use texel_type::HALF_MAX;
pub use texel_type::TexelType;
