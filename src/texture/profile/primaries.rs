//! The matrices between sets of primaries, with Bradford's chromatic adaptation between their whites.
//! See <http://www.brucelindbloom.com/index.html?Eqn_ChromAdapt.html>.

use super::stage::Stage;

pub(super) type Matrix = [[f64; 3]; 3];

const BRADFORD: Matrix =
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]];

/// The CIE x and y of red, green, blue and white.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "pipeline", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Chromaticities(pub [[f32; 2]; 4]);

const D65: [f32; 2] = [0.3127, 0.329];
const ACES_WHITE: [f32; 2] = [0.32168, 0.33767];

impl Chromaticities {
    pub const SRGB: Self = Self([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], D65]);

    /// Those that a `KHR_DF_PRIMARIES` number stands for, other than sRGB's own.
    pub(super) const fn of_ktx2(number: u8) -> Option<Self> {
        Some(Self(match number {
            2 => [[0.64, 0.33], [0.29, 0.6], [0.15, 0.06], D65], // BT.601 EBU
            3 => [[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], D65], // BT.601 SMPTE
            4 => [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046], D65], // BT.2020
            5 => [[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0; 2]], // XYZ
            6 => [[0.7347, 0.2653], [0.0, 1.0], [0.0001, -0.077], ACES_WHITE], // ACES
            7 => [[0.713, 0.293], [0.165, 0.83], [0.128, 0.044], ACES_WHITE], // ACEScc
            8 => [[0.67, 0.33], [0.21, 0.71], [0.14, 0.08], [0.31, 0.316]], // NTSC 1953
            9 => [[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], [0.3101, 0.3162]], // PAL 525
            10 => [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06], D65], // Display P3
            11 => [[0.64, 0.33], [0.21, 0.71], [0.15, 0.06], D65], // Adobe RGB
            _ => return None,
        }))
    }

    /// Writers round sRGB's numbers in several ways.
    pub(super) fn are_srgb(self) -> bool {
        let mut pairs = self.0.as_flattened().iter().zip(Self::SRGB.0.as_flattened());
        pairs.all(|(own, usual)| (own - usual).abs() < 0.002)
    }

    /// The shares of red, green and blue in luminance.
    pub fn luminances(self) -> Option<[f32; 3]> {
        Some(self.to_xyz()?[1].map(|it| it as f32))
    }

    pub(super) fn to_srgb(self) -> Option<Stage> {
        // Values that are XYZ already are meant as they stand, and not as relative to a white.
        let is_xyz = self.0[..3] == [[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]];
        let white = if is_xyz { Self::SRGB.white() } else { self.white() };
        Some(Stage::matrix(product(xyz_to_srgb(white)?, self.to_xyz()?), [0.0; 3]))
    }

    fn white(self) -> [f64; 3] {
        let [x, y] = self.0[3].map(f64::from);
        [x / y, 1.0, (1.0 - x - y) / y]
    }

    fn to_xyz(self) -> Option<Matrix> {
        let [x, y] = [0, 1].map(|axis| [0, 1, 2].map(|primary| f64::from(self.0[primary][axis])));
        let directions = [x, y, std::array::from_fn(|i| 1.0 - x[i] - y[i])];
        Some(product(directions, diagonal(times(inverse(directions)?, self.white()))))
    }
}

/// From XYZ in which this is white.
pub(super) fn xyz_to_srgb(white: [f64; 3]) -> Option<Matrix> {
    let [from, to] = [white, Chromaticities::SRGB.white()].map(|it| times(BRADFORD, it));
    let gains = diagonal(std::array::from_fn(|cone| to[cone] / from[cone]));
    let adaptation = product(inverse(BRADFORD)?, product(gains, BRADFORD));
    Some(product(inverse(Chromaticities::SRGB.to_xyz()?)?, adaptation))
}

pub(super) fn product(a: Matrix, b: Matrix) -> Matrix {
    a.map(|row| std::array::from_fn(|i| row[0] * b[0][i] + row[1] * b[1][i] + row[2] * b[2][i]))
}

pub(super) fn times(matrix: Matrix, [x, y, z]: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row[0] * x + row[1] * y + row[2] * z)
}

fn diagonal([a, b, c]: [f64; 3]) -> Matrix {
    [[a, 0.0, 0.0], [0.0, b, 0.0], [0.0, 0.0, c]]
}

fn inverse(matrix: Matrix) -> Option<Matrix> {
    let cofactor = |row: usize, column: usize| {
        let at = |down: usize, across: usize| matrix[(row + down) % 3][(column + across) % 3];
        at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
    };
    let determinant: f64 = (0..3).map(|column| matrix[0][column] * cofactor(0, column)).sum();
    let row = |row| std::array::from_fn(|column| cofactor(column, row) / determinant);
    (determinant.abs() > 1e-9).then(|| std::array::from_fn(row))
}
