//! The sums of the errors between two images, and the measures that they give.

use rayon::prelude::*;

use super::light::LightErrors;
use crate::error::Result;
use crate::format::TexelType;
use crate::process::steps::Value;
use crate::texture::{Converter, ImageView};

/// Errors are whole numbers of this many parts of an 8-bit level, so that the order of pooling
/// cannot change them.
const PARTS: u32 = 4096;
const ONE: f64 = 255.0 * PARTS as f64;

/// The errors of an image against its source. Adding comparisons pools their texels.
///
/// Each PSNR is in decibels, and infinite where there is no error.
///
/// The images may have any types of texel. The measures of colour and alpha take them at their full
/// precision, clamped to 0 to 1 and with no transfer function. If either has floats, there are also
/// two measures for high dynamic range. For those, NaN and negative values count as 0.
///
/// ```
/// use dxtc::{Comparison, ImageView};
///
/// let source = ImageView::new(&[10, 20, 30, 255], 1, 1)?;
/// let errors = Comparison::new(source, ImageView::new(&[11, 21, 31, 255], 1, 1)?)?;
/// assert_eq!(errors.color_psnr().round(), 48.0);
/// assert_eq!(errors.alpha_psnr(), f64::INFINITY);
/// assert_eq!((errors + errors).texels(), 2);
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    texels: u64,
    color: u128,
    alpha: u128,
    /// Squared colour errors times the squares of the source's alpha, as a byte.
    visible: u128,
    max_color: u8,
    max_alpha: u8,
    moved: u64,
    differs: bool,
    light: LightErrors,
}

impl Comparison {
    /// Compares `other` with `source`, whose alpha says what is visible.
    ///
    /// # Errors
    /// If their sizes differ.
    pub fn new(source: ImageView<'_>, other: ImageView<'_>) -> Result<Self> {
        Self::of_images(source, other, false)
    }

    /// Like [`new`](Self::new), but negative floats count in the measures for high dynamic range.
    /// It suits [`Format::Bc6hSigned`](crate::Format::Bc6hSigned).
    pub fn signed(source: ImageView<'_>, other: ImageView<'_>) -> Result<Self> {
        Self::of_images(source, other, true)
    }

    fn of_images(source: ImageView<'_>, other: ImageView<'_>, is_signed: bool) -> Result<Self> {
        source.common_size(other)?;
        let rows = (0..source.height()).into_par_iter().with_min_len(32);
        let of_row = |y| match (source.texel_type(), other.texel_type()) {
            (TexelType::Rgba8, TexelType::Rgba8) => Self::of_row(source.row(y), other.row(y)),
            _ => Self::of_wide_row([source, other], y, is_signed),
        };
        Ok(rows.map(of_row).sum())
    }

    fn of_wide_row(images: [ImageView<'_>; 2], y: u32, is_signed: bool) -> Self {
        let (types, width) = (images.map(|it| it.texel_type()), images[0].width() as usize);
        // When compared with signed integers, unsigned ones also stand for −1 to 1.
        let is_biased = types.contains(&TexelType::Rgba16Signed);
        let read = |is_biased| {
            images.map(|image| {
                let mut floats = vec![[0_f32; 4]; width];
                let reader = Converter::new(image.texel_type(), TexelType::Rgba32Float, is_biased);
                reader.fill(image.row(y), bytemuck::cast_slice_mut(&mut floats));
                floats
            })
        };
        let [source, other] = read(is_biased);
        let has_floats = types.into_iter().any(TexelType::is_float);
        let light = has_floats.then(|| Self::of_light(&source, &other, is_signed || is_biased));
        let bias = |row: Vec<Value>| {
            row.into_iter()
                .map(|[r, g, b, a]| [0.5 * r + 0.5, 0.5 * g + 0.5, 0.5 * b + 0.5, a])
                .collect()
        };
        let [source, other] = [source, other].map(|row| if is_biased { bias(row) } else { row });
        Self::of_values(&source, &other) + light.unwrap_or_default()
    }

    /// The measures for high dynamic range alone, which count no texels.
    pub(super) fn of_light(source: &[Value], other: &[Value], keeps_sign: bool) -> Self {
        let light = LightErrors::of_row(source, other, keeps_sign);
        Self { light, differs: differ(source, other), ..Self::default() }
    }

    /// The other measures.
    pub(super) fn of_values(source: &[Value], other: &[Value]) -> Self {
        // A cast to an integer takes NaN to 0.
        let parts = |value: f32| (f64::from(value.clamp(0.0, 1.0)) * ONE + 0.5) as u32;
        let pairs = source.iter().zip(other).map(|(from, to)| [from, to].map(|it| it.map(parts)));
        Self { differs: differ(source, other), ..Self::of_pairs::<PARTS>(pairs) }
    }

    fn of_row(source: &[u8], other: &[u8]) -> Self {
        let pairs = source.as_chunks::<4>().0.iter().zip(other.as_chunks::<4>().0);
        let pairs = pairs.map(|(from, to)| [from, to].map(|it| it.map(u32::from)));
        Self { differs: source != other, ..Self::of_pairs::<1>(pairs) }
    }

    /// An 8-bit level is `LEVEL` in these values.
    fn of_pairs<const LEVEL: u32>(pairs: impl Iterator<Item = [[u32; 4]; 2]>) -> Self {
        let (mut sums, mut most) = (Self::default(), [0; 2]);
        for [from, to] in pairs {
            let [r, g, b, a] = std::array::from_fn(|i| from[i].abs_diff(to[i]));
            let square = |value: u32| u64::from(value).pow(2);
            let color = square(r) + square(g) + square(b);
            sums.texels += 1;
            sums.color += u128::from(color);
            sums.alpha += u128::from(square(a));
            sums.visible += u128::from(color * square((from[3] + LEVEL / 2) / LEVEL));
            most = [most[0].max(r).max(g).max(b), most[1].max(a)];
            sums.moved += u64::from(a != 0 && (from[3] == 0 || from[3] == 255 * LEVEL));
        }
        [sums.max_color, sums.max_alpha] = most.map(|it| it.div_ceil(LEVEL) as u8);
        let scale = u128::from(PARTS / LEVEL).pow(2);
        Self {
            color: scale * sums.color,
            alpha: scale * sums.alpha,
            visible: scale * sums.visible,
            ..sums
        }
    }

    /// Whether every value is equal, before any clamping or rounding. NaN equals NaN here.
    pub const fn is_identical(&self) -> bool {
        !self.differs
    }

    /// The PSNR of the pictures that a display shows at each of the stops −8, −6 … 8, which is
    /// `min(1, (value × 2^stop)^(1 / 2.2))` for red, green and blue. It is `None` unless an image
    /// has floats.
    pub fn exposures_psnr(&self) -> Option<f64> {
        self.light.exposures_psnr()
    }

    /// The mean of `|a − b|² / (|a|² + |b|² + 10⁻⁶)` in decibels below 1, where `a` and `b` are a
    /// texel's two colours. It is `None` unless an image has floats.
    pub fn relative_psnr(&self) -> Option<f64> {
        self.light.relative_psnr()
    }

    /// The texels compared.
    pub const fn texels(&self) -> u64 {
        self.texels
    }

    /// The PSNR of red, green and blue together.
    pub fn color_psnr(&self) -> f64 {
        self.psnr(self.color as f64 / 3.0)
    }

    /// The PSNR of alpha.
    pub fn alpha_psnr(&self) -> f64 {
        self.psnr(self.alpha as f64)
    }

    /// The PSNR of colour, with each texel's squared error times (source alpha / 255)².
    pub fn visible_psnr(&self) -> f64 {
        self.psnr(self.visible as f64 / (3.0 * 255.0 * 255.0))
    }

    /// The largest difference in red, green or blue, in levels of a byte and rounded up.
    pub const fn max_color_error(&self) -> u8 {
        self.max_color
    }

    /// The same in alpha.
    pub const fn max_alpha_error(&self) -> u8 {
        self.max_alpha
    }

    /// The texels whose alpha is 0 or 255 in the source, and something else in the other image.
    pub const fn moved(&self) -> u64 {
        self.moved
    }

    fn psnr(&self, squared_error: f64) -> f64 {
        if squared_error == 0.0 {
            return f64::INFINITY;
        }
        10.0 * (ONE * ONE * self.texels as f64 / squared_error).log10()
    }
}

fn differ(source: &[Value], other: &[Value]) -> bool {
    let mut pairs = source.as_flattened().iter().zip(other.as_flattened());
    pairs.any(|(a, b)| a != b && !(a.is_nan() && b.is_nan()))
}

impl std::ops::Add for Comparison {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            texels: self.texels + other.texels,
            color: self.color + other.color,
            alpha: self.alpha + other.alpha,
            visible: self.visible + other.visible,
            max_color: self.max_color.max(other.max_color),
            max_alpha: self.max_alpha.max(other.max_alpha),
            moved: self.moved + other.moved,
            differs: self.differs || other.differs,
            light: self.light.pool(other.light),
        }
    }
}

impl std::ops::AddAssign for Comparison {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl std::iter::Sum for Comparison {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), std::ops::Add::add)
    }
}
