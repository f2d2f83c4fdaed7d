//! `--watch`.

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use dxtc::Format;

use crate::support::{Sandbox, library_dds, picture};

/// A running watch, and the lines of both its streams.
struct Watch(Child, Receiver<String>);

impl Watch {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = sandbox.command(&format!("encode {arguments} --watch --json --quiet"));
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self(child, lines)
    }

    /// The very next line has these words, so nothing is said twice.
    #[track_caller]
    fn says(&self, words: &[&str]) {
        let line = self.1.recv_timeout(Duration::from_secs(60)).unwrap();
        assert!(words.iter().all(|word| line.contains(word)), "{words:?} are not all in {line}");
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

/// Changes a file in one step, however slowly the test runs.
fn put(sandbox: &Sandbox, name: &str, bytes: impl AsRef<[u8]>) {
    sandbox.write("draft", bytes);
    std::fs::rename(sandbox.path("draft"), sandbox.path(name)).unwrap();
}

#[test]
fn a_watch_follows_sources_and_rules_and_outlives_their_faults() {
    let sandbox = Sandbox::with(&["in/a.png", "other.png"]);
    let watch = Watch::start(&sandbox, "in -o out");
    watch.says(&["a.png", "encoded"]);

    put(&sandbox, "in/b.png", "not an image");
    watch.says(&["b.png", "failed"]);
    watch.says(&["error: ", "b.png"]);
    put(&sandbox, "in/a.png", sandbox.read("other.png"));
    watch.says(&["a.png", "encoded"]);
    assert_eq!(sandbox.read("out/a.dds"), library_dds(&picture(16, 16, 1), Format::Dxt5));

    put(&sandbox, "dxtc.toml", "colour = 1");
    watch.says(&["error: ", "line 1"]);
    put(&sandbox, "dxtc.toml", "[[rule]]\nglob = 'a.png'\nformat = 'dxt1'");
    watch.says(&["a.png", "encoded", "dxt1"]);
    std::fs::remove_dir_all(sandbox.path("out")).unwrap();
    watch.says(&["a.png", "encoded"]);
}

#[test]
fn a_watch_sees_every_part_of_an_array() {
    let sandbox = Sandbox::with(&["a.png", "b.png"]);
    let watch = Watch::start(&sandbox, "a.png b.png --array -o t.dds");
    watch.says(&["t.dds", "encoded"]);
    put(&sandbox, "b.png", sandbox.read("a.png"));
    watch.says(&["t.dds", "encoded"]);
    let texture = sandbox.texture("t.dds");
    assert_eq!(texture.image(0, 0).unwrap(), texture.image(0, 1).unwrap());
}
