//! Plans the changes to single texels, as plain data.

use super::meaning::Meaning;
use super::request::Request;
use crate::format::{AlphaMode, ColorSpace, Content, Format, TexelType};
use crate::process::options::TextureOptions;
use crate::process::steps::{Step, steps};
use crate::texture::{Channels, Range, Swizzle, Unit};

/// A filter's sums of values up to this stay finite.
const MOST_FILTERED: f32 = 1e30;

/// The lists of steps between the decoder and the encoder, in the order that they run.
pub(in crate::process) struct StepLists {
    /// Swizzles and inverts the source's values, and gives them the result's range.
    pub edit: Vec<Step>,
    /// Gives those the result's curve. They are clipped and stored after this.
    pub store: Vec<Step>,
    /// To the linear light, weighted by straight alpha, that the filter of floats takes. It starts
    /// from stored values if the plan stores first, and otherwise from edited ones.
    pub before_filtering: Vec<Step>,
    /// From there to unweighted light.
    pub after_filtering: Vec<Step>,
    /// Like `store`, for that light.
    pub store_filtered: Vec<Step>,
    /// For the results of the filters of stored texels.
    pub after_resampling: Vec<Step>,
    pub before_encoding: Vec<Step>,
}

/// Whether colour runs from −1 to 1, rather than upwards from 0. Where source and result differ,
/// the one range is mapped onto the other.
#[derive(Clone, Copy)]
pub(super) struct Signs {
    pub source: bool,
    pub result: bool,
}

impl Signs {
    /// `is_decoded_signed` is what the source's decoder gives, and `level_type` what levels hold.
    pub fn new(
        request: &Request<'_>,
        is_decoded_signed: bool,
        (unit, level_type): (Unit, TexelType),
        meaning: Meaning,
    ) -> Self {
        let source = match request.finding.vectors {
            Some(vectors) => vectors.are_signed,
            // Floats keep their values in a signed format.
            None if request.encoding.range == Range::Float && !meaning.is_normal_map => {
                unit.is_signed()
            }
            None => is_decoded_signed,
        };
        let result = match unit {
            // Bytes are biased even in a signed format.
            _ if !level_type.is_float() => level_type == TexelType::Rgba16Signed,
            Unit::Blocks(format) => format.info().is_signed && (source || meaning.moves_channels),
            Unit::Texels(_) => source,
        };
        Self { source, result }
    }
}

/// The swizzle and the inversion that the options ask for.
pub(super) fn channel_edits(options: &TextureOptions, is_signed: bool) -> Vec<Step> {
    let channels = options.invert;
    let invert = Step::Invert { channels, is_signed }.when(channels != Channels::NONE);
    steps([Step::swizzle(options.swizzle), invert])
}

/// `stores_first` says that levels are stored before they are filtered.
pub(super) fn plan(
    request: &Request<'_>,
    (unit, level_type): (Unit, TexelType),
    meaning: Meaning,
    signs: Signs,
    stores_first: bool,
) -> StepLists {
    let (source, options) = (request.encoding, &request.options);
    let (from_floats, to_floats) = (source.range == Range::Float, level_type.is_float());
    let is_premultiplied = meaning.alpha == AlphaMode::Premultiplied;

    let commutes =
        options.swizzle.commutes_with_premultiplying() && options.invert == Channels::NONE;
    let (divides, in_light) =
        (is_premultiplied && !commutes, meaning.multiplies_in_light && !from_floats);
    let mut edit = steps([Step::Divide { in_light }.when(divides)]);
    edit.extend(channel_edits(options, signs.source));
    edit.extend(Step::Multiply { in_light }.when(divides));
    edit.extend(Step::change_sign(signs.source, signs.result));

    // Colour that is multiplied on its stored values has the curve only while it is straight.
    let curve = |step: Step, applies: bool| match applies {
        true if is_premultiplied && !meaning.multiplies_in_light => {
            vec![Step::Divide { in_light: false }, step, Step::Undivide]
        }
        _ => steps([step.when(applies)]),
    };
    let is_srgb = meaning.color_space == ColorSpace::Srgb;
    let source_has_curve = is_srgb && (!from_floats || source.has_unknown_floats());
    let (result_has_curve, to_srgb) = (is_srgb && !to_floats, Step::to_srgb(level_type));
    let bc6h = unit.format().filter(|_| to_floats).map(Format::info);
    let fit = steps([
        bc6h.map(|it| Step::fit_halves(it.is_signed)),
        Step::Swizzle(Swizzle::OPAQUE).when(bc6h.is_some()),
    ]);
    let store = [
        curve(Step::ToLight, source_has_curve && !result_has_curve),
        curve(to_srgb, result_has_curve && !source_has_curve),
        fit.clone(),
    ];

    // No bad value may reach a neighbour, nor a negative one that BC6H is going to drop.
    let least = if bc6h.is_some_and(|it| !it.is_signed) { 0.0 } else { -MOST_FILTERED };
    let settle = Step::Settle { least, most: MOST_FILTERED }.when(from_floats);
    let weighs = meaning.alpha == AlphaMode::Straight && !meaning.is_normal_map && bc6h.is_none();
    let filler =
        request.finding.vectors.and_then(|it| it.filler).filter(|_| !meaning.moves_channels);
    let refill = steps([filler.map(|is_one| Step::Swizzle(Swizzle::with_blue(is_one)))]);
    // A shader rebuilds Z for these, so the filter does too.
    let drops_z = unit
        .format()
        .map(Format::info)
        .is_some_and(|it| it.channels == 2 || it.content == Content::SwizzledXy);
    let omits_z = filler.is_some() || drops_z && meaning.is_normal_map;
    let has_curve = if stores_first { result_has_curve } else { source_has_curve };
    let is_signed = signs.result;

    // The encoder multiplies for DXT2 and DXT4 itself, but only stored values.
    let in_light = meaning.multiplies_in_light && !to_floats;
    let multiplies =
        meaning.premultiplies && (in_light || !unit.format().is_some_and(Format::is_premultiplied));
    StepLists {
        edit,
        store: store.concat(),
        before_filtering: [
            curve(Step::ToLight, has_curve),
            steps([settle, Step::RebuildZ { is_signed }.when(omits_z), Step::Weigh.when(weighs)]),
        ]
        .concat(),
        after_filtering: steps([
            Step::Unweigh.when(weighs),
            Step::Normalize { is_signed }.when(meaning.is_normal_map),
        ]),
        store_filtered: [refill.clone(), curve(to_srgb, result_has_curve), fit].concat(),
        after_resampling: refill,
        before_encoding: steps([Step::Multiply { in_light }.when(multiplies)]),
    }
}
