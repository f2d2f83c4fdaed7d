//! What a texture is for, which decides how its values are read.

use crate::names::named;

named! {
    /// What a texture is for. It decides the colour space, the space that mips are filtered in,
    /// and what alpha means, wherever no other option does.
    pub enum Role: "role" {
        /// A picture, such as an albedo or an emissive map.
        Color => "color" | "colour",
        /// Unit vectors.
        Normal => "normal",
        /// Independent linear channels, such as roughness or a mask.
        Data => "data",
        /// Data that keeps more than 8 bits if its source has them.
        Height => "height",
        /// Interface art, which is colour.
        Ui => "ui",
        /// A look-up table, which is neither compressed nor given mips.
        Lut => "lut",
    }
}

impl Role {
    /// Whether its values are a picture's.
    pub const fn is_color(self) -> bool {
        matches!(self, Self::Color | Self::Ui)
    }
}
