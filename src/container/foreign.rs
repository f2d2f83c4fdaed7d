//! The image formats that we know but do not read, so that an error or a warning can name them.

use std::path::Path;

use super::kind::has_extension;
use crate::error::Error;

const CONVERT: &str = "convert it to PNG";
const EXPORT: &str = "export it as PNG from the program that made it";
pub(super) const USE_SOURCE: &str = "give the image that it was made from, or convert it to PNG";

pub(super) struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// The ways in which a file may start. A `?` stands for any byte.
    signatures: &'static [&'static [u8]],
    advice: &'static str,
}

const fn foreign(
    name: &'static str,
    extensions: &'static [&'static str],
    signatures: &'static [&'static [u8]],
    advice: &'static str,
) -> Foreign {
    Foreign { name, extensions, signatures, advice }
}

const FORMATS: &[Foreign] = &[
    foreign("AVIF", &["avif"], &[b"????ftypavi"], CONVERT),
    foreign("HEIF", &["heic", "heif"], &[b"????ftyphei", b"????ftypmif1"], CONVERT),
    foreign("JPEG XL", &["jxl"], &[b"\0\0\0\x0cJXL "], CONVERT),
    foreign(
        "JPEG 2000",
        &["jp2", "j2k", "j2c", "jpf"],
        &[b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"],
        CONVERT,
    ),
    foreign("JPEG XR", &["jxr", "wdp"], &[b"II\xbc\x01"], CONVERT),
    foreign(
        "Netpbm",
        &["pbm", "pgm", "ppm", "pnm", "pam", "pfm"],
        &[b"P5\n", b"P6\n", b"P7\n"],
        CONVERT,
    ),
    foreign("ICO", &["ico", "cur"], &[], CONVERT),
    foreign("ICNS", &["icns"], &[], CONVERT),
    foreign("PCX", &["pcx"], &[], CONVERT),
    foreign("SGI", &["sgi"], &[b"\x01\xda?\x01\0"], CONVERT),
    foreign("IFF", &["iff", "lbm"], &[b"FORM????ILBM"], CONVERT),
    foreign("XPM", &["xpm"], &[], CONVERT),
    foreign("camera raw", &["dng", "cr2", "cr3", "nef", "arw", "orf", "raf", "rw2"], &[], CONVERT),
    foreign("SVG", &["svg", "svgz"], &[], EXPORT),
    foreign("GIMP XCF", &["xcf"], &[b"gimp xcf "], EXPORT),
    foreign("Krita", &["kra"], &[], EXPORT),
    foreign("OpenRaster", &["ora"], &[], EXPORT),
    foreign("Aseprite", &["aseprite", "ase"], &[], EXPORT),
    foreign("Paint.NET", &["pdn"], &[b"PDN3"], EXPORT),
    foreign("Clip Studio", &["clip"], &[b"CSFCHUNK"], EXPORT),
    foreign("Affinity", &["afphoto", "afdesign"], &[], EXPORT),
    foreign("KTX 1", &["ktx"], &[b"\xabKTX 11"], "convert it with Khronos's ktx2ktx2"),
    foreign("Basis Universal", &["basis"], &[], USE_SOURCE),
    foreign("PVR", &["pvr"], &[b"PVR\x03"], USE_SOURCE),
    foreign("PKM", &["pkm"], &[b"PKM ?0"], USE_SOURCE),
    foreign("Crunch", &["crn"], &[], USE_SOURCE),
    foreign("VTF", &["vtf"], &[b"VTF\0"], USE_SOURCE),
];

impl Foreign {
    pub fn by_signature(head: &[u8]) -> Option<&'static Self> {
        let starts_with = |signature: &&[u8]| {
            signature.len() <= head.len()
                && signature
                    .iter()
                    .zip(head)
                    .all(|(&wanted, &byte)| wanted == b'?' || wanted == byte)
        };
        FORMATS.iter().find(|format| format.signatures.iter().any(starts_with))
    }

    pub fn by_extension(path: &Path) -> Option<&'static Self> {
        FORMATS.iter().find(|format| has_extension(path, format.extensions))
    }

    pub fn error(&self) -> Error {
        Error::unsupported(format!("the file format {}", self.name)).advise(self.advice)
    }
}
