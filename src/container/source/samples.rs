//! Turns rows of samples into RGBA, one channel at a time. TIFF and PSD share this, since both can
//! store any of several colour models, at several depths, as separate planes.

use std::ops::Range;

use half::f16;

use super::to_rgba::{float_to_byte, short_to_byte};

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
    /// An entry for every index that a sample can hold.
    pub palette: Vec<[u8; 4]>,
}

impl Model {
    /// Writes a row whose channels are interleaved.
    pub fn paint_all(&self, stored: &[u8], row: &mut [[u8; 4]]) {
        let (channels, is_plain) =
            (self.roles.len(), self.sample == Sample::Unsigned(8) && !self.is_inverted);
        // The two usual kinds of file take one pass rather than one for each channel.
        match self.roles[..] {
            [Some(RED), _, _, Some(ALPHA)] if is_plain => {
                row.copy_from_slice(&stored.as_chunks().0[..row.len()])
            }
            [Some(RED), _, _] if is_plain => {
                row.iter_mut()
                    .zip(stored.as_chunks().0)
                    .for_each(|(to, &[r, g, b])| *to = [r, g, b, 255]);
            }
            _ => (0..channels)
                .for_each(|channel| self.paint(channel, stored, (channel, channels), row)),
        }
    }

    /// Writes a row of one channel.
    pub fn paint_plane(&self, channel: usize, stored: &[u8], row: &mut [[u8; 4]]) {
        self.paint(channel, stored, (0, 1), row);
    }

    /// Like [`paint`](Self::paint), for float samples that stay floats. Those of 64 bits are
    /// rounded to 32.
    pub fn paint_floats(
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
    fn paint(
        &self,
        channel: usize,
        stored: &[u8],
        (first, step): (usize, usize),
        row: &mut [[u8; 4]],
    ) {
        let Some(role) = self.roles[channel] else { return };
        if role == Role::Index {
            for (texel, at) in row.iter_mut().zip((first..).step_by(step)) {
                *texel = self.palette[integer(stored, at, self.sample.bits())];
            }
            return;
        }
        let place = (first, step);
        // The top 16 bits of a longer integer are enough to round it to 8.
        match self.sample {
            Sample::Unsigned(8) => self.put(role, row, each(stored, place).map(u8::from_ne_bytes)),
            Sample::Unsigned(16) => {
                self.put(role, row, each(stored, place).map(u16::from_ne_bytes).map(short_to_byte));
            }
            Sample::Unsigned(32) => {
                let tops = each(stored, place).map(|it| (u32::from_ne_bytes(it) >> 16) as u16);
                self.put(role, row, tops.map(short_to_byte));
            }
            Sample::Unsigned(64) => {
                let tops = each(stored, place).map(|it| (u64::from_ne_bytes(it) >> 48) as u16);
                self.put(role, row, tops.map(short_to_byte));
            }
            Sample::Unsigned(bits) => {
                let most = (1 << bits) - 1;
                let values = (first..).step_by(step).map(|at| integer(stored, at, bits.into()));
                self.put(role, row, values.map(|value| ((255 * value + most / 2) / most) as u8));
            }
            Sample::Float(16) => {
                let floats = each(stored, place).map(|it| f16::from_ne_bytes(it).to_f32());
                self.put(role, row, floats.map(float_to_byte));
            }
            Sample::Float(32) => {
                self.put(role, row, each(stored, place).map(f32::from_ne_bytes).map(float_to_byte));
            }
            Sample::Float(_) => {
                let floats = each(stored, place).map(|it| f64::from_ne_bytes(it) as f32);
                self.put(role, row, floats.map(float_to_byte));
            }
        }
    }

    fn put(&self, role: Role, row: &mut [[u8; 4]], values: impl Iterator<Item = u8>) {
        let complement = if self.is_inverted && role != ALPHA { 255 } else { 0 };
        let pairs = row.iter_mut().zip(values.map(|value| value ^ complement));
        match role {
            Role::Channel(channel) => pairs.for_each(|(texel, value)| texel[channel] = value),
            Role::Grey | Role::Index => pairs.for_each(|(texel, value)| texel[..3].fill(value)),
            Role::Key => pairs.for_each(|([color @ .., _], key)| {
                *color = color.map(|value| ((u32::from(value) * u32::from(key) + 127) / 255) as u8);
            }),
        }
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
