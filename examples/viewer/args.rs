//! The command line. Its flags set what the window starts with, so that a screenshot can be scripted.

use std::ffi::OsString;
use std::path::PathBuf;

use dxtc::{Format, Quality};
use eframe::egui::{Pos2, pos2};

use crate::Result;
use crate::light::MOST_STOPS;
use crate::view::{Channels, Layout, View};

pub const USAGE: &str = "\
Usage: viewer [FILE] [OPTIONS]

Shows an image or a texture file against its compressed form. Without FILE, shows a sample.

  -f, --format NAME        dxt5, bc7, astc6x6, …  [default: the file's own, dxt5, or bc6h for HDR]
  -q, --quality NAME       fast, balanced or best
      --rdo N              rate-distortion optimisation, from 0 (off) to 100
      --view NAME          split, side-by-side, difference, source or compressed
      --channels NAME      rgba, rgb, r, g, b or a
      --exposure STOPS     show BC6H brighter, or darker if negative
      --level N            the mip level
      --layer N            the image of that level: layers, then faces, then slices
      --zoom N             pixels to a texel  [default: fit]
      --at X,Y             the texel to centre on and inspect
      --background RRGGBB  a colour in place of the checker
      --src-blend F        a Direct3D 9 blend factor, such as srcalpha or one
      --dest-blend F
      --no-grid            leave out the outlines of the blocks
      --decode-in-shader   decode with dxtc's shader, not the adapter's sampler
      --screenshot OUT.png draw one frame of the whole window, and exit";

#[derive(Default)]
pub struct Args {
    pub file: Option<PathBuf>,
    pub screenshot: Option<PathBuf>,
    pub format: Option<Format>,
    pub quality: Quality,
    pub rdo: u8,
    pub view: View,
    pub zoom: Option<f32>,
    pub at: Option<Pos2>,
}

impl Args {
    /// `None` asks for help.
    pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Option<Self>> {
        let mut args = Self::default();
        while let Some(word) = words.next() {
            match word.to_str().filter(|word| word.starts_with('-')) {
                Some("-h" | "--help") => return Ok(None),
                Some("--no-grid") => args.view.grid = false,
                Some("--decode-in-shader") => args.view.decode_in_shader = true,
                Some(flag) => {
                    let (flag, value) = match flag.split_once('=') {
                        Some((flag, value)) => (flag, Some(value.into())),
                        None => (flag, words.next()),
                    };
                    args.set(flag, value).map_err(|error| format!("{flag}: {error}"))?;
                }
                None if args.file.is_none() => args.file = Some(word.into()),
                None => return Err("one file at a time".into()),
            }
        }
        Ok(Some(args))
    }

    fn set(&mut self, flag: &str, value: Option<OsString>) -> Result<()> {
        let value = || value.as_deref().ok_or("a value is missing");
        let text = || value()?.to_str().ok_or("the value is not text");
        match flag {
            "--screenshot" => self.screenshot = Some(value()?.into()),
            "-f" | "--format" => self.format = Some(text()?.parse()?),
            "-q" | "--quality" => self.quality = text()?.parse()?,
            "--rdo" => {
                let rdo = text()?.parse().ok().filter(|&rdo| rdo <= 100);
                self.rdo = rdo.ok_or("expected a whole number from 0 to 100")?;
            }
            "--view" => self.view.layout = by_label(&Layout::ALL, text()?)?,
            "--channels" => self.view.channels = by_label(&Channels::ALL, text()?)?,
            "--exposure" => {
                let stops = text()?.parse().ok().filter(|stops: &f32| stops.abs() <= MOST_STOPS);
                self.view.exposure =
                    stops.ok_or(format!("expected a number from -{MOST_STOPS} to {MOST_STOPS}"))?;
            }
            "--level" => self.view.level = text()?.parse()?,
            "--layer" => self.view.image = text()?.parse()?,
            "--src-blend" => self.view.source_factor = Some(text()?.parse()?),
            "--dest-blend" => self.view.dest_factor = Some(text()?.parse()?),
            "--zoom" => {
                let zoom = Some(text()?.parse::<f32>()?).filter(|zoom| *zoom > 0.0);
                self.zoom = Some(zoom.ok_or("expected a number above 0")?);
            }
            "--at" => {
                let (x, y) = text()?.split_once(',').ok_or("expected X,Y")?;
                self.at = Some(pos2(x.parse::<u16>()?.into(), y.parse::<u16>()?.into()));
            }
            "--background" => {
                let hex = Some(text()?.trim_start_matches('#')).filter(|hex| hex.len() == 6);
                let [_, rgb @ ..] =
                    u32::from_str_radix(hex.ok_or("expected RRGGBB")?, 16)?.to_be_bytes();
                (self.view.checker, self.view.background) = (false, rgb);
            }
            _ => return Err("there is no such option".into()),
        }
        Ok(())
    }
}

fn by_label<T: Copy>(choices: &[(T, &str)], text: &str) -> Result<T> {
    let found =
        choices.iter().find(|(_, label)| label.replace(' ', "-").eq_ignore_ascii_case(text));
    Ok(found.ok_or_else(|| format!("`{text}` is not one of the choices"))?.0)
}
