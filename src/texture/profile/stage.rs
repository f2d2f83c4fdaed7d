//! The stages of a colour conversion, as ICC.1:2022 defines them in its sections 10.12 and 10.18.

/// The white of ICC's connection space, as XYZ.
pub(super) const D50: [f64; 3] = [0.9642, 1.0, 0.8249];

/// A table has 16 steps for each level of a byte.
const TABLE_STEPS: u16 = 16 * 255;

#[derive(Debug)]
pub(super) enum Stage {
    Curves([Curve; 3]),
    /// Each row has three factors and an offset.
    Matrix([[f32; 4]; 3]),
    /// The curve of black ink, which is the fourth channel.
    Key(Curve),
    /// Three or four outputs at each point of a grid of three or four inputs, of which the last
    /// varies fastest. Every side is at least 2.
    Grid {
        sides: Vec<usize>,
        outputs: usize,
        points: Vec<[f32; 4]>,
    },
    LabToXyz,
}

#[derive(Clone, Debug)]
pub(super) enum Curve {
    /// At least two values, evenly spaced from 0 to 1.
    Table(Vec<f32>),
    /// For `[g, a, b, c, d, e, f]`, it is `(a·x + b)^g + e` from `d` on, and `c·x + f` below.
    Formula([f32; 7]),
}

impl Curve {
    pub const fn power(gamma: f32) -> Self {
        Self::Formula([gamma, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0])
    }

    #[inline(always)]
    fn at(&self, x: f32) -> f32 {
        match self {
            Self::Table(values) => {
                let (below, share) = place(x, values.len());
                values[below] + share * (values[below + 1] - values[below])
            }
            &Self::Formula([g, a, b, _, d, e, _]) if x >= d => {
                libm::powf((a * x + b).max(0.0), g) + e
            }
            &Self::Formula([.., c, _, _, f]) => c * x + f,
        }
    }
}

/// The entry below `x` in a table of `len`, and how far `x` is towards the next. Beyond 0 and 1,
/// the outermost step goes on.
#[inline(always)]
fn place(x: f32, len: usize) -> (usize, f32) {
    // Conversions of 32 bits are single instructions, and no table is longer than they reach.
    let last = len as i32 - 1;
    let scaled = x * last as f32;
    let below = (scaled as i32).clamp(0, last - 1);
    (below as usize, scaled - below as f32)
}

impl Stage {
    pub fn matrix(factors: [[f64; 3]; 3], offsets: [f64; 3]) -> Self {
        Self::Matrix(std::array::from_fn(|row| {
            let [a, b, c] = factors[row];
            [a, b, c, offsets[row]].map(|it| it as f32)
        }))
    }

    /// Multiplies each channel by a number of its own, and adds another.
    pub fn scale([a, b, c]: [f64; 3], offsets: [f64; 3]) -> Self {
        Self::matrix([[a, 0.0, 0.0], [0.0, b, 0.0], [0.0, 0.0, c]], offsets)
    }

    /// Replaces formulas with tables, which are many times faster.
    pub fn tabulate(&mut self) {
        let Self::Curves(curves) = self else { return };
        for curve in curves.iter_mut().filter(|it| matches!(it, Curve::Formula(_))) {
            let steps = (0..=TABLE_STEPS).map(|step| f32::from(step) / f32::from(TABLE_STEPS));
            *curve = Curve::Table(steps.map(|x| curve.at(x)).collect());
        }
    }

    pub fn apply(&self, values: &mut [[f32; 4]]) {
        fn each(values: &mut [[f32; 4]], change: impl Fn([f32; 3]) -> [f32; 3]) {
            values.iter_mut().for_each(|[color @ .., _]| *color = change(*color));
        }
        match self {
            Self::Curves([x, y, z]) => each(values, |[r, g, b]| [x.at(r), y.at(g), z.at(b)]),
            Self::Matrix(rows) => {
                each(values, |[r, g, b]| {
                    rows.map(|[x, y, z, offset]| x * r + y * g + z * b + offset)
                });
            }
            Self::Key(curve) => values.iter_mut().for_each(|[.., key]| *key = curve.at(*key)),
            Self::Grid { sides, outputs, points } => values.iter_mut().for_each(|value| {
                let found = match sides.len() {
                    3 => multilinear::<3>(sides, points, value),
                    _ => multilinear::<4>(sides, points, value),
                };
                value[..*outputs].copy_from_slice(&found[..*outputs]);
            }),
            Self::LabToXyz => each(values, |[lightness, a, b]| {
                let y = (lightness + 16.0) / 116.0;
                let cube = |it: f32| {
                    if it > 6.0 / 29.0 { it * it * it } else { (it - 4.0 / 29.0) * (108.0 / 841.0) }
                };
                let roots = [y + a / 500.0, y, y - b / 200.0];
                std::array::from_fn(|i| D50[i] as f32 * cube(roots[i]))
            }),
        }
    }
}

fn multilinear<const N: usize>(sides: &[usize], points: &[[f32; 4]], value: &[f32; 4]) -> [f32; 4] {
    let places: [_; N] = std::array::from_fn(|i| place(value[i].clamp(0.0, 1.0), sides[i]));
    (0..1 << N).fold([0.0; 4], |sum, corner: usize| {
        let (index, weight) = (0..N).fold((0, 1.0), |(index, weight), axis| {
            let ((below, share), up) = (places[axis], corner >> axis & 1);
            (index * sides[axis] + below + up, weight * if up == 1 { share } else { 1.0 - share })
        });
        std::array::from_fn(|i| sum[i] + weight * points[index][i])
    })
}
