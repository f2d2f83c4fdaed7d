//! Decompresses the rows of the merged image's planes.

use std::io::Read;

use flate2::bufread::ZlibDecoder;

use crate::container::input::{DEFLATE_BEST_RATIO, Input};
use crate::container::source::picture::Header;
use crate::container::source::samples::Sample;
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
enum Compression {
    None,
    /// A table of the rows' lengths comes first, with entries of this many bytes.
    PackBits {
        entry_len: u64,
    },
    Zlib,
}

pub(super) struct Planes {
    compression: Compression,
    /// Where the data starts, after the code of the compression.
    start: u64,
    /// The rows of all planes together.
    rows: u64,
    row_len: usize,
    sample_len: usize,
}

impl Planes {
    pub fn open(
        input: &mut Input<'_>,
        at: u64,
        (header, channels, sample): (Header, usize, Sample),
        is_large: bool,
    ) -> Result<Self> {
        let (start, rows) = (at + 2, channels as u64 * u64::from(header.height));
        let row_len = (header.width as usize * sample.bits()).div_ceil(8);
        let (compression, best_ratio) = match input.big_endian(at, 2)? {
            0 => (Compression::None, 1),
            1 => (Compression::PackBits { entry_len: if is_large { 4 } else { 2 } }, 64),
            2 => (Compression::Zlib, DEFLATE_BEST_RATIO),
            3 => return Err(Error::unsupported("PSD with ZIP prediction in its merged image")),
            code => return Err(Error::unsupported(format!("PSD with the compression {code}"))),
        };
        input.need(start + rows * row_len as u64 / best_ratio)?;
        Ok(Self { compression, start, rows, row_len, sample_len: sample.bits().div_ceil(8) })
    }

    /// Calls `take` with each of the first `count` rows and its number. The samples are in this
    /// machine's byte order.
    pub fn read(
        &self,
        input: &mut Input<'_>,
        count: usize,
        mut take: impl FnMut(usize, &[u8]),
    ) -> Result<()> {
        let mut each_row = |fill: &mut dyn FnMut(usize, &mut [u8]) -> Result<()>| {
            let mut row = vec![0; self.row_len];
            (0..count).try_for_each(|number| {
                fill(number, &mut row)?;
                if self.sample_len > 1 {
                    row.chunks_mut(self.sample_len).for_each(<[u8]>::reverse);
                }
                take(number, &row);
                Ok(())
            })
        };
        input.read_at(self.start, &mut [])?;
        match self.compression {
            Compression::None => each_row(&mut |_, row| input.read_next(row)),
            Compression::PackBits { entry_len } => {
                let entry = |row| input.big_endian(self.start + row * entry_len, entry_len);
                let lens = (0..count as u64).map(entry).collect::<Result<Vec<_>>>()?;
                let first_row = self.start + self.rows * entry_len;
                input.need(first_row + lens.iter().sum::<u64>())?;
                input.read_at(first_row, &mut [])?;
                let mut packed = Vec::new();
                each_row(&mut |number, row| {
                    packed.resize(lens[number] as usize, 0);
                    input.read_next(&mut packed)?;
                    unpack_bits(&packed, row)
                        .ok_or_else(|| Error::corrupt("PSD", "a row's runs do not fit its width"))
                })
            }
            Compression::Zlib => {
                let mut inflated = ZlibDecoder::new(&mut *input.stream);
                let invalid =
                    |error| Error::corrupt("PSD", format!("it cannot be inflated: {error}"));
                each_row(&mut |_, row| inflated.read_exact(row).map_err(invalid))
            }
        }
    }
}

/// Fills a row from PackBits runs. Returns `None` if they end too soon or overrun it.
fn unpack_bits(mut packed: &[u8], mut row: &mut [u8]) -> Option<()> {
    while !row.is_empty() {
        match usize::from(*packed.split_off_first()?) {
            code @ 0..128 => {
                row.split_off_mut(..=code)?.copy_from_slice(packed.split_off(..=code)?)
            }
            128 => {}
            code => row.split_off_mut(..257 - code)?.fill(*packed.split_off_first()?),
        }
    }
    Some(())
}
