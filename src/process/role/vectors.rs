//! Tells a normal map by its content: unit vectors that leave the surface.
//!
//! A pale blue picture has about unit length too. But it leans one way, and its red and green rise
//! and fall together, whereas the X and Y of a surface average 0 and are independent.

use crate::process::steps::Value;

/// How a normal map that was found holds its vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::process) struct Vectors {
    /// They run from −1 to 1, and are not mapped onto 0 to 1.
    pub are_signed: bool,
    /// Whether blue is all 1 or all 0, if it is one of those and only fills the place of Z.
    pub filler: Option<bool>,
}

/// How surely a sample is a normal map's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It takes a name to bear it out.
    Weak,
    Good,
    /// No picture looks so, whatever its name.
    Conclusive,
}

/// The first and second moments of some vectors.
#[derive(Default)]
struct Moments {
    count: f32,
    sums: [f32; 3],
    /// Those of X², Y² and XY.
    products: [f32; 3],
}

impl Moments {
    fn of(vectors: &[[f32; 3]]) -> Self {
        vectors.iter().fold(
            Self::default(),
            |Self { count, sums, products }, &vector @ [x, y, _]| Self {
                count: count + 1.0,
                sums: std::array::from_fn(|i| sums[i] + vector[i]),
                products: [products[0] + x * x, products[1] + y * y, products[2] + x * y],
            },
        )
    }

    fn mean(&self) -> [f32; 3] {
        self.sums.map(|sum| sum / self.count)
    }

    /// The variances of X and Y, and their covariance.
    fn spread(&self) -> [f32; 3] {
        let ([x, y, _], [xx, yy, xy]) = (self.mean(), self.products.map(|sum| sum / self.count));
        [xx - x * x, yy - y * y, xy - x * y]
    }

    fn lean(&self) -> f32 {
        self.mean()[0].abs().max(self.mean()[1].abs())
    }

    /// Whether X and Y both vary, and their correlation is below 0.8. That of the red and green of a
    /// picture is nearly always higher.
    fn are_independent(&self) -> bool {
        let [x, y, both] = self.spread();
        x.min(y) > 1e-4 && both * both < 0.64 * x * y
    }
}

/// Whether a small sample of unsigned values is so unlike a normal map that no larger one is needed.
pub(super) fn is_ruled_out(sample: &[Value]) -> bool {
    let vectors: Vec<_> = sample.iter().filter(|it| !is_background(it)).map(unbiased).collect();
    let is_unit =
        |&&[x, y, z]: &&[f32; 3]| (x * x + y * y + z * z - 1.0).abs() <= 1.0 / 3.0 && z > -0.1;
    let may_be_two = || {
        !vectors.is_empty()
            && vectors.iter().all(|&[.., z]| !(-0.4..1.0).contains(&z))
            && Moments::of(&vectors).lean() < 0.45
    };
    3 * vectors.iter().filter(is_unit).count() <= 2 * vectors.len() && !may_be_two()
}

/// `signs` are the ways in which the values may be stored: signed, or not.
pub(super) fn find(sample: &[Value], signs: &[bool]) -> Option<(Evidence, Vectors)> {
    // Dim or blue light would pass for signed vectors, but for never being negative.
    let has_negatives =
        20 * sample.iter().filter(|it| it[0].min(it[1]) < 0.0).count() > sample.len();
    let readings = signs.iter().filter(|&&are_signed| has_negatives || !are_signed).filter_map(
        |&are_signed| {
            // A baker leaves the gaps between the islands of a mesh black.
            let shown = sample.iter().filter(|value| !is_background(value));
            let vectors: Vec<_> = shown
                .map(|it| if are_signed { [it[0], it[1], it[2]] } else { unbiased(it) })
                .collect();
            let has_gaps = 50 * vectors.len() < 49 * sample.len();
            if 20 * vectors.len() < sample.len() {
                return None;
            }
            let blues = || sample.iter().filter(|it| !is_background(it)).map(|it| it[2].abs());
            // JPEG leaves noise in an empty channel.
            let is_empty =
                blues().all(|it| it < 0.3) && blues().sum::<f32>() < 0.025 * vectors.len() as f32;
            let filler =
                if is_empty { Some(false) } else { blues().all(|it| it == 1.0).then_some(true) };
            let of_two = filler.and_then(|_| judge_two(&vectors)).map(|it| (it, filler));
            let of_three = judge_three(&vectors).map(|it| (it, None));
            // Where both hold, blue stays as it is in the mips.
            let (evidence, filler) = match (of_two, of_three) {
                (Some((two, filler)), three) => (three.map_or(two, |it| it.0.max(two)), filler),
                (None, three) => three?,
            };
            let evidence =
                if has_gaps && evidence == Evidence::Good { Evidence::Weak } else { evidence };
            Some((evidence, Vectors { are_signed, filler }))
        },
    );
    readings.max_by_key(|reading| reading.0)
}

fn judge_three(vectors: &[[f32; 3]]) -> Option<Evidence> {
    let share = |within: f32, least_z: f32| {
        let fits =
            |&&[x, y, z]: &&[f32; 3]| (x * x + y * y + z * z - 1.0).abs() <= within && z >= least_z;
        vectors.iter().filter(fits).count() as f32 / vectors.len() as f32
    };
    let (unit, tight, moments) =
        (share(1.0 / 3.0, -0.02), share(0.05, -0.02), Moments::of(vectors));
    let [x, y, _] = moments.spread();
    if unit >= 0.98 && tight >= 0.9 && (x + y > 0.04 || x + y > 0.002 && moments.are_independent())
    {
        Some(Evidence::Conclusive)
    } else if unit >= 0.9 && moments.lean() < 0.25 && (tight >= 0.5 || moments.are_independent()) {
        Some(Evidence::Good)
    } else {
        // Normals in the space of an object point every way.
        let faces_out = moments.mean()[2] > 0.4 && moments.lean() < 0.3;
        (faces_out || share(0.1, -1.0) >= 0.8).then_some(Evidence::Weak)
    }
}

fn judge_two(vectors: &[[f32; 3]]) -> Option<Evidence> {
    let inside = vectors.iter().filter(|[x, y, _]| x * x + y * y <= 1.1).count();
    let moments = Moments::of(vectors);
    let [x, y, _] = moments.spread();
    // Ridges along one axis leave the other flat.
    let is_free = moments.are_independent() || x.min(y) <= 1e-4 && x.max(y) > 1e-4;
    match moments.lean() {
        _ if 50 * inside < 49 * vectors.len() => None,
        ..0.2 if is_free => Some(Evidence::Good),
        _ => Some(Evidence::Weak),
    }
}

/// Whether it has Y in green and X in alpha, as DXT5nm does.
pub(super) fn is_swizzled(sample: &[Value]) -> bool {
    let vectors: Vec<_> = sample.iter().map(|&[_, g, b, a]| unbiased(&[a, g, b, a])).collect();
    sample.iter().all(|it| it[0] == sample[0][0])
        && Moments::of(&vectors).lean() < 0.3
        && judge_two(&vectors).is_some()
}

/// Whether hardly any vector has a Z that is clearly negative.
#[cfg(feature = "pipeline")]
pub(super) fn face_outwards(sample: &[Value], Vectors { are_signed, .. }: Vectors) -> bool {
    let z = |value: &Value| if are_signed { value[2] } else { unbiased(value)[2] };
    50 * sample.iter().filter(|it| !is_background(it) && z(it) < -0.1).count() <= sample.len()
}

fn unbiased(value: &Value) -> [f32; 3] {
    [0, 1, 2].map(|channel| 2.0 * value[channel] - 1.0)
}

fn is_background(&[r, g, b, _]: &Value) -> bool {
    [r, g, b].iter().all(|it| it.abs() <= 0.001)
}
