//! Turns an ICC profile for RGB, grey or CMYK into stages, with the relative colorimetric intent.

use moxcms::{ColorProfile, DataColorSpace, LutStore, LutType, LutWarehouse, ToneReprCurve};

use super::primaries::{product, times, xyz_to_srgb};
use super::stage::{Curve, D50, Stage};

/// The stages from stored values, or from light if they are `is_linear`, to sRGB's light.
pub(super) fn stages(file: &[u8], is_linear: bool) -> Option<Vec<Stage>> {
    let profile = ColorProfile::new_from_slice(file).ok()?;
    let tones = match profile.color_space {
        DataColorSpace::Gray if is_linear => return None,
        DataColorSpace::Gray => {
            let tone = curve(profile.gray_trc.as_ref()?)?;
            return (profile.pcs == DataColorSpace::Xyz)
                .then(|| vec![Stage::Curves([tone.clone(), tone.clone(), tone])]);
        }
        DataColorSpace::Rgb => [&profile.red_trc, &profile.green_trc, &profile.blue_trc],
        _ => return None,
    };
    let [Some(red), Some(green), Some(blue)] = tones else {
        return if is_linear { None } else { table_stages(&profile) };
    };
    // The sum of the colorants is the profile's white, which so stays exactly white.
    let colorants = profile.colorant_matrix().v;
    let white = times(colorants, [1.0; 3]);
    let matrix = Stage::matrix(product(xyz_to_srgb(white)?, colorants), [0.0; 3]);
    let curves = Stage::Curves([curve(red)?, curve(green)?, curve(blue)?]);
    Some(if is_linear { vec![matrix] } else { vec![curves, matrix] })
}

/// The stages from amounts of ink to sRGB's light.
pub(super) fn ink_stages(file: &[u8]) -> Option<Vec<Stage>> {
    // The header names the colour space here, so no other profile is parsed twice.
    if file.get(16..20)? != b"CMYK" {
        return None;
    }
    table_stages(&ColorProfile::new_from_slice(file).ok()?)
}

/// The stages of a profile that has a look-up table in place of a matrix.
fn table_stages(profile: &ColorProfile) -> Option<Vec<Stage>> {
    let table =
        profile.lut_a_to_b_colorimetric.as_ref().or(profile.lut_a_to_b_perceptual.as_ref())?;
    let is_cmyk = profile.color_space == DataColorSpace::Cmyk;
    let mut stages = look_up(table, if is_cmyk { 4 } else { 3 }, 3)?;
    // Tables of 16 bits encode Lab as version 2 did, in which 0xff00 is the top.
    let is_old = matches!(table, LutWarehouse::Lut(it) if it.lut_type == LutType::Lut16);
    let lab_scale = if is_old { 65_535.0 / 65_280.0 } else { 1.0 };
    if profile.pcs == DataColorSpace::Lab {
        let scale = [100.0, 255.0, 255.0].map(|it| it * lab_scale);
        stages.extend([Stage::scale(scale, [0.0, -128.0, -128.0]), Stage::LabToXyz]);
    } else {
        stages.push(Stage::scale([65_535.0 / 32_768.0; 3], [0.0; 3]));
    }
    stages.push(Stage::matrix(xyz_to_srgb(D50)?, [0.0; 3]));

    // Black point compensation, since such a table often has the grey black of a print or a screen.
    let mut ends = [[0.0; 4], [1.0; 4]];
    if is_cmyk {
        ends = [darkest_inks(profile).unwrap_or([1.0; 4]), [0.0; 4]];
    }
    stages.iter().for_each(|stage| stage.apply(&mut ends));
    let [mut black, white] = ends.map(|end| [0, 1, 2].map(|channel| f64::from(end[channel])));
    if is_cmyk {
        // The inks have a tint, so only their luminance counts.
        black = [0.2126 * black[0] + 0.7152 * black[1] + 0.0722 * black[2]; 3];
    }
    let gains: [f64; 3] = std::array::from_fn(|i| 1.0 / (white[i] - black[i]));
    stages.push(Stage::scale(gains, std::array::from_fn(|i| -black[i] * gains[i])));
    Some(stages)
}

/// The inks that a profile gives for black. A press cannot take all four in full.
fn darkest_inks(profile: &ColorProfile) -> Option<[f32; 4]> {
    let neutral = if profile.pcs == DataColorSpace::Lab { 128.0 / 255.0 } else { 0.0 };
    let mut black = [[0.0, neutral, neutral, 0.0]];
    let stages = look_up(profile.lut_b_to_a_perceptual.as_ref()?, 3, 4)?;
    stages.iter().for_each(|stage| stage.apply(&mut black));
    Some(black[0])
}

/// The stages of one table. It leads to inks if it has four outputs.
fn look_up(table: &LutWarehouse, inputs: usize, outputs: usize) -> Option<Vec<Stage>> {
    let parts = match table {
        LutWarehouse::Lut(table) => vec![
            table_curves(&table.input_table, inputs)?,
            vec![grid(&vec![table.num_clut_grid_points; inputs], outputs, &table.clut_table)?],
            table_curves(&table.output_table, outputs)?,
        ],
        LutWarehouse::Multidimensional(table) => {
            let grids = table.clut.iter().map(|it| grid(&table.grid_points[..inputs], outputs, it));
            let mut parts = vec![
                curves(&table.a_curves)?,
                grids.collect::<Option<_>>()?,
                curves(&table.m_curves)?,
                vec![Stage::matrix(table.matrix.v, table.bias.v)],
                curves(&table.b_curves)?,
            ];
            if outputs == 4 {
                parts.reverse();
            }
            parts
        }
    };
    Some(parts.into_iter().flatten().collect())
}

fn curve(tone: &ToneReprCurve) -> Option<Curve> {
    Some(match tone {
        ToneReprCurve::Lut(values) => match values[..] {
            [] => Curve::power(1.0),
            [gamma] => Curve::power(f32::from(gamma) / 256.0),
            _ => Curve::Table(values.iter().map(|&it| f32::from(it) / 65_535.0).collect()),
        },
        ToneReprCurve::Parametric(numbers) => match numbers[..] {
            [g] => Curve::power(g),
            [g, a, b] => Curve::Formula([g, a, b, 0.0, -b / a, 0.0, 0.0]),
            [g, a, b, c] => Curve::Formula([g, a, b, 0.0, -b / a, c, c]),
            [g, a, b, c, d] => Curve::Formula([g, a, b, c, d, 0.0, 0.0]),
            _ => Curve::Formula(numbers[..].try_into().ok()?),
        },
    })
}

fn curves(tones: &[ToneReprCurve]) -> Option<Vec<Stage>> {
    Some(curve_stages(tones.iter().map(curve).collect::<Option<_>>()?))
}

/// For no curves, three or four.
fn curve_stages(mut curves: Vec<Curve>) -> Vec<Stage> {
    let key = if curves.len() == 4 { curves.pop().map(Stage::Key) } else { None };
    curves.try_into().map(Stage::Curves).into_iter().chain(key).collect()
}

fn fractions(table: &LutStore) -> Vec<f32> {
    match table {
        LutStore::Store8(values) => values.iter().map(|&it| f32::from(it) / 255.0).collect(),
        LutStore::Store16(values) => values.iter().map(|&it| f32::from(it) / 65_535.0).collect(),
    }
}

/// `count` tables end to end.
fn table_curves(tables: &LutStore, count: usize) -> Option<Vec<Stage>> {
    let values = fractions(tables);
    let len = Some(values.len() / count).filter(|&len| len >= 2)?;
    Some(curve_stages(values.chunks(len).take(count).map(|it| Curve::Table(it.to_vec())).collect()))
}

fn grid(sides: &[u8], outputs: usize, table: &LutStore) -> Option<Stage> {
    let sides: Vec<_> = sides.iter().copied().map(usize::from).collect();
    let padded = |point: &[f32]| std::array::from_fn(|i| point.get(i).copied().unwrap_or(0.0));
    let points: Vec<_> = fractions(table).chunks_exact(outputs).map(padded).collect();
    let count = sides.iter().map(|&side| side as u64).product::<u64>();
    let fits = sides.iter().all(|&side| side >= 2) && points.len() as u64 == count;
    fits.then_some(Stage::Grid { sides, outputs, points })
}
