//! Builds glTF models, and takes them apart again.
#![allow(dead_code)]

use std::io::Cursor;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use dxtc::image::{DynamicImage, ImageFormat, RgbaImage};
use serde_json::{Value, json};

pub fn encoded(image: &RgbaImage, format: ImageFormat) -> Vec<u8> {
    let (image, mut file) = (DynamicImage::from(image.clone()), Cursor::new(Vec::new()));
    let image = if format == ImageFormat::Jpeg { image.to_rgb8().into() } else { image };
    image.write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", STANDARD.encode(bytes))
}

/// A model's JSON, and the bytes of its first buffer.
#[derive(Clone)]
pub struct Model {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Model {
    /// One triangle.
    pub fn new() -> Self {
        let mut model = Self { json: json!({"asset": {"version": "2.0"}}), binary: Vec::new() };
        let corners = [0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
        let view = model.view(corners.map(f32::to_le_bytes).as_flattened());
        let accessor =
            json!({"bufferView": view, "componentType": 5126, "count": 3, "type": "VEC3"});
        model.push("accessors", accessor);
        model.push("meshes", json!({"primitives": [{"attributes": {"POSITION": 0}}]}));
        model
    }

    /// The same, with one image as its base colour.
    pub fn showing(image: Value) -> Self {
        let mut model = Self::new();
        model.push("images", image);
        model.push("textures", json!({"source": 0}));
        model
            .push("materials", json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
        model
    }

    /// Appends to a list, and returns the index.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([]));
        list.as_array_mut().unwrap().push(item);
        list.as_array().unwrap().len() - 1
    }

    /// Appends bytes to the buffer, and returns their offset.
    pub fn append(&mut self, bytes: &[u8]) -> usize {
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.binary.extend(bytes);
        if self.json.get("buffers").is_none() {
            self.push("buffers", json!({}));
        }
        self.json["buffers"][0]["byteLength"] = self.binary.len().into();
        self.binary.len() - bytes.len()
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let offset = self.append(bytes);
        self.push(
            "bufferViews",
            json!({"buffer": 0, "byteOffset": offset, "byteLength": bytes.len()}),
        )
    }

    /// Adds an image in a buffer view, and returns its index.
    pub fn image(&mut self, file: &[u8]) -> usize {
        let view = self.view(file);
        self.push("images", json!({"bufferView": view, "mimeType": "image/png"}))
    }

    /// Adds a texture of a PNG image, and returns a slot that shows it.
    pub fn slot(&mut self, image: &RgbaImage) -> Value {
        let source = self.image(&encoded(image, ImageFormat::Png));
        json!({"index": self.push("textures", json!({"source": source}))})
    }

    pub fn glb(&self) -> Vec<u8> {
        glb_of(self.json.to_string().as_bytes(), &self.binary)
    }

    /// As JSON whose buffer is at this URI.
    pub fn gltf_with(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"][0]["uri"] = uri.into();
        format!("{json:#}")
    }

    pub fn gltf(&self) -> String {
        self.gltf_with(&data_uri(&self.binary))
    }
}

pub fn glb_of(json: &[u8], binary: &[u8]) -> Vec<u8> {
    let mut file = b"glTF\x02\0\0\0\0\0\0\0".to_vec();
    for (name, bytes, padding) in [(b"JSON", json, b' '), (b"BIN\0", binary, 0)] {
        file.extend((bytes.len().next_multiple_of(4) as u32).to_le_bytes());
        file.extend(name.iter().chain(bytes));
        file.resize(file.len().next_multiple_of(4), padding);
    }
    let len = file.len() as u32;
    file[8..12].copy_from_slice(&len.to_le_bytes());
    file
}

/// A model that has been read back.
pub struct Opened {
    pub json: Value,
    pub buffers: Vec<Vec<u8>>,
    pub images: Vec<Vec<u8>>,
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

impl Opened {
    /// `read` gives the file that a URI names.
    pub fn new(file: &[u8], read: impl Fn(&str) -> Vec<u8>) -> Self {
        let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
        let (json, binary) = match file.starts_with(b"glTF") {
            true => {
                assert_eq!((word(8), word(12) % 4), (file.len(), 0));
                (&file[20..20 + word(12)], file.get(28 + word(12)..).unwrap_or_default())
            }
            false => (file, &[][..]),
        };
        let json: Value = serde_json::from_slice(json).unwrap();
        let fetch = |uri: &str| match uri.split_once(";base64,") {
            Some((_, text)) => STANDARD.decode(text).unwrap(),
            None => read(uri),
        };
        let list = |key: &str| json[key].as_array().cloned().unwrap_or_default().into_iter();
        let buffers =
            list("buffers").enumerate().map(|(index, buffer)| match buffer["uri"].as_str() {
                Some(uri) => fetch(uri)[..number(&buffer["byteLength"])].to_vec(),
                None if index == 0 && !binary.is_empty() => {
                    binary[..number(&buffer["byteLength"])].to_vec()
                }
                None => Vec::new(),
            });
        let mut opened =
            Self { json: json.clone(), buffers: buffers.collect(), images: Vec::new() };
        let images = list("images").map(|image| match image["uri"].as_str() {
            Some(uri) => fetch(uri),
            None => opened.view(number(&image["bufferView"])).to_vec(),
        });
        opened.images = images.collect();
        opened
    }

    /// The bytes that a buffer view names, or an extension in the same way.
    pub fn span(&self, span: &Value) -> &[u8] {
        let buffer = &self.buffers[number(&span["buffer"])];
        &buffer[number(&span["byteOffset"])..][..number(&span["byteLength"])]
    }

    pub fn view(&self, index: usize) -> &[u8] {
        self.span(&self.json["bufferViews"][index])
    }

    /// The KTX2 file of the slot at this JSON pointer within the materials.
    pub fn shown(&self, slot: &str) -> &[u8] {
        let slot = self.json["materials"].pointer(slot).expect(slot);
        let texture = &self.json["textures"][number(&slot["index"])];
        let source = texture["extensions"]["KHR_texture_basisu"]["source"].as_u64().unwrap();
        assert_eq!(self.json["images"][source as usize]["mimeType"], "image/ktx2");
        &self.images[source as usize]
    }
}

/// Small models with all that the reader looks at.
pub fn samples() -> Vec<Vec<u8>> {
    let picture =
        RgbaImage::from_fn(6, 5, |x, y| [40 * x, 50 * y, 200, 60 * y].map(|it| it as u8).into());
    let mut model = Model::new();
    let slot = model.slot(&picture);
    let webp =
        model.push("images", json!({"uri": data_uri(&encoded(&picture, ImageFormat::WebP))}));
    let fallback = model.image(&encoded(&picture, ImageFormat::Jpeg));
    model.push("samplers", json!({"wrapS": 33071, "magFilter": 9728}));
    let extensions = json!({"EXT_texture_webp": {"source": webp}});
    model.push("textures", json!({"source": fallback, "sampler": 0, "extensions": extensions}));
    model.push(
        "materials",
        json!({
            "alphaMode": "MASK",
            "alphaCutoff": 0.3,
            "pbrMetallicRoughness": {"baseColorTexture": slot},
            "normalTexture": slot,
            "extensions": {"KHR_materials_sheen": {"sheenColorTexture": {"index": 1}}},
        }),
    );
    let packed = json!({"buffer": 0, "byteOffset": model.append(&[7; 8]), "byteLength": 8});
    model.push(
        "buffers",
        json!({"byteLength": 16, "extensions": {"EXT_meshopt_compression": {"fallback": true}}}),
    );
    model.push("buffers", json!({"byteLength": 4, "uri": data_uri(&[1; 4])}));
    let extensions = json!({"EXT_meshopt_compression": packed});
    model.push("bufferViews", json!({"buffer": 1, "byteLength": 16, "extensions": extensions}));
    model.push("bufferViews", json!({"buffer": 2, "byteLength": 4}));
    vec![model.glb(), model.gltf().into_bytes()]
}
