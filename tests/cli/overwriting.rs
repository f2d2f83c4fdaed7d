//! Nothing that dxtc did not write is replaced, unless the user says so.

use dxtc::Format;

use crate::support::*;

#[test]
fn a_foreign_texture_is_replaced_only_by_name_or_by_overwrite() {
    for (arguments, output) in [
        ("in/x.png", "in/x.dds"),
        ("in", "in/x.dds"),
        ("in/x.png -o out/", "out/x.dds"),
        ("in -o out", "out/x.dds"),
    ] {
        let sandbox = Sandbox::with(&["in/x.png", "in/y.png"]);
        sandbox.write(output, foreign_dds(0));
        for flag in ["", "--force", "--dry-run", "--prune"]
            .iter()
            .take(3 + usize::from(arguments != "in/x.png"))
        {
            let words = ["x.dds: it exists", "--like", "--overwrite"];
            sandbox.fails(&format!("encode {arguments} {flag}"), 1, &words);
            assert!(sandbox.read(output) == foreign_dds(0));
        }
        let others_are_built = sandbox.path(output.replace('x', "y")).exists();
        assert_eq!(others_are_built, !arguments.contains(".png"));
        for command in [format!("{arguments} --overwrite"), format!("in/x.png -o {output}")] {
            sandbox.write(output, foreign_dds(0));
            sandbox.ok(&format!("encode {command}"));
            assert_eq!(sandbox.texture(output).format(), Some(Format::Dxt5));
        }
    }
}

#[test]
fn every_command_runs_twice_with_or_without_a_state() {
    for command in [
        "encode in/x.png",
        "encode in/x.png --zstd",
        "encode in",
        "encode in -o out --container ktx2",
        "decode textures -o out",
        "decode textures",
        "decode textures/sky.dds",
        "decode textures/x.dds",
    ] {
        let sandbox = Sandbox::with(&["in/x.png"]);
        sandbox.write("textures/x.dds", foreign_dds(0));
        sandbox.save_floats("textures/sky.dds", 4, &[[2.0, 1.0, 0.5, 0.5]; 16]);
        sandbox.ok(command);
        let files = sandbox.listing(".");
        sandbox.ok(command);
        sandbox.forget();
        sandbox.ok(command);
        assert_eq!(sandbox.listing("."), files);
    }
}

#[test]
fn an_output_that_was_edited_is_the_users_even_if_the_state_knows_its_name() {
    for (flags, output) in [("", "out/x.dds"), ("--zstd", "out/x.ktx2")] {
        let sandbox = Sandbox::with(&["in/x.png"]);
        let command = format!("encode in -o out {flags}");
        sandbox.ok(&command);
        let ours = sandbox.read(output);
        let flipped = |at: usize| [&ours[..at], &[ours[at] ^ 1], &ours[at + 1..]].concat();
        for edited in [flipped(ours.len() - 9), [&ours[..], b"more"].concat(), foreign_dds(0)] {
            sandbox.write(output, &edited);
            sandbox.fails(&command, 1, &["edited"]);
            assert!(sandbox.read(output) == edited);
        }
    }
}

#[test]
fn a_read_only_output_stays_even_if_it_is_ours() {
    let sandbox = Sandbox::with(&["in/x.png"]);
    sandbox.ok("encode in -o out");
    sandbox.protect("out/x.dds");
    assert_eq!(sandbox.builds("in -o out").len(), 0);
    sandbox.fails("encode in -o out -f bc4", 1, &["x.dds: it is read-only"]);
    assert_eq!(sandbox.texture("out/x.dds").format(), Some(Format::Dxt5));
}

#[test]
fn decoding_replaces_no_source_and_no_edited_picture() {
    let sandbox = Sandbox::with(&["assets/a.png", "assets/deep/b.png"]);
    sandbox.ok("encode assets -o out");
    let sources = sandbox.outputs("assets");
    for inputs in ["out", "out/a.dds"] {
        sandbox.fails(
            &format!("decode {inputs} -o assets/"),
            1,
            &["a.png: it exists", "--overwrite"],
        );
    }
    assert!(sandbox.outputs("assets") == sources);
    sandbox.ok("decode out -o assets/ --overwrite");
    assert!(sandbox.read("assets/a.png") != sources["a.png"]);

    // An editor may keep the chunk with the mark.
    sandbox.ok("decode out/a.dds");
    sandbox.ok("decode out/deep/b.dds");
    let edited = [&sandbox.read("out/a.png")[..80], &sandbox.read("out/deep/b.png")[80..]].concat();
    sandbox.write("out/a.png", &edited);
    assert_eq!(sandbox.image("out/a.png"), sandbox.image("out/deep/b.png"));
    sandbox.fails("decode out/a.dds", 2, &["a.png: it exists"]);
    assert!(sandbox.read("out/a.png") == edited);
    sandbox.ok("decode out/a.dds --overwrite");
}

#[test]
#[cfg(unix)]
fn a_link_or_a_pipe_in_an_outputs_place_is_the_users() {
    let sandbox = Sandbox::with(&["a.png", "b.png", "c.png"]);
    sandbox.write("original", foreign_dds(0));
    sandbox.shell("ln -s original a.dds; ln -s nowhere b.dds; mkfifo c.dds").exits(0);
    sandbox.fails("encode a.png b.png c.png", 1, &["a.dds: it", "b.dds: it", "c.dds: it"]);
    assert!(sandbox.read("original") == foreign_dds(0) && sandbox.path("b.dds").is_symlink());
}
