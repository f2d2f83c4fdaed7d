//! `pipeline::Encoded`, which the bindings stand on, against the command.

use dxtc::pipeline::{Encoded, Settings};
use dxtc::{Codec, ColorSpace, Container, Format, Limits, TexelType, Texture};

use crate::fixtures::with_ktx2_keys;
use crate::support::{Sandbox, picture};

fn settings(flags: &str) -> Settings {
    let mut settings = Settings::default();
    for (key, text) in flags.split_whitespace().map(|flag| flag[2..].split_once('=').unwrap()) {
        settings.set(key, text).unwrap();
    }
    settings
}

fn encode(source: &Texture, flags: &str) -> dxtc::Result<Encoded> {
    Encoded::new(&Codec::cpu(), source, &settings(flags), &Limits::new())
}

#[test]
fn a_texture_that_is_serialised_and_then_saved_is_the_commands_file() {
    let sandbox = Sandbox::with(&["plain.png"]);
    let tagged = sandbox.texture("plain.png").with_color_space(ColorSpace::Srgb);
    let blocks = Codec::cpu().encode_texture(&tagged, &Format::Dxt5.into()).unwrap();
    let ktx2 = blocks.to_bytes(&Container::Ktx2.into()).unwrap();
    sandbox.write("tagged.ktx2", &ktx2);
    sandbox.write("turned.ktx2", with_ktx2_keys(&ktx2, &[("KTXorientation", "lu")]));
    sandbox.write("swizzled.ktx2", with_ktx2_keys(&ktx2, &[("KTXswizzle", "bgra")]));
    sandbox.save_floats("light.dds", 4, &[[0.5, 2.0, 0.1, 1.0]; 16]);

    for source in ["plain.png", "tagged.ktx2", "turned.ktx2", "swizzled.ktx2", "light.dds"] {
        for flags in ["", "--format=keep", "--format=bc7 --flip=true", "--format=BC3_UNORM_SRGB"] {
            let json = serde_json::to_string(&encode(&sandbox.texture(source), flags).unwrap());
            let encoded: Encoded = serde_json::from_str(&json.unwrap()).unwrap();
            for (name, file) in [("a.dds", ""), ("a.ktx2", ""), ("a.ktx2", "--zstd-level=5")] {
                sandbox.ok(&format!("encode {source} -o {name} {flags} {file}"));
                encoded.save(sandbox.path("new").join(name), &settings(file)).unwrap();
                let is_same = sandbox.read(name) == sandbox.read(format!("new/{name}"));
                assert!(is_same, "{source} -o {name} {flags} {file}");
            }
        }
    }
}

#[test]
fn what_cannot_be_written_as_asked_is_refused() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (flags, name, file, words) in [
        ("", "a.png", "", "cannot tell what to write"),
        ("--zstd=true", "a.dds", "", "`zstd` needs the container ktx2"),
        ("--container=dds", "a.ktx2", "", "differs from the extension"),
        ("", "a.dds", "--quality=best", "`quality` does not apply"),
    ] {
        let encoded = encode(&sandbox.texture("a.png"), flags).unwrap();
        let message = encoded.save(sandbox.path(name), &settings(file)).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(sandbox.files("."), ["a.png"]);
    let huge = encode(&sandbox.texture("a.png"), "--size=65536x65536");
    assert!(matches!(huge, Err(dxtc::Error::TooLarge { .. })));
}

#[test]
fn shared_texels_are_read_in_place() {
    let (image, owned) = (picture(12, 8, 1), Texture::try_from(picture(12, 8, 1)).unwrap());
    let texels: std::sync::Arc<[u8]> = image.into_raw().into();
    let shared = Texture::from_shared(TexelType::Rgba8, texels.clone(), 12, 8).unwrap();
    assert_eq!(shared.level(0).unwrap().as_ptr(), texels.as_ptr());
    assert_eq!(encode(&shared, "").unwrap().texture(), encode(&owned, "").unwrap().texture());
    assert!(Texture::from_shared(TexelType::Rgba16, texels, 12, 8).is_err());
}

#[test]
fn a_serialised_texture_is_checked_as_it_is_read() {
    let mut json = serde_json::to_value(Texture::try_from(picture(4, 4, 1)).unwrap()).unwrap();
    json["shape"][0] = 5.into();
    let message = serde_json::from_value::<Texture>(json).unwrap_err().to_string();
    assert!(message.contains("holds 64 bytes, but 80 were expected"), "{message}");
}

#[test]
fn like_is_read_once_and_gives_the_commands_bytes() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.ok("encode a.png -o old.dds -f bc5 --mips 2");
    let mut old = sandbox.read("old.dds");
    old[84..88].copy_from_slice(b"BC5U");
    sandbox.write("old.dds", old);
    let mut like = Settings::default();
    like.like = Some(sandbox.path("old.dds"));
    let encoded = Encoded::new(&Codec::cpu(), &sandbox.texture("a.png"), &like, &Limits::new());
    let json = serde_json::to_string(&encoded.unwrap()).unwrap();
    for name in ["a.dds", "a.ktx2"] {
        sandbox.ok(&format!("encode a.png --like old.dds -o {name}"));
    }
    sandbox.remove("old.dds");
    for name in ["a.dds", "a.ktx2"] {
        let encoded: Encoded = serde_json::from_str(&json).unwrap();
        encoded.save(sandbox.path("new").join(name), &Settings::default()).unwrap();
        assert!(sandbox.read(name) == sandbox.read(format!("new/{name}")), "{name}");
    }
}
