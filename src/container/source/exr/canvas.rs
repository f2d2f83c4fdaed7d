//! Paints the lines of the data window into the image, which is the display window.

use std::ops::Range;

use exr::math::Vec2;
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use half::f16;

use super::channels::{Choice, Kind};
use super::lines::Line;
use crate::error::Result;
use crate::format::TexelType;
use crate::texture::{Converter, zeroed_values};

pub(super) struct Canvas<'a> {
    part: &'a Header,
    choice: Choice,
    texel_type: TexelType,
    rgba: Vec<u8>,
    /// Each of the four channels at its own size, if they must be interpolated or mixed.
    planes: Option<[Vec<f32>; 4]>,
}

impl<'a> Canvas<'a> {
    /// `rgba` is all 0.
    pub fn new(
        part: &'a Header,
        choice: Choice,
        texel_type: TexelType,
        rgba: Vec<u8>,
    ) -> Result<Self> {
        let samplings =
            choice.sources.map(|it| it.map(|number| part.channels.list[number].sampling));
        let mut planes = None;
        if choice.kind == Kind::LumaChroma || samplings.iter().flatten().any(|it| it.area() > 1) {
            let lens =
                samplings.map(|it| it.map_or(0, |sampling| (part.layer_size / sampling).area()));
            let [r, g, b, a] = lens.map(|len| zeroed_values(len as u128));
            planes = Some([r?, g?, b?, a?]);
        }
        Ok(Self { part, choice, texel_type, rgba, planes })
    }

    pub fn paint(&mut self, Line { channel: number, start, samples }: Line<'_>) {
        let (description, sources) = (&self.part.channels.list[number], self.choice.sources);
        let sample_type = description.sample_type;
        let size = sample_type.bytes_per_sample();
        for channel in (0..4).filter(|&channel| sources[channel] == Some(number)) {
            if let Some(planes) = &mut self.planes {
                let (at, width) =
                    (start / description.sampling, self.part.layer_size.0 / description.sampling.0);
                let places = planes[channel][at.1 * width + at.0..].iter_mut();
                places
                    .zip(samples.chunks(size))
                    .for_each(|(to, sample)| *to = value(sample_type, sample));
                continue;
            }
            let Some((shown, first)) = self.shown(start, samples.len() / size) else { return };
            let (samples, len) =
                (&samples[size * shown.start..size * shown.end], self.texel_type.bytes() / 4);
            let out = &mut self.rgba[(4 * first + channel) * len..];
            match (sample_type, len) {
                (SampleType::F16, 2) => {
                    copy(samples, out, |it| u16::from_ne_bytes(it).to_le_bytes())
                }
                (SampleType::F16, _) => {
                    copy::<2, 4>(samples, out, |it| value(sample_type, &it).to_le_bytes())
                }
                _ => copy::<4, 4>(samples, out, |it| value(sample_type, &it).to_le_bytes()),
            }
        }
    }

    /// `luminances` are the shares of red, green and blue in Y.
    pub fn finish(mut self, luminances: [f32; 3]) -> Vec<u8> {
        let Some(planes) = self.planes.take() else { return self.rgba };
        let (size, writer) =
            (self.part.layer_size, Converter::new(TexelType::Rgba32Float, self.texel_type, false));
        for y in 0..size.1 {
            let Some((shown, first)) = self.shown(Vec2(0, y), size.0) else { continue };
            let texel = |x| {
                let sample = |channel: usize| {
                    let sampling = self.part.channels.list[self.choice.sources[channel]?].sampling;
                    Some(interpolate(&planes[channel], size / sampling, sampling, Vec2(x, y)))
                };
                let [r, g, b, a] = std::array::from_fn(|channel| sample(channel).unwrap_or(0.0));
                if self.choice.kind != Kind::LumaChroma || [r, b] == [0.0; 2] {
                    return if self.choice.kind == Kind::LumaChroma {
                        [g, g, g, a]
                    } else {
                        [r, g, b, a]
                    };
                }
                let [red, blue] = [r, b].map(|ratio| (ratio + 1.0) * g);
                [red, (g - red * luminances[0] - blue * luminances[2]) / luminances[1], blue, a]
            };
            let row: Vec<_> = shown.map(texel).collect();
            let out = &mut self.rgba[first * self.texel_type.bytes()..]
                [..row.len() * self.texel_type.bytes()];
            writer.fill(bytemuck::cast_slice(&row), out);
        }
        self.rgba
    }

    /// Of `len` texels from `start` in the data window: those that lie in the image, and the number
    /// of the first of them there.
    fn shown(&self, start: Vec2<usize>, len: usize) -> Option<(Range<usize>, usize)> {
        let (data, display) =
            (self.part.own_attributes.layer_position, self.part.shared_attributes.display_window);
        let x = i64::from(data.0) + start.0 as i64 - i64::from(display.position.0);
        let y = i64::from(data.1) + start.1 as i64 - i64::from(display.position.1);
        let (width, height) = (display.size.0 as i64, display.size.1 as i64);
        let (left, right) = (x.max(0), width.min(x + len as i64));
        ((0..height).contains(&y) && left < right)
            .then(|| ((left - x) as usize..(right - x) as usize, (y * width + left) as usize))
    }
}

fn value(sample_type: SampleType, sample: &[u8]) -> f32 {
    match sample_type {
        SampleType::F16 => f16::from_ne_bytes(sample.as_chunks().0[0]).to_f32(),
        SampleType::F32 => f32::from_ne_bytes(sample.as_chunks().0[0]),
        SampleType::U32 => u32::from_ne_bytes(sample.as_chunks().0[0]) as f32,
    }
}

/// Converts samples into every fourth value of `channel`.
fn copy<const N: usize, const M: usize>(
    samples: &[u8],
    channel: &mut [u8],
    convert: impl Fn([u8; N]) -> [u8; M],
) {
    let places = channel.as_chunks_mut().0.iter_mut().step_by(4);
    places.zip(samples.as_chunks().0).for_each(|(to, &sample)| *to = convert(sample));
}

/// The bilinear value at a texel, of a plane with a sample at every first or every second one.
fn interpolate(plane: &[f32], size: Vec2<usize>, sampling: Vec2<usize>, at: Vec2<usize>) -> f32 {
    let around = |at: usize, step: usize, len: usize| [at / step, at.div_ceil(step).min(len - 1)];
    let mean = |[a, b]: [f32; 2]| if a == b { a } else { 0.5 * a + 0.5 * b };
    let (columns, rows) = (around(at.0, sampling.0, size.0), around(at.1, sampling.1, size.1));
    mean(rows.map(|y| mean(columns.map(|x| plane[y * size.0 + x]))))
}
