//! Reads a role from a file's name, by the conventions of Substance, Quixel, Poly Haven, ambientCG,
//! Unreal, Unity and Godot.
//!
//! All of them end a name with the kind of map, and then perhaps a size or a number. So only the
//! last word that means anything counts, and `metal_plate_albedo` is colour.

use crate::format::Role;

/// What a name suggests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hint {
    None,
    /// It names colour, which only conclusive content overrules.
    Color,
    Interface,
    /// It names a normal map, which the content must resemble.
    Normal,
    Certain(Role),
    /// Its word is also used of pictures, so it holds only for an opaque grey image.
    IfGrey(Role),
    /// The same, for an opaque image that is grey or has hardly any values but 0 and 1.
    Mask,
    /// It names terrain, which is height if it is grey and has more than 8 bits.
    Terrain,
    /// It names colour and then data, which is in alpha unless the image is grey.
    ColorAndData(Role),
}

const COLOR: &str = "albedo alb basecolor basecolour color colour col diffuse diff dif specular spec emissive emission \
                     translucency";
const NORMAL: &str = "normal normals nrm nrml nor norm nml nmap ddn ddna";
const DATA: &str = "roughness metallic metalness metallness smoothness glossiness occlusion ao orm orma ormh rma rmao mra \
                    mrao mro rmo ord ordp rgh opacity curvature thickness anisotropy ior specularlevel splatmap";
const MAYBE_DATA: &str = "rough metal gloss arm alpha cavity fuzz occ msk mtl transmission";
const HEIGHT: &str = "height displacement disp hgt";
const MAYBE_HEIGHT: &str = "bump depth";
const TERRAIN: &str = "terrain elevation dem dtm landscape";
const INTERFACE: &str = "ui gui hud";
/// These have states such as `normal`, and show things such as `height`.
const WIDGETS: &str = "button btn icon cursor checkbox slider tab toggle scrollbar";
/// These follow the kind of map, and say nothing more of it.
const NOISE: &str = "k x v lod var gl dx ogl opengl directx map maps tex texture png jpg jpeg tga tif exr bit bits udim \
                     copy final linear raw baked hd hi lo high low tiled";
/// These make `metal` the material of a picture.
const ADJECTIVES: &str =
    "rusty sheet scrap old dark light heavy worn shiny black blue green grey gray white";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A run of letters, which ends where a capital starts the next.
struct Word<'a> {
    own: &'a str,
    lower: String,
    /// Whether no other letters touch it.
    stands_alone: bool,
}

fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    for run in text.split(|letter: char| !letter.is_alphabetic()).filter(|run| !run.is_empty()) {
        let letters: Vec<_> = run.char_indices().collect();
        let is_lower = |index: usize| letters.get(index).is_some_and(|it| it.1.is_lowercase());
        let starts = (1..letters.len())
            .filter(|&i| letters[i].1.is_uppercase() && (is_lower(i - 1) || is_lower(i + 1)));
        // Names such as `OpenGL` and `ORDp` are one word, whatever their capitals.
        let is_known = [NOISE, DATA].iter().any(|list| is_in(list, &run.to_lowercase()));
        let ends = starts.filter(|_| !is_known).map(|i| letters[i].0).chain([run.len()]);
        ends.fold(0, |start, end| {
            let own = &run[start..end];
            words.push(Word { own, lower: own.to_lowercase(), stands_alone: own == run });
            end
        });
    }
    words
}

impl Hint {
    /// `name` is that of [`Texture::name_of`](crate::Texture::name_of).
    pub fn of(name: &str) -> Self {
        let (folder, stem) = name.split_once('/').unwrap_or(("", name));
        let (folder, words) = (folder.to_lowercase(), words(stem));
        let has = |list| words.iter().any(|word| is_in(list, &word.lower));
        let is_unreal = stem.starts_with("T_");
        let first = words.get(usize::from(is_unreal));
        match of_last_word(&words, is_unreal) {
            certain @ Self::Certain(Role::Data) => certain,
            Self::None | Self::Color if has("lut luts clut lookup") => Self::Certain(Role::Lut),
            Self::None if is_in("lut luts", &folder) => Self::Certain(Role::Lut),
            _ if is_in(INTERFACE, &folder)
                || first.is_some_and(|it| is_in(INTERFACE, &it.lower)) =>
            {
                Self::Interface
            }
            Self::Color => Self::Color,
            _ if has(WIDGETS) || is_in(WIDGETS, folder.trim_end_matches('s')) => Self::None,
            Self::None if has("normal normals") => Self::Normal,
            Self::None if has(TERRAIN) || is_in(TERRAIN, &folder) => Self::Terrain,
            hint => hint,
        }
    }

    /// The role that it stands for, if the content bears it out.
    #[cfg(feature = "pipeline")]
    pub const fn likely_role(self) -> Role {
        match self {
            Self::None | Self::Color | Self::ColorAndData(_) => Role::Color,
            Self::Interface => Role::Ui,
            Self::Normal => Role::Normal,
            Self::Certain(role) | Self::IfGrey(role) => role,
            Self::Mask => Role::Data,
            Self::Terrain => Role::Height,
        }
    }

    /// Whether a normal map's name says that it has Direct3D's convention.
    #[cfg(feature = "pipeline")]
    pub fn says_green_is_down(name: &str) -> bool {
        let words = words(name.split_once('/').map_or(name, |it| it.1));
        words.iter().any(|it| is_in("dx directx", &it.lower))
            || words.windows(2).any(|two| two[0].lower == "direct" && two[1].lower == "x")
    }

    /// Whether a name is that of data, and not of opacity or of a mask.
    pub fn rules_out_opacity(name: &str) -> bool {
        let is_opacity =
            words(name).iter().any(|it| is_in("opacity alpha mask transmission", &it.lower));
        matches!(Self::of(name), Self::Certain(_) | Self::IfGrey(_)) && !is_opacity
    }
}

fn of_last_word(words: &[Word<'_>], is_unreal: bool) -> Hint {
    let Some(place) = words.iter().rposition(|word| !is_in(NOISE, &word.lower)) else {
        return Hint::None;
    };
    let (earlier, last, later) = (&words[..place], &words[place], &words[place + 1..]);
    let before =
        earlier.iter().map(|it| &*it.lower).rfind(|word| !is_in(NOISE, word)).unwrap_or_default();
    let (word, says_map) = match last
        .lower
        .strip_suffix("map")
        .filter(|_| !is_in(DATA, &last.lower) && !is_in(NORMAL, &last.lower))
    {
        Some(kind) => (kind, true),
        None => (&*last.lower, later.first().is_some_and(|it| it.lower == "map")),
    };
    // A long word is told even at the end of a name that has no separators.
    let is =
        |list: &str| list.split(' ').any(|it| word == it || it.len() > 7 && word.ends_with(it));
    let has_size = words.iter().any(|it| it.lower == "k");
    let is_acronym = last.own.chars().all(char::is_uppercase)
        && earlier.iter().any(|it| it.own != it.own.to_uppercase());
    // Unity's `MetallicGloss` is one of these.
    let is_compound =
        is_in(DATA, before) || is_in(MAYBE_DATA, before) && !last.stands_alone && earlier.len() > 1;
    let is_sure = says_map
        || is_compound
        || last.stands_alone && !earlier.is_empty() && (has_size || is_unreal || is_acronym);
    let is_material = word == "metal"
        && (earlier.is_empty() || before.ends_with("ed") || is_in(ADJECTIVES, before));

    let role = match word {
        _ if is(COLOR) => return Hint::Color,
        _ if is(NORMAL) || word.ends_with("normal") => return Hint::Normal,
        "n" if is_unreal => return Hint::Normal,
        "d" | "bc" | "e" if is_unreal => return Hint::Color,
        "r" | "m" | "o" | "mt" if is_unreal => Role::Data,
        "h" if is_unreal => Role::Height,
        "level" | "angle" | "rotation" | "strength" if is_in("specular anisotropy", before) => {
            return Hint::Certain(Role::Data);
        }
        // Poliigon ends every name with its workflow.
        "metalness" if before == "col" => return Hint::Color,
        "opacity" if is_in(COLOR, before) => return Hint::IfGrey(Role::Data),
        _ if is(DATA) => Role::Data,
        _ if is(HEIGHT) || says_map && word.ends_with("height") => Role::Height,
        "mask" if is_sure => return Hint::Certain(Role::Data),
        "mask" => return Hint::Mask,
        _ if is_material => return Hint::None,
        "gloss" if is_in(COLOR, before) => Role::Data,
        "metal" if earlier.len() < 2 => {
            return if last.stands_alone { Hint::IfGrey(Role::Data) } else { Hint::None };
        }
        _ if is(MAYBE_DATA) && is_sure && word != "alpha" => Role::Data,
        _ if is(MAYBE_HEIGHT) && is_sure => Role::Height,
        _ if is(MAYBE_DATA) && (last.stands_alone || word != "metal") => {
            return Hint::IfGrey(Role::Data);
        }
        _ if is(MAYBE_HEIGHT) => return Hint::IfGrey(Role::Height),
        _ => return Hint::None,
    };
    if is_in(COLOR, before) { Hint::ColorAndData(role) } else { Hint::Certain(role) }
}
