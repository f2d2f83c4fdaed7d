//! The values of the settings `target` and `platform`.

use crate::names::named;

named! {
    /// An engine whose loader the outputs are to suit. It is the value of the `target` setting.
    pub enum Engine: "target" {
        /// Godot 4.
        Godot => "godot",
        /// Bevy.
        Bevy => "bevy",
        /// three.js.
        Three => "three" | "three.js" | "threejs",
        /// Unity 6.
        Unity => "unity",
        /// Direct3D 11 and 12.
        D3d => "d3d" | "direct3d",
    }
}

named! {
    /// The GPUs that an [`Engine`] is to run on.
    #[derive(Default)]
    pub enum Platform: "platform" {
        /// Those with the BC formats.
        #[default]
        Desktop => "desktop",
        /// Those of phones and tablets.
        Mobile => "mobile",
        /// Any, from one file that the loader transcodes.
        Universal => "universal",
    }
}
