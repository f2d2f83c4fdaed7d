//! Writers of small files in the forms that other programs make. The fuzz targets start from these
//! too.
#![allow(dead_code, reason = "each test program uses only some of them")]

/// A TIFF file without compression.
#[derive(Clone)]
pub struct Tiff {
    pub size: (u32, u32),
    pub photometric: u32,
    pub channels: u32,
    pub bits: u32,
    pub big_endian: bool,
    pub planar: bool,
    /// Tiles of 16×16 in place of strips of 2 rows.
    pub tiled: bool,
    /// Further tags, with their values.
    pub tags: Vec<(u16, Vec<u32>)>,
}

impl Tiff {
    pub const ORIENTATION: u16 = 274;
    pub const COLOR_MAP: u16 = 320;
    pub const EXTRA_SAMPLES: u16 = 338;
    pub const SAMPLE_FORMAT: u16 = 339;
    pub const ICC_PROFILE: u16 = 34_675;

    pub fn new(size: (u32, u32), photometric: u32, channels: u32, bits: u32) -> Self {
        let (big_endian, planar, tiled, tags) = (false, false, false, Vec::new());
        Self { size, photometric, channels, bits, big_endian, planar, tiled, tags }
    }

    pub fn tag(mut self, tag: u16, values: &[u32]) -> Self {
        self.tags.push((tag, values.to_vec()));
        self
    }

    /// This image in each byte order, interleaved and in planes, in strips and in tiles.
    pub fn layouts(&self) -> impl Iterator<Item = Self> {
        let with = |bits: u8| {
            let [big_endian, planar, tiled] = [1, 2, 4].map(|bit| bits & bit != 0);
            Self { big_endian, planar, tiled, ..self.clone() }
        };
        (0..8).map(with)
    }

    fn number(&self, value: u64, len: usize) -> Vec<u8> {
        let mut bytes = value.to_le_bytes()[..len].to_vec();
        if self.big_endian {
            bytes.reverse();
        }
        bytes
    }

    fn row(&self, samples: Vec<u64>) -> Vec<u8> {
        let bits = self.bits as usize;
        if bits >= 8 {
            return samples.into_iter().flat_map(|it| self.number(it, bits / 8)).collect();
        }
        let pack =
            |some: &[u64]| (1..).zip(some).map(|(n, &it)| (it as u8) << (8 - n * bits)).sum();
        samples.chunks(8 / bits).map(pack).collect()
    }

    /// `sample` gives the bits of a channel at a column and a row.
    pub fn write(&self, sample: impl Fn(u32, u32, u32) -> u64) -> Vec<u8> {
        let (width, height) = self.size;
        let (across, down) = if self.tiled { (16, 16) } else { (width, 2) };
        let planes: Vec<_> = (0..self.channels).collect();
        let (mut data, mut offsets, mut lens) = (Vec::new(), Vec::new(), Vec::new());
        for plane in planes.chunks(if self.planar { 1 } else { planes.len() }) {
            for top in (0..height).step_by(down as usize) {
                for left in (0..width).step_by(across as usize) {
                    let start = data.len();
                    for y in (top..top + down).filter(|&y| self.tiled || y < height) {
                        let texel = |x| plane.iter().map(move |&channel| (x, channel));
                        let value =
                            |(x, c)| if x < width && y < height { sample(x, y, c) } else { 0 };
                        data.extend(
                            self.row((left..left + across).flat_map(texel).map(value).collect()),
                        );
                    }
                    offsets.push(8 + start as u32);
                    lens.push((data.len() - start) as u32);
                }
            }
        }

        let mut tags = self.tags.clone();
        let singles = [(256, width), (257, height), (262, self.photometric), (277, self.channels)];
        tags.extend(singles.map(|(tag, value)| (tag, vec![value])));
        tags.extend([
            (258, vec![self.bits; planes.len()]),
            (284, vec![1 + u32::from(self.planar)]),
        ]);
        tags.extend(match self.tiled {
            true => vec![(322, vec![16]), (323, vec![16]), (324, offsets), (325, lens)],
            false => vec![(278, vec![down]), (273, offsets), (279, lens)],
        });
        tags.sort();
        let mut directory = self.number(tags.len() as u64, 2);
        for (tag, values) in tags {
            let (kind, len) = match values.iter().max() {
                _ if tag == Self::ICC_PROFILE => (7, 1),
                Some(0x1_0000..) => (4, 4),
                _ => (3, 2),
            };
            let mut bytes: Vec<_> =
                values.iter().flat_map(|&it| self.number(it.into(), len)).collect();
            if bytes.len() > 4 {
                let offset = self.number(8 + data.len() as u64, 4);
                data.extend(std::mem::replace(&mut bytes, offset));
            }
            bytes.resize(4, 0);
            let fields = [(tag.into(), 2), (kind, 2), (values.len() as u64, 4)];
            directory.extend(fields.into_iter().flat_map(|(value, len)| self.number(value, len)));
            directory.extend(bytes);
        }
        let order = if self.big_endian { b"MM" } else { b"II" }.to_vec();
        let head = [order, self.number(42, 2), self.number(8 + data.len() as u64, 4)].concat();
        [head, data, directory, vec![0; 4]].concat()
    }
}

/// A Photoshop file.
#[derive(Clone, Default)]
pub struct Psd {
    pub size: (u32, u32),
    pub mode: u16,
    pub depth: u16,
    /// PSB in place of PSD.
    pub large: bool,
    pub run_length: bool,
    pub color_table: Vec<u8>,
    pub resources: Vec<(u16, Vec<u8>)>,
    /// The number of layers, which is negative if the merged image has their transparency.
    pub layers: i16,
}

impl Psd {
    pub fn new(size: (u32, u32), mode: u16, depth: u16) -> Self {
        Self { size, mode, depth, ..Self::default() }
    }

    /// Each plane is all its rows, as they are before compression.
    pub fn write(&self, planes: &[Vec<u8>]) -> Vec<u8> {
        let number =
            |value: usize, len: usize| value.to_be_bytes()[size_of::<usize>() - len..].to_vec();
        let section = |bytes: &[u8], len| [number(bytes.len(), len), bytes.to_vec()].concat();
        let long = if self.large { 8 } else { 4 };
        let resource = |(id, data): &(u16, Vec<u8>)| {
            let padding = vec![0; data.len() % 2];
            [b"8BIM".to_vec(), number((*id).into(), 2), vec![0; 2], section(data, 4), padding]
                .concat()
        };
        let count = section(&self.layers.to_be_bytes(), long);
        let layers = match (self.layers, self.depth) {
            (0, _) => Vec::new(),
            (_, 16) => [vec![0; long + 4], b"8BIMLr16".to_vec(), count, vec![0; 2]].concat(),
            _ => [count, vec![0; 4]].concat(),
        };
        let rows = planes.iter().flat_map(|plane| plane.chunks(plane.len() / self.size.1 as usize));
        let image = if self.run_length {
            let run = |same: &[u8]| [(1 - same.len() as i8) as u8, same[0]];
            let pack = |row: &[u8]| row.chunk_by(|a, b| a == b).flat_map(run).collect::<Vec<_>>();
            let rows: Vec<_> = rows.map(pack).collect();
            rows.iter().flat_map(|row| number(row.len(), long / 2)).chain(rows.concat()).collect()
        } else {
            planes.concat()
        };
        [
            b"8BPS".to_vec(),
            number(1 + usize::from(self.large), 2),
            number(planes.len(), 8),
            [self.size.1, self.size.0].map(u32::to_be_bytes).concat(),
            [self.depth, self.mode].map(u16::to_be_bytes).concat(),
            section(&self.color_table, 4),
            section(&self.resources.iter().flat_map(resource).collect::<Vec<_>>(), 4),
            section(&layers, long),
            number(self.run_length.into(), 2),
            image,
        ]
        .concat()
    }
}

/// A TGA file of one row. `map` is the bits of a colour map's entries, and those entries.
pub fn tga(
    kind: u8,
    width: u8,
    [bits, descriptor]: [u8; 2],
    map: (u8, &[u8]),
    data: &[u8],
) -> Vec<u8> {
    let entries = (map.1.len() / usize::from(map.0.div_ceil(8).max(1))) as u8;
    let head = [0, entries.min(1), kind, 0, 0, entries, 0, map.0, 0, 0, 0, 0, width, 0, 1, 0];
    [&head[..], &[bits, descriptor], map.1, data].concat()
}

/// Appends the extension area of TGA 2.0, which says what alpha is.
pub fn with_tga_attributes(file: &[u8], attributes_type: u8) -> Vec<u8> {
    let area = [&495u16.to_le_bytes()[..], &[0; 492], &[attributes_type]].concat();
    [file, &area, &(file.len() as u64).to_le_bytes(), b"TRUEVISION-XFILE.\0"].concat()
}

/// A BMP file. The masks follow the first 40 bytes of its header, and a negative height means that
/// the top row is first.
pub fn bmp(
    header_len: u32,
    (width, height): (u32, i32),
    [bits, compression]: [u32; 2],
    masks: &[u32],
    rows: &[u8],
) -> Vec<u8> {
    let mut header = vec![header_len, width, height.cast_unsigned(), 1 | bits << 16, compression];
    header.resize(10, 0);
    header.extend(masks);
    header.resize(header.len().max(header_len as usize / 4), 0);
    let start = 14 + 4 * header.len() as u32;
    let words = [start + rows.len() as u32, 0, start].into_iter().chain(header);
    b"BM"
        .iter()
        .copied()
        .chain(words.flat_map(u32::to_le_bytes))
        .chain(rows.iter().copied())
        .collect()
}

/// EXIF data that holds an orientation alone.
pub fn exif(orientation: u8) -> Vec<u8> {
    [b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", &[orientation][..], &[0; 6]].concat()
}

/// Replaces the keys and values of a KTX2 file. The new ones are put at its end.
pub fn with_ktx2_keys(file: &[u8], pairs: &[(&str, &str)]) -> Vec<u8> {
    let mut file = file.to_vec();
    file.resize(file.len().next_multiple_of(4), 0);
    let start = file.len();
    for (key, value) in pairs {
        let entry = format!("{key}\0{value}\0");
        file.extend((entry.len() as u32).to_le_bytes().into_iter().chain(entry.bytes()));
        file.resize(file.len().next_multiple_of(4), 0);
    }
    let place = [start, file.len() - start].map(|it| (it as u32).to_le_bytes());
    file[56..64].copy_from_slice(place.as_flattened());
    file
}

/// One valid file of many of the kinds above.
pub fn samples() -> Vec<Vec<u8>> {
    let bytes = |len: usize| (0..len).map(|i| (i / 3 * 37 % 251) as u8).collect::<Vec<_>>();
    let tiffs = [
        Tiff::new((18, 5), 2, 4, 8).tag(Tiff::EXTRA_SAMPLES, &[1]).tag(Tiff::ORIENTATION, &[6]),
        Tiff::new((5, 3), 1, 2, 16).tag(Tiff::SAMPLE_FORMAT, &[3, 3]),
        Tiff::new((5, 3), 3, 1, 2).tag(Tiff::COLOR_MAP, &[0x8000; 12]),
    ];
    let layouts = tiffs.iter().flat_map(|tiff| tiff.layouts().step_by(3));
    let mut files: Vec<_> =
        layouts.map(|tiff| tiff.write(|x, y, c| u64::from((x + y + c) % 4))).collect();
    for (mode, depth, planes) in [(3, 8, 4), (1, 16, 2), (2, 8, 1), (4, 32, 5)] {
        for on in [false, true] {
            let color_table = bytes(if mode == 2 { 768 } else { 0 });
            let (resources, plain) = (vec![(1057, vec![1; 5])], Psd::new((4, 3), mode, depth));
            let psd =
                Psd { large: on, run_length: on, layers: -1, color_table, resources, ..plain };
            files.push(psd.write(&vec![bytes(12 * usize::from(depth) / 8); planes]));
        }
    }
    files.extend([
        tga(2, 9, [16, 1], (0, &[]), &bytes(18)),
        tga(9, 9, [8, 0], (32, &bytes(16)), &[0x86, 1, 1, 2, 3]),
        with_tga_attributes(&tga(10, 3, [32, 8], (0, &[]), &[0x82, 1, 2, 3, 4]), 4),
        bmp(40, (3, 4), [32, 0], &[], &bytes(48)),
        bmp(108, (3, -4), [16, 3], &[0xf00, 0xf0, 0xf, 0xf000], &bytes(32)),
        bmp(
            40,
            (4, 3),
            [4, 2],
            &[0x10_2030; 16],
            &[3, 0x12, 0, 2, 0, 1, 0, 0, 0, 3, 0x34, 0x50, 0, 1],
        ),
    ]);
    files
}
