//! Reads which face of a cube a file is from its name.

use std::path::Path;

pub(super) const AXES: [&str; 6] = ["+X", "-X", "+Y", "-Y", "+Z", "-Z"];

/// The words for each face, as seen from inside with Y up and Z ahead.
const WORDS: [&[&str]; 6] = [
    &["right", "rt", "r", "east"],
    &["left", "lf", "lt", "l", "west"],
    &["top", "up", "tp", "u"],
    &["bottom", "down", "bot", "bt", "dn", "d"],
    &["front", "forward", "ft", "fr", "f", "north"],
    &["back", "backward", "rear", "bk", "b", "south"],
];
/// The words for each sign, which stand before or after an axis.
const SIGNS: [&[&str]; 2] =
    [&["+", "p", "pos", "positive", "plus"], &["-", "n", "neg", "negative", "m", "minus"]];

/// What tells six names apart: each without the start and the end that all share.
pub(super) struct Names([String; 6]);

impl Names {
    pub fn new(paths: [&Path; 6]) -> Self {
        let mut names: [Vec<char>; 6] = paths
            .map(|path| path.with_extension("").to_string_lossy().to_lowercase().chars().collect());
        for _ in ["the start", "the end"] {
            let is_shared = |&at: &usize| names.iter().all(|name| name.get(at) == names[0].get(at));
            let shared = (0..names[0].len()).take_while(is_shared).count();
            names = names.map(|name| name[shared..].iter().rev().copied().collect());
        }
        Self(names.map(String::from_iter))
    }

    /// Each file's place in the cube, if the names give every face once.
    pub fn places(&self) -> Option<[usize; 6]> {
        let faces = self.0.each_ref().map(|name| face(name));
        (0..6)
            .all(|place| faces.contains(&Some(place)))
            .then(|| faces.map(Option::unwrap_or_default))
    }

    /// The first file whose place is not the one that it is named for, with the face that it names.
    pub fn misplaced(&self) -> Option<(usize, &'static str)> {
        // In `a` to `f`, some letters only seem to be initials.
        let is_word = |name: &str| name.len() > 1 || self.places().is_some();
        let named = self.0.iter().map(|name| face(name).filter(|_| is_word(name)));
        named.enumerate().find_map(|(at, face)| Some((at, AXES[face.filter(|&it| it != at)?])))
    }

    /// Whether each name starts with a number, or with a letter that stands alone.
    pub fn are_counted(&self) -> bool {
        self.0.iter().all(|name| name.chars().take_while(|it| it.is_alphabetic()).count() <= 1)
    }
}

fn face(name: &str) -> Option<usize> {
    let by_axis = |text: &str| {
        (0..6).find(|&face| {
            let axis = ['x', 'y', 'z'][face / 2];
            let sign = text.strip_suffix(axis).or_else(|| text.strip_prefix(axis));
            sign.is_some_and(|sign| SIGNS[face % 2].contains(&sign))
        })
    };
    let letters = name.replace(|it: char| !it.is_alphabetic(), "");
    // A name such as `left+x` goes by its axis, since makers disagree on where left is.
    let ending = name.get(name.len().saturating_sub(2)..).filter(|it| it.contains(['+', '-']));
    by_axis(&letters)
        .or_else(|| WORDS.iter().position(|words| words.contains(&letters.as_str())))
        .or_else(|| by_axis(ending?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(pattern: &str, words: &str) -> Names {
        let paths: Vec<_> = words.split(' ').map(|word| pattern.replace('*', word)).collect();
        Names::new(std::array::from_fn(|at| Path::new(&paths[at])))
    }

    #[test]
    fn the_usual_names_are_known_wherever_they_stand() {
        for words in [
            "px nx py ny pz nz",
            "PosX NegX PosY NegY PosZ NegZ",
            "positive-x negative-x positive-y negative-y positive-z negative-z",
            "x_pos x_neg y_pos y_neg z_pos z_neg",
            "xp xm yp ym zp zm",
            "+x -x +y -y +z -z",
            "X+ X- Y+ Y- Z+ Z-",
            "right left top bottom front back",
            "rt lf up dn ft bk",
            "r l u d f b",
            "2_Left+X 3_Right-X 4_Up+Y 5_Down-Y 0_Front+Z 1_Back-Z",
        ] {
            for pattern in ["*.png", "up/sky*.tga", "top-hill-*_2k.exr", "sky/*/0.png"] {
                assert_eq!(names(pattern, words).places(), Some([0, 1, 2, 3, 4, 5]), "{words}");
            }
        }
    }

    #[test]
    fn counted_names_are_no_faces() {
        for words in ["0 1 2 3 4 5", "a b c d e f", "a_sea b_hill c_sky d_sand e_sun f_town"] {
            let names = names("sky_*.png", words);
            assert!(names.places().is_none() && names.misplaced().is_none() && names.are_counted());
        }
        assert!(!names("*.png", "hinten links oben rechts unten vorne").are_counted());
    }
}
