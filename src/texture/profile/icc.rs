//! Turns an ICC profile for RGB or grey into stages, with the relative colorimetric intent.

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

/// The stages of a profile that has a look-up table in place of a matrix.
fn table_stages(profile: &ColorProfile) -> Option<Vec<Stage>> {
    let table =
        profile.lut_a_to_b_colorimetric.as_ref().or(profile.lut_a_to_b_perceptual.as_ref())?;
    let (mut stages, mut lab_scale) = (Vec::new(), 1.0);
    match table {
        LutWarehouse::Lut(table) => {
            stages.push(table_curves(&table.input_table)?);
            stages.push(grid([table.num_clut_grid_points; 3], &table.clut_table)?);
            stages.push(table_curves(&table.output_table)?);
            // Tables of 16 bits encode Lab as version 2 did, in which 0xff00 is the top.
            lab_scale = if table.lut_type == LutType::Lut16 { 65_535.0 / 65_280.0 } else { 1.0 };
        }
        LutWarehouse::Multidimensional(table) => {
            let (sides, bias) = (*table.grid_points.first_chunk()?, table.bias.v);
            stages.extend(curves(&table.a_curves));
            if let Some(colors) = &table.clut {
                stages.push(grid(sides, colors)?);
            }
            stages.extend(curves(&table.m_curves));
            stages.push(Stage::matrix(table.matrix.v, bias));
            stages.extend(curves(&table.b_curves));
        }
    }
    if profile.pcs == DataColorSpace::Lab {
        let scale = [100.0, 255.0, 255.0].map(|it| it * lab_scale);
        stages.extend([Stage::scale(scale, [0.0, -128.0, -128.0]), Stage::LabToXyz]);
    } else {
        stages.push(Stage::scale([65_535.0 / 32_768.0; 3], [0.0; 3]));
    }
    stages.push(Stage::matrix(xyz_to_srgb(D50)?, [0.0; 3]));

    // Black point compensation, since such a table often has the grey black of a print or a screen.
    let mut ends = [[0.0; 4], [1.0; 4]];
    stages.iter().for_each(|stage| stage.apply(&mut ends));
    let [black, white] = ends.map(|end| [0, 1, 2].map(|channel| f64::from(end[channel])));
    let gains: [f64; 3] = std::array::from_fn(|i| 1.0 / (white[i] - black[i]));
    stages.push(Stage::scale(gains, std::array::from_fn(|i| -black[i] * gains[i])));
    Some(stages)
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

fn curves(tones: &[ToneReprCurve]) -> Option<Stage> {
    let [red, green, blue] = tones else { return None };
    Some(Stage::Curves([curve(red)?, curve(green)?, curve(blue)?]))
}

fn fractions(table: &LutStore) -> Vec<f32> {
    match table {
        LutStore::Store8(values) => values.iter().map(|&it| f32::from(it) / 255.0).collect(),
        LutStore::Store16(values) => values.iter().map(|&it| f32::from(it) / 65_535.0).collect(),
    }
}

/// Three tables end to end.
fn table_curves(tables: &LutStore) -> Option<Stage> {
    let values = fractions(tables);
    let len = Some(values.len() / 3).filter(|&len| len >= 2)?;
    Some(Stage::Curves([0, 1, 2].map(|i| Curve::Table(values[i * len..][..len].to_vec()))))
}

fn grid(sides: [u8; 3], table: &LutStore) -> Option<Stage> {
    let (sides, colors) = (sides.map(usize::from), fractions(table).as_chunks().0.to_vec());
    let fits =
        sides.iter().all(|&side| side >= 2) && colors.len() == sides.iter().product::<usize>();
    fits.then_some(Stage::Grid { sides, colors })
}
