//! A scratch folder to run the command in, and images to run it on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use dxtc::image::{self, Rgba, RgbaImage};
use dxtc::{Codec, Container, Texture, TextureOptions};
use serde_json::Value;

pub const DXTC: &str = env!("CARGO_BIN_EXE_dxtc");

/// Gradients with a little noise in all four channels, different for each seed.
pub fn picture(width: u32, height: u32, seed: u64) -> RgbaImage {
    let mut random = fastrand::Rng::with_seed(seed);
    let blue = random.u8(..200);
    RgbaImage::from_fn(width, height, |x, y| {
        let (across, down) = ((200 * x / width) as u8, (200 * y / height) as u8);
        Rgba([across, down, blue, 20 + across / 2 + down / 2].map(|it| it + random.u8(..24)))
    })
}

pub fn flat(width: u32, height: u32, color: [u8; 4]) -> RgbaImage {
    RgbaImage::from_pixel(width, height, Rgba(color))
}

/// The DDS file that the library makes of an image.
pub fn library_dds(image: &RgbaImage, options: impl Into<TextureOptions>) -> Vec<u8> {
    let source = Texture::try_from(image.clone()).unwrap();
    let texture = Codec::cpu().encode_texture(&source, &options.into()).unwrap();
    texture.to_bytes(&Container::Dds.into()).unwrap()
}

/// Blanks the reserved words of a DDS file, so that it looks like another program's.
pub fn unmarked(mut dds: Vec<u8>) -> Vec<u8> {
    dds[32..76].fill(0);
    dds
}

/// A DXT3 file that dxtc did not write.
pub fn foreign_dds(seed: u64) -> Vec<u8> {
    unmarked(library_dds(&picture(16, 16, 100 + seed), dxtc::Format::Dxt3))
}

/// A path within the corpus.
pub fn corpus(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("DXTC_CORPUS").expect("DXTC_CORPUS names the corpus")).join(name)
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One with a small picture under each name, seeded by its place in the list.
    pub fn with(names: &[&str]) -> Self {
        let sandbox = Self::new();
        for (seed, name) in (0..).zip(names) {
            sandbox.save(name, &picture(16, 16, seed));
        }
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn new_path(&self, name: impl AsRef<Path>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    pub fn save(&self, name: impl AsRef<Path>, image: &RgbaImage) {
        image.save(self.new_path(name)).unwrap();
    }

    /// Writes rows of floats as a DDS file.
    pub fn save_floats(&self, name: &str, width: usize, texels: &[[f32; 4]]) {
        let height = texels.len() / width;
        let texture = Texture::from_floats(texels.as_flattened(), width as u32, height as u32);
        self.write(name, texture.unwrap().to_bytes(&Container::Dds.into()).unwrap());
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.new_path(name), bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.new_path(to)).unwrap();
    }

    /// Changes a file's last byte, and nothing else.
    pub fn edit(&self, name: &str) {
        let mut bytes = self.read(name);
        *bytes.last_mut().unwrap() ^= 1;
        self.write(name, bytes);
    }

    pub fn protect(&self, name: &str) {
        let mut permissions = self.path(name).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(self.path(name), permissions).unwrap();
    }

    /// Removes every state.
    pub fn forget(&self) {
        self.files(".")
            .iter()
            .filter(|it| it.ends_with(".dxtc-state"))
            .for_each(|it| self.remove(it));
    }

    /// The names of the files below a folder but its states, with a space between them.
    pub fn listing(&self, folder: &str) -> String {
        let mut names = self.files(folder);
        names.retain(|name| !name.ends_with(".dxtc-state"));
        names.join(" ")
    }

    pub fn image(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn texture(&self, name: &str) -> Texture {
        Texture::open(self.path(name)).unwrap()
    }

    /// Every file below a folder, hidden ones too, in order.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in self.path(folder).read_dir().unwrap().map(Result::unwrap) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.file_type().unwrap().is_dir() {
                let below = self.files(&format!("{folder}/{name}"));
                files.extend(below.iter().map(|file| format!("{name}/{file}")));
            } else {
                files.push(name);
            }
        }
        files.sort();
        files
    }

    /// The content of every file below a folder but its state.
    pub fn outputs(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let names = self.files(folder).into_iter().filter(|name| name != ".dxtc-state");
        names.map(|name| (name.clone(), self.read(format!("{folder}/{name}")))).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(DXTC);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs a script that has `dxtc` on its path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        let bin = Path::new(DXTC).parent().unwrap().display();
        let path = format!("{bin}:{}", std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        Ran::of(shell.args(["-ec", script]).env("PATH", path).current_dir(self.0.path()))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments)).exits(0)
    }

    /// Expects this exit code, and these words on standard error.
    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, words: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments)).exits(code).says(words)
    }

    /// The inputs that a successful `encode` builds.
    #[track_caller]
    pub fn builds(&self, arguments: &str) -> Vec<String> {
        self.ok(&format!("encode {arguments} --json")).inputs("encoded")
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        for word in words {
            assert!(self.stderr.contains(word), "no `{word}` in {self:#?}");
        }
        self
    }

    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The inputs of the JSON lines with this status, in order.
    pub fn inputs(&self, status: &str) -> Vec<String> {
        let lines = self.json().into_iter().filter(|line| line["status"] == status);
        let mut inputs: Vec<_> =
            lines.map(|line| line["input"].as_str().unwrap().replace('\\', "/")).collect();
        inputs.sort();
        inputs
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
        Self { code: output.status.code(), stdout, stderr }
    }
}
