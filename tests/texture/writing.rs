//! The files that are written, as other readers see them.

use std::io::Read;

use dxtc::{AlphaMode, ColorSpace, Container, Error, Format, Mips, Options, Texture, WriteOptions};

use crate::support::*;

/// Every shape, uncompressed and in every format.
fn textures() -> Vec<Texture> {
    let in_each_format = |source: Texture| {
        let mut all: Vec<_> = formats().map(|f| encode(&source, &fast(f))).collect();
        all.push(chain(&source, &fast(Format::Dxt5)));
        all
    };
    shapes().into_iter().flat_map(in_each_format).collect()
}

fn fits_dds(texture: &Texture) -> bool {
    !texture.format().is_some_and(needs_ktx2)
}

#[test]
fn a_tagged_file_reads_back_as_the_same_texture() {
    let data = encode(&noise(8, 8, 0), &Options::default().alpha_mode(AlphaMode::Data).into());
    let [dds, ktx2] = [Container::Dds, Container::Ktx2].map(WriteOptions::new);
    for texture in textures().into_iter().chain([data]) {
        let dds = fits_dds(&texture).then_some(dds.dx10(true));
        for options in [ktx2, ktx2.zstd(true)].into_iter().chain(dds) {
            let file = texture.to_bytes(&options).unwrap();
            assert_eq!(Texture::read(&file[..]).unwrap(), texture, "{options:?}");
        }
    }
}

#[test]
fn the_legacy_header_has_exact_flags() {
    let fields = [
        at::FLAGS,
        at::LINEAR_SIZE,
        at::DEPTH,
        at::MIP_COUNT,
        at::PIXEL_FLAGS,
        at::CAPS,
        at::CAPS2,
    ];
    let header = |source: &Texture, mips| {
        let file = file(&encode(source, &fast(Format::Dxt5).mips(mips)), Container::Dds);
        fields.map(|offset| word(&file, offset))
    };
    let shapes = shapes();
    assert_eq!(header(&shapes[1], Mips::Count(1)), [0x8_1007, 96, 0, 1, 4, 0x1000, 0]);
    assert_eq!(header(&shapes[1], Mips::Full), [0xa_1007, 96, 0, 4, 4, 0x40_1008, 0]);
    assert_eq!(header(&shapes[3], Mips::Count(1)), [0x8_1007, 64, 0, 1, 4, 0x1008, 0xfe00]);
    assert_eq!(header(&shapes[6], Mips::Full), [0x8a_1007, 32, 5, 4, 4, 0x40_1008, 0x20_0000]);

    let four_cc =
        |format| file(&encode(&shapes[0], &fast(format)), Container::Dds)[84..88].to_vec();
    let codes: Vec<_> = formats_of_dds().flat_map(four_cc).collect();
    assert_eq!(codes, b"DXT1DXT2DXT3DXT4DXT5ATI1ATI2DXT5RXGBDX10DX10DX10BC4SBC5S");
}

#[test]
fn the_dx10_header_holds_the_colour_space_and_the_alpha_mode() {
    for (options, expected) in [
        (fast(Format::Dxt5), [78, 1]),
        (fast(Format::Dxt5).color_space(ColorSpace::Linear), [77, 1]),
        (fast(Format::Dxt4), [77, 2]),
        (fast(Format::Dxt2).color_space(ColorSpace::Srgb), [75, 2]),
        (Options::new(Format::Dxt1).alpha_mode(AlphaMode::Data).into(), [72, 4]),
        (fast(Format::Bc5).color_space(ColorSpace::Srgb), [83, 1]),
    ] {
        let file = file(&encode(&shapes()[4], &options), Container::Dds);
        assert_eq!([at::DXGI, at::ALPHA_MODE].map(|offset| word(&file, offset)), expected);
    }
}

#[test]
fn the_dds_crate_reads_every_image() {
    for texture in textures().into_iter().filter(fits_dds) {
        for dx10 in [false, true] {
            let file = texture.to_bytes(&WriteOptions::new(Container::Dds).dx10(dx10)).unwrap();
            let mut decoder = dds::Decoder::new(&file[..]).unwrap();
            let shape = texture.shape();
            assert_eq!(decoder.layout().is_volume(), shape.depth > 1);
            let mut levels = vec![Vec::new(); shape.levels as usize];
            for level in (0..shape.layers * shape.faces).flat_map(|_| 0..shape.levels) {
                let (width, height) = shape.level_size(level);
                for _ in 0..shape.level_depth(level) {
                    let mut rgba = vec![[0; 4]; (width * height) as usize];
                    let size = dds::Size::new(width, height);
                    let view = dds::ImageViewMut::new(
                        rgba.as_flattened_mut(),
                        size,
                        dds::ColorFormat::RGBA_U8,
                    );
                    decoder.read_surface(view.unwrap()).unwrap();
                    levels[level as usize].extend(rgba);
                }
            }
            assert!(decoder.is_done() && decoder.into_reader().is_empty());

            // That crate divides, unswizzles or fills in the channels that are left out here.
            let channels = match texture.format() {
                Some(Format::Dxt2 | Format::Dxt4) => 3..4,
                Some(Format::Bc4 | Format::Bc4Signed) => 0..1,
                Some(Format::Bc5 | Format::Bc5Signed | Format::Dxt5nm | Format::Rxgb) => 1..2,
                _ => 0..4,
            };
            for (level, theirs) in (0..).zip(levels) {
                for (ours, theirs) in texels(&texture, level).into_iter().zip(theirs) {
                    assert!(
                        channels.clone().all(|c| ours[c].abs_diff(theirs[c]) <= 1),
                        "{texture:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_ktx2_crate_reads_every_level_and_expects_the_same_descriptor() {
    for texture in textures() {
        for zstd in [false, true] {
            let file = texture.to_bytes(&WriteOptions::new(Container::Ktx2).zstd(zstd)).unwrap();
            let reader = ktx2::Reader::new(&file).unwrap();
            let (header, shape) = (reader.header(), texture.shape());
            let if_many = |count| if count > 1 { count } else { 0 };
            assert_eq!(
                [header.pixel_width, header.pixel_height, header.pixel_depth, header.layer_count],
                [shape.width, shape.height, if_many(shape.depth), if_many(shape.layers)]
            );
            assert_eq!([header.face_count, header.level_count], [shape.faces, shape.levels]);
            assert_eq!(header.supercompression_scheme.is_some(), zstd);
            assert!(reader.writer().unwrap().starts_with("dxtc xxh3:"));

            // The crate knows no descriptor for UASTC, which has no Vulkan format.
            assert_eq!(header.format.is_none(), texture.format() == Some(Format::Uastc));
            if let Some(format) = header.format {
                let (mut expected, type_size) = ktx2::dfd::Basic::from_format(format).unwrap();
                let premultiplied = texture.alpha_mode() == AlphaMode::Premultiplied;
                expected.flags.set(ktx2::dfd::DataFormatFlags::ALPHA_PREMULTIPLIED, premultiplied);
                if texture.role().is_some_and(|role| !role.is_color()) {
                    expected.color_primaries = None;
                }
                assert_eq!((reader.basic_dfd(), header.type_size), (Some(&expected), type_size));
            }

            let mut end = file.len();
            for (number, level) in (0..).zip(reader.levels()) {
                let offset = word(&file, 80 + 24 * number as usize) as usize;
                assert_eq!(offset + level.data.len(), end, "smallest first, with no gaps");
                end = offset;
                let mut bytes = Vec::new();
                if zstd {
                    let mut frame = ruzstd::decoding::StreamingDecoder::new(level.data).unwrap();
                    frame.read_to_end(&mut bytes).unwrap();
                } else {
                    assert_eq!(offset % texture.format().map_or(4, Format::block_bytes), 0);
                    bytes.extend(level.data);
                }
                assert_eq!(bytes, texture.level(number).unwrap());
                assert_eq!(level.uncompressed_byte_length, bytes.len() as u64);
            }
        }
    }
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let (path, texture) = (folder.path().join("out.dds"), noise(4, 4, 0));
    std::fs::write(&path, "old").unwrap();
    let error = texture.save(&path, &WriteOptions::new(Container::Dds).zstd(true)).unwrap_err();
    assert!(error.to_string().ends_with("out.dds: Zstandard in DDS is not supported"));
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    texture.save(&path, &Container::Dds.into()).unwrap();
    assert_eq!(Texture::open(&path).unwrap(), texture);
    assert!(matches!(texture.write(&mut [0; 130][..], &Container::Dds.into()), Err(Error::Io(_))));
}

#[test]
#[cfg(unix)]
fn saving_writes_through_a_link_with_the_usual_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [plain, target, link] =
        ["plain", "target.dds", "link.dds"].map(|name| folder.path().join(name));
    std::fs::write(&plain, "").unwrap();
    noise(4, 4, 0).save(&target, &Container::Dds.into()).unwrap();
    assert_eq!(target.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());

    std::os::unix::fs::symlink(&target, &link).unwrap();
    noise(4, 4, 1).save(&link, &Container::Dds.into()).unwrap();
    assert!(link.is_symlink());
    assert_eq!(Texture::open(&target).unwrap(), noise(4, 4, 1));
}
