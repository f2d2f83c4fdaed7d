//! Reads an `.astc` file.

use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::texture::{Limits, Shape, Storage, Texture, zeroed};

pub(in crate::container) const MAGIC: &[u8; 4] = b"\x13\xab\xa1\x5c";
const HEADER_LEN: usize = 16;

/// A header whose blocks are within the limits and within the file.
pub(in crate::container) struct Header {
    pub info: TextureInfo,
    len: u64,
}

impl Header {
    pub fn read(input: &mut Input<'_>, limits: &Limits) -> Result<Self> {
        let mut header = [0; HEADER_LEN];
        input.read_at(0, &mut header)?;
        let [_, _, _, _, across, down, deep, ref sides @ ..] = header;
        let format = format_of([across, down, deep])?;
        let [width, height, depth] =
            [0, 3, 6].map(|at| u32::from_le_bytes([sides[at], sides[at + 1], sides[at + 2], 0]));
        // astcenc can store a volume as slices of 2D blocks, one after the other.
        let shape = Shape { depth, ..Shape::new(width, height) };
        limits.check(shape)?;
        let len = shape.level_len(format, 0);
        input.need(HEADER_LEN as u64 + len)?;
        let mut info = TextureInfo::new(FileKind::Container(Container::Astc), shape);
        info.set_storage(Storage::Blocks(format));
        Ok(Self { info, len })
    }

    pub fn load(self, input: &mut Input<'_>) -> Result<Texture> {
        let mut blocks = zeroed(self.len.into())?;
        input.read_at(HEADER_LEN as u64, &mut blocks)?;
        self.info.texture(vec![blocks])
    }
}

fn format_of([across, down, deep]: [u8; 3]) -> Result<Format> {
    let has_footprint = |format: &Format| {
        let footprint = format.footprint();
        format.is_astc() && [footprint.width, footprint.height] == [across, down].map(u32::from)
    };
    let size = format!("{across}x{down}x{deep}");
    match (Format::ALL.iter().copied().find(has_footprint), [across, down, deep]) {
        (Some(format), [_, _, 1]) => Ok(format),
        (_, [3..=6, 3..=6, 3..=6]) => {
            Err(Error::unsupported(format!("3D ASTC (blocks of {size})")))
        }
        _ => Err(Error::corrupt("ASTC", format!("ASTC has no blocks of {size} texels"))),
    }
}
