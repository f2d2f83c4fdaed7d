//! Finds what the merged image needs in the three sections before it: the colour table, the image
//! resources and the layers.

use std::ops::Range;

use crate::container::input::Input;
use crate::error::{Error, Result};

const HEADER_LEN: u64 = 26;

/// The IDs of image resources.
const ICC_PROFILE: u64 = 1039;
const TRANSPARENT_INDEX: u64 = 1047;
const VERSION_INFO: u64 = 1057;
const DISPLAY_INFO: u64 = 1077;
/// The kind of channel, in the display info, that is an ink and not a mask.
const SPOT_COLOR: u64 = 2;

/// The keys of tagged blocks whose length has 8 bytes in a PSB file.
const LONG_KEYS: [&[u8; 4]; 13] = [
    b"LMsk", b"Lr16", b"Lr32", b"Layr", b"Mt16", b"Mt32", b"Mtrn", b"Alph", b"FMsk", b"lnk2",
    b"FEid", b"FXid", b"PxSD",
];

#[derive(Default)]
pub(super) struct Sections {
    /// Where the merged image starts.
    pub end: u64,
    /// Whether the first extra channel is the transparency of the layers.
    pub has_transparency: bool,
    /// Whether the file was saved with a blank in place of the merged image of its layers.
    pub lacks_merged_image: bool,
    pub profile: Option<Vec<u8>>,
    color_table: Range<u64>,
    transparent_index: Option<u64>,
    first_extra_is_spot: bool,
    has_layers: bool,
}

/// The contents of a section that starts at `at` with a length of `len_len` bytes.
fn section(input: &mut Input<'_>, at: u64, len_len: u64) -> Result<Range<u64>> {
    let start = at + len_len;
    let end = start.saturating_add(input.big_endian(at, len_len)?);
    input.need(end).map(|()| start..end)
}

impl Sections {
    pub fn read(input: &mut Input<'_>, is_large: bool) -> Result<Self> {
        let color_table = section(input, HEADER_LEN, 4)?;
        let resources = section(input, color_table.end, 4)?;
        let layers = section(input, resources.end, if is_large { 8 } else { 4 })?;
        let mut sections = Self { end: layers.end, color_table, ..Self::default() };
        // Writers differ in how they pad these lists, and the merged image is sound without them.
        // So each is read as far as it makes sense.
        let _ = sections.read_resources(input, resources);
        let _ = sections.read_layers(input, layers, is_large);
        sections.lacks_merged_image &= sections.has_layers;
        Ok(sections)
    }

    /// A resource is a signature, an ID, a name and data. The last two are padded to even lengths.
    fn read_resources(&mut self, input: &mut Input<'_>, mut rest: Range<u64>) -> Result<()> {
        while !rest.is_empty() {
            let id = input.big_endian(rest.start + 4, 2)?;
            let name_len = (1 + input.big_endian(rest.start + 6, 1)?).next_multiple_of(2);
            let data = section(input, rest.start + 6 + name_len, 4)?;
            let len = data.end - data.start;
            match id {
                ICC_PROFILE if len < 1 << 24 => {
                    input.read_at(data.start, self.profile.insert(vec![0; len as usize]))?;
                }
                TRANSPARENT_INDEX => {
                    self.transparent_index = Some(input.big_endian(data.start, 2)?)
                }
                VERSION_INFO => self.lacks_merged_image = input.big_endian(data.start + 4, 1)? == 0,
                DISPLAY_INFO if len > 16 => {
                    self.first_extra_is_spot = input.big_endian(data.start + 16, 1)? == SPOT_COLOR;
                }
                _ => {}
            }
            rest.start = data.start + len.next_multiple_of(2);
        }
        Ok(())
    }

    /// The section holds the layers, a global mask, and tagged blocks. Files of 16 and 32 bits have
    /// their layers in one of those blocks.
    fn read_layers(
        &mut self,
        input: &mut Input<'_>,
        all: Range<u64>,
        is_large: bool,
    ) -> Result<()> {
        if all.is_empty() {
            return Ok(());
        }
        let layers = section(input, all.start, if is_large { 8 } else { 4 })?;
        self.count_layers(input, &layers)?;
        let mut at = section(input, layers.end, 4)?.end;
        while at < all.end {
            let key = (input.big_endian(at + 4, 4)? as u32).to_be_bytes();
            let len_len = if is_large && LONG_KEYS.contains(&&key) { 8 } else { 4 };
            let block = section(input, at + 8, len_len)?;
            match &key {
                b"Layr" | b"Lr16" | b"Lr32" => self.count_layers(input, &block)?,
                b"Mtrn" | b"Mt16" | b"Mt32" => self.has_transparency = true,
                _ => {}
            }
            at = block.start + (block.end - block.start).next_multiple_of(4);
        }
        Ok(())
    }

    /// A negative number of layers says that the merged image has their transparency.
    fn count_layers(&mut self, input: &mut Input<'_>, layers: &Range<u64>) -> Result<()> {
        if !layers.is_empty() {
            let count = input.big_endian(layers.start, 2)? as i16;
            self.has_layers |= count != 0;
            self.has_transparency |= count < 0;
        }
        Ok(())
    }

    pub fn extra_is_spot_color(&self) -> bool {
        self.first_extra_is_spot && !self.has_transparency
    }

    /// The colour table holds 256 reds, then the greens, and then the blues.
    pub fn palette(&self, input: &mut Input<'_>) -> Result<Vec<[u8; 4]>> {
        let mut table = [[0; 256]; 3];
        if self.color_table.end - self.color_table.start < 768 {
            return Err(Error::corrupt("PSD", "its colour table is missing or too short"));
        }
        input.read_at(self.color_table.start, table.as_flattened_mut())?;
        let alpha = |index| if self.transparent_index == Some(index as u64) { 0 } else { 255 };
        Ok((0..256).map(|i| [table[0][i], table[1][i], table[2][i], alpha(i)]).collect())
    }
}
