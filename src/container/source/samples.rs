//! Turns rows of samples into RGBA, one channel at a time. TIFF and PSD share this, since both can
//! store any of several colour models, at several depths, as separate planes.

use std::ops::Range;

use half::f16;

use crate::format::TexelType;

/// How one sample is stored. Those of several bytes are in this machine's byte order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sample {
    /// An unsigned integer of 1 to 8, 16, 32 or 64 bits. Short ones are packed from the top bit.
    Unsigned(u8),
    /// A float of 16, 32 or 64 bits, where 1 is white.
    Float(u8),
}

impl Sample {
    pub fn bits(self) -> usize {
        let (Self::Unsigned(bits) | Self::Float(bits)) = self;
        bits.into()
    }
}

/// What one channel of a file holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Red, green, blue or alpha, by its number.
    Channel(usize),
    Grey,
    /// An index into the palette.
    Index,
    /// The light that the black ink of CMYK lets through. It must come after the three colours.
    Key,
}

const RED: Role = Role::Channel(0);
pub(super) const RGB: [Role; 3] = [RED, Role::Channel(1), Role::Channel(2)];
pub(super) const CMYK: [Role; 4] = [RGB[0], RGB[1], RGB[2], Role::Key];
pub(super) const ALPHA: Role = Role::Channel(3);

/// The meaning of a file's samples.
pub(super) struct Model {
    pub sample: Sample,
    /// The role of each channel of the file. Those with none are ignored.
    pub roles: Vec<Option<Role>>,
    /// Whether colour samples count ink, so that 0 is white.
    pub is_inverted: bool,
    /// Whether such ink is multiplied by alpha.
    pub is_associated: bool,
    /// Whether floats stand for 0 to 1 alone, though they count no ink.
    pub is_bounded: bool,
    /// An entry for every index that a sample can hold.
    pub palette: Vec<[u8; 4]>,
}

impl Model {
    /// The type that keeps the samples' precision. Floats stay floats if they measure light.
    pub fn texel_type(&self) -> TexelType {
        match self.sample {
            _ if !self.palette.is_empty() => TexelType::Rgba8,
            Sample::Unsigned(..=8) => TexelType::Rgba8,
            Sample::Unsigned(_) => TexelType::Rgba16,
            Sample::Float(_) if self.is_inverted || self.is_bounded => TexelType::Rgba16,
            Sample::Float(16) => TexelType::Rgba16Float,
            Sample::Float(_) => TexelType::Rgba32Float,
        }
    }

    /// The channels that have a role, in the order in which they are to be painted.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        let is_first = |channel: &usize| self.is_associated && self.roles[*channel] == Some(ALPHA);
        let all = (0..self.roles.len()).filter(|&channel| self.roles[channel].is_some());
        all.clone().filter(is_first).chain(all.filter(move |channel| !is_first(channel)))
    }

    /// Writes a row whose channels are interleaved.
    pub fn paint_all(&self, stored: &[u8], row: &mut [u8]) {
        let (channels, is_plain) =
            (self.roles.len(), self.sample == Sample::Unsigned(8) && !self.is_inverted);
        // The two usual kinds of file take one pass rather than one for each channel.
        match self.roles[..] {
            [Some(RED), _, _, Some(ALPHA)] if is_plain => row.copy_from_slice(&stored[..row.len()]),
            [Some(RED), _, _] if is_plain => {
                let pairs = row.as_chunks_mut().0.iter_mut().zip(stored.as_chunks().0);
                pairs.for_each(|(to, &[r, g, b])| *to = [r, g, b, 255]);
            }
            _ => self
                .order()
                .for_each(|channel| self.paint(channel, stored, (channel, channels), row)),
        }
    }

    /// Writes a row of one channel.
    pub fn paint_plane(&self, channel: usize, stored: &[u8], row: &mut [u8]) {
        self.paint(channel, stored, (0, 1), row);
    }

    /// Like [`paint`](Self::paint), for float samples that stay floats. Those of 64 bits are
    /// rounded to 32.
    fn paint_floats(
        &self,
        channel: usize,
        stored: &[u8],
        (first, step): (usize, usize),
        row: &mut [u8],
    ) {
        let channels = match self.roles[channel] {
            Some(Role::Channel(channel)) => channel..channel + 1,
            Some(Role::Grey) => 0..3,
            _ => return,
        };
        fn put<const N: usize>(
            row: &mut [u8],
            channels: Range<usize>,
            values: impl Iterator<Item = [u8; N]>,
        ) {
            let texels = row.as_chunks_mut().0.chunks_mut(4);
            texels.zip(values).for_each(|(texel, value)| texel[channels.clone()].fill(value));
        }
        let place = (first, step);
        match self.sample.bits() {
            16 => put(
                row,
                channels,
                each(stored, place).map(|it| u16::from_ne_bytes(it).to_le_bytes()),
            ),
            32 => put(
                row,
                channels,
                each(stored, place).map(|it| u32::from_ne_bytes(it).to_le_bytes()),
            ),
            _ => {
                let floats = each(stored, place).map(|it| f64::from_ne_bytes(it) as f32);
                put(row, channels, floats.map(f32::to_le_bytes));
            }
        }
    }

    /// Writes one channel of the file into a row of texels. Its samples are number `first` of
    /// `stored` and every `step`th after that.
    fn paint(&self, channel: usize, stored: &[u8], place: (usize, usize), row: &mut [u8]) {
        let (Some(role), (first, step)) = (self.roles[channel], place) else { return };
        let integers = |bits| (first..).step_by(step).map(move |at| integer(stored, at, bits));
        // A cast to an integer saturates, and takes NaN to 0.
        let word = |value: f32| (value * 65_535.0 + 0.5) as u16;
        match self.sample {
            _ if self.texel_type().is_float() => self.paint_floats(channel, stored, place, row),
            sample if role == Role::Index => {
                let pairs = row.as_chunks_mut().0.iter_mut().zip(integers(sample.bits()));
                pairs.for_each(|(texel, index)| *texel = self.palette[index]);
            }
            Sample::Unsigned(8) => {
                self.put::<1>(role, row, each(stored, place).map(|[it]| it.into()))
            }
            // Only alpha beside a palette is deeper than its image.
            Sample::Unsigned(16) if !self.palette.is_empty() => {
                self.put::<1>(role, row, integers(16).map(|it| ((it + 128) / 257) as u16));
            }
            Sample::Unsigned(16) => {
                self.put::<2>(role, row, each(stored, place).map(u16::from_ne_bytes))
            }
            Sample::Unsigned(32) => {
                let tops = each(stored, place).map(|it| (u32::from_ne_bytes(it) >> 16) as u16);
                self.put::<2>(role, row, tops);
            }
            Sample::Unsigned(64) => {
                let tops = each(stored, place).map(|it| (u64::from_ne_bytes(it) >> 48) as u16);
                self.put::<2>(role, row, tops);
            }
            Sample::Unsigned(bits) => {
                let (most, values) = ((1 << bits) - 1, integers(bits.into()));
                self.put::<1>(
                    role,
                    row,
                    values.map(|value| ((255 * value + most / 2) / most) as u16),
                );
            }
            Sample::Float(16) => {
                let floats = each(stored, place).map(|it| f16::from_ne_bytes(it).to_f32());
                self.put::<2>(role, row, floats.map(word));
            }
            Sample::Float(32) => {
                self.put::<2>(role, row, each(stored, place).map(f32::from_ne_bytes).map(word))
            }
            Sample::Float(_) => {
                let floats = each(stored, place).map(|it| f64::from_ne_bytes(it) as f32);
                self.put::<2>(role, row, floats.map(word));
            }
        }
    }

    /// Writes values into texels whose channels have `N` bytes.
    fn put<const N: usize>(&self, role: Role, row: &mut [u8], values: impl Iterator<Item = u16>) {
        let counts_ink = self.is_inverted && role != ALPHA;
        let (is_associated, most) = (counts_ink && self.is_associated, (1 << (8 * N)) - 1);
        let texels = row.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0.iter_mut();
        let each = texels.zip(values).map(|(texel, value)| {
            let white = if is_associated { load(texel[3]) } else { most };
            (
                texel,
                if counts_ink { white.saturating_sub(value.into()) } else { value.into() },
                white,
            )
        });
        match role {
            Role::Channel(channel) => {
                each.for_each(|(texel, value, _)| texel[channel] = store(value))
            }
            Role::Grey | Role::Index => {
                each.for_each(|(texel, value, _)| texel[..3].fill(store(value)))
            }
            Role::Key => each.for_each(|([color @ .., _], key, white)| {
                *color = color.map(|value| store((load(value) * key + white / 2) / white.max(1)));
            }),
        }
    }

    /// Has CMYK painted as it is stored, with black in the place of alpha. Returns whether it is CMYK.
    pub fn keep_inks(&mut self) -> bool {
        let is_cmyk = self.roles.contains(&Some(Role::Key));
        if is_cmyk {
            self.roles[3..].fill(None);
            self.roles[3] = Some(ALPHA);
            (self.is_inverted, self.is_associated, self.is_bounded) = (false, false, true);
        }
        is_cmyk
    }

    pub fn has_alpha(&self) -> bool {
        self.roles.contains(&Some(ALPHA))
    }
}

/// Sample number `first` of a row and every `step`th after that, where each has `N` bytes.
fn each<const N: usize>(
    stored: &[u8],
    (first, step): (usize, usize),
) -> impl Iterator<Item = [u8; N]> {
    stored.as_chunks().0[first..].chunks(step).map(|samples| samples[0])
}

/// Sample number `at` of a row, where each has 1 to 8 bits or 16.
fn integer(stored: &[u8], at: usize, bits: usize) -> usize {
    let (byte, bit) = (at * bits / 8, at * bits % 8);
    let pair = [stored[byte], stored.get(byte + 1).copied().unwrap_or(0)];
    match bits {
        16 => u16::from_ne_bytes(pair).into(),
        _ => (u16::from_be_bytes(pair) << bit >> (16 - bits)).into(),
    }
}

/// Converts texels whose channels have `N` bytes by JPEG's full-range BT.601 matrix, which is given
/// here times 2¹⁶.
pub(super) fn ycbcr_to_rgb<const N: usize>(rgba: &mut [u8]) {
    let middle = 1 << (8 * N - 1);
    for [color @ .., _] in rgba.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0 {
        let [y, cb, cr] = color.map(|it| i64::from(load(it)));
        let (cb, cr) = (cb - middle, cr - middle);
        let offsets = [91_881 * cr, -22_554 * cb - 46_802 * cr, 116_130 * cb];
        *color =
            offsets.map(|it| store((y + ((it + (1 << 15)) >> 16)).clamp(0, 2 * middle - 1) as u32));
    }
}

/// The value of a channel of 1 or 2 bytes.
fn load<const N: usize>(channel: [u8; N]) -> u32 {
    channel.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

fn store<const N: usize>(value: u32) -> [u8; N] {
    std::array::from_fn(|byte| (value >> (8 * byte)) as u8)
}
