//! Reads the chunks of a PNG file that its decoder does not hand over.

use crate::container::input::Input;
use crate::texture::{Chromaticities, Description};

/// The contents of each chunk, if the file has it.
#[derive(Default)]
pub(super) struct Chunks {
    /// The decoder finds this only before the image data, but many writers put it after.
    pub exif: Option<Vec<u8>>,
    code_points: Option<Vec<u8>>,
    srgb: Option<Vec<u8>>,
    chromaticities: Option<Vec<u8>>,
    gamma: Option<Vec<u8>>,
}

impl Chunks {
    /// Reads as far as the file makes sense. The decoder reports any damage.
    pub fn read(input: &mut Input<'_>) -> Self {
        let mut chunks = Self::default();
        chunks.fill(input);
        chunks
    }

    fn fill(&mut self, input: &mut Input<'_>) -> Option<()> {
        const SIGNATURE_LEN: u64 = 8;
        const CHECKSUM_LEN: i64 = 4;
        input.read_at(SIGNATURE_LEN, &mut []).ok()?;
        loop {
            let (len, name) =
                (u32::from_be_bytes(input.next_bytes().ok()?), input.next_bytes().ok()?);
            let wanted = match &name {
                b"eXIf" => Some(&mut self.exif),
                b"cICP" => Some(&mut self.code_points),
                b"sRGB" => Some(&mut self.srgb),
                b"cHRM" => Some(&mut self.chromaticities),
                b"gAMA" => Some(&mut self.gamma),
                b"IEND" => return Some(()),
                _ => None,
            };
            let mut rest = i64::from(len) + CHECKSUM_LEN;
            if let Some(wanted) = wanted {
                let mut start = vec![0; len.min(1 << 16) as usize];
                input.read_next(&mut start).ok()?;
                rest -= start.len() as i64;
                *wanted = Some(start);
            }
            input.stream.seek_relative(rest).ok()?;
        }
    }

    /// The colour space, by PNG's order of precedence. `icc` is that of the chunk `iCCP`.
    ///
    /// `gAMA` counts only beside `cHRM`. Alone it is mostly a writer's default, which editors ignore.
    pub fn description(&self, icc: Option<Description>) -> Option<Description> {
        // These are H.273's numbers: the curves are those of sRGB and of SDR video.
        match self.code_points.as_deref() {
            Some([1, 1 | 6 | 13..=15, ..]) => return None,
            Some([9, 1 | 6 | 13..=15, ..]) => return Some(Description::Ktx2(4)),
            Some([12, 1 | 6 | 13..=15, ..]) => return Some(Description::Ktx2(10)),
            _ if icc.is_some() || self.srgb.is_some() => return icc,
            _ => {}
        }
        let number = |bytes: [u8; 4]| u32::from_be_bytes(bytes) as f32 / 100_000.0;
        let points = self.chromaticities.as_ref()?.as_chunks().0.as_chunks::<2>().0;
        let &[white, red, green, blue] = points else { return None };
        let primaries = Chromaticities([red, green, blue, white].map(|point| point.map(number)));
        let gamma = self.gamma.as_ref().and_then(|it| it.first_chunk()).map(|&it| 1.0 / number(it));
        Some(Description::Primaries { primaries, gamma })
    }
}
