//! A file's settings depend on where it lies, and not on how it was named.

use serde_json::json;

use crate::support::*;

/// The levels that `a.png` gets from a command that runs in a folder.
#[track_caller]
fn levels(sandbox: &Sandbox, folder: &str, arguments: &str) -> u64 {
    let mut command = sandbox.command(&format!("encode {arguments} --json -o"));
    let ran = Ran::of(command.arg(sandbox.path("out/")).current_dir(sandbox.path(folder))).exits(0);
    let is_it = |line: &serde_json::Value| line["input"].as_str().unwrap().ends_with("a.png");
    ran.json().into_iter().find(is_it).unwrap()["levels"].as_u64().unwrap()
}

#[test]
fn every_way_to_name_a_file_gives_it_the_same_rules() {
    let sandbox = Sandbox::with(&["p/assets/ui/menu/a.png"]);
    for (glob, matches) in [
        ("ui/**/*.png", true),
        ("assets/ui/menu/*", true),
        ("menu/a.png", true),
        ("ui/", true),
        ("/assets/ui/", true),
        ("./assets/**", true),
        ("/ui/", false),
        ("ui/*.png", false),
        ("p/", false),
    ] {
        let rules = format!("[[rule]]\nglob = '{glob}'\nmips = 1");
        sandbox.write("p/dxtc.toml", &rules);
        for (folder, arguments) in [
            (".", "."),
            ("p", "assets"),
            ("p", "assets/ui"),
            ("p", "assets/ui/menu/a.png --config dxtc.toml"),
            ("p/assets/ui/menu", "a.png"),
            ("p/assets/ui/menu", "../menu/../.."),
        ] {
            assert_eq!(levels(&sandbox, folder, arguments) == 1, matches, "{glob}: {arguments}");
        }
    }
}

#[test]
fn rules_from_elsewhere_see_the_same_path_of_every_input() {
    let sandbox = Sandbox::with(&["assets/ui/a.png"]);
    for glob in ["ui/*.png", "../assets/ui/"] {
        sandbox.write("conf/web.toml", format!("[[rule]]\nglob = '{glob}'\nmips = 1"));
        for input in ["assets", "assets/ui", "assets/ui/a.png"] {
            assert_eq!(levels(&sandbox, ".", &format!("{input} --config conf/web.toml")), 1);
        }
    }
}

#[test]
fn each_file_takes_the_nearest_rules_unless_some_are_named() {
    let sandbox = Sandbox::with(&["assets/ui/a.png"]);
    sandbox.write("dxtc.toml", "mips = 2");
    sandbox.write("assets/ui/dxtc.toml", "mips = 3");
    for input in ["assets", "assets/ui", "assets/ui/a.png"] {
        assert_eq!(levels(&sandbox, ".", input), 3);
        assert_eq!(levels(&sandbox, ".", &format!("{input} --config dxtc.toml")), 2);
    }
    sandbox.ok("encode assets -o out --config dxtc.toml").says(&["dxtc.toml is not read"]);
}

#[test]
#[cfg(unix)]
fn a_link_into_or_out_of_a_project_keeps_the_rules() {
    let sandbox = Sandbox::with(&["p/assets/fonts/a.png", "elsewhere/a.png"]);
    sandbox.write("p/dxtc.toml", "[[rule]]\nglob = ['ui/*', 'fonts/*']\nmips = 1");
    sandbox
        .shell("mkdir p/art; ln -s ../../elsewhere p/art/ui; ln -s p/assets/fonts short")
        .exits(0);
    for input in ["p/art", "p/art/ui", "p/art/ui/a.png", "short", "short/../fonts"] {
        assert_eq!(levels(&sandbox, ".", input), 1, "{input}");
    }
}

#[test]
fn a_rule_that_matches_nothing_in_the_whole_tree_gets_a_warning() {
    let sandbox = Sandbox::with(&["assets/ui/a.png", "assets/rock/b_normal.png"]);
    let rule = |glob| format!("[[rule]]\nglob = '{glob}'\nmips = 1\n");
    sandbox.write("dxtc.toml", ["ui/", "*_normal.png", "iu/"].map(rule).concat());
    for input in ["assets", "assets", "assets/ui"] {
        let ran = sandbox.ok(&format!("encode {input} -o out"));
        assert!(ran.stdout.contains("1 warning: 1 rule-unused"), "{}", ran.stdout);
        ran.says(&["dxtc.toml, line 7: the rule for `iu/` matches no file"]);
    }
    assert!(!sandbox.ok("encode assets/ui/a.png").stderr.contains("warning"));
}

#[test]
fn a_dry_run_shows_rules_and_settings() {
    let sandbox = Sandbox::with(&["in/ui/a.png"]);
    sandbox.write("dxtc.toml", "format = 'bc7'\n\n[[rule]]\nglob = 'ui/*.png'\nmips = 1");
    let shown = "(rules: ui/*.png on line 3; settings: format=bc7, mips=1, quality=fast)";
    for start in ["a.dds", "a.png: unchanged"] {
        let ran = sandbox.ok("encode in -o out -q fast -n");
        assert!(ran.stdout.contains(&format!("{start} {shown}\n")), "{}", ran.stdout);
        let line = &sandbox.ok("encode in -o out -q fast -n --json").json()[0];
        assert_eq!(line["settings"], json!({"format": "bc7", "mips": 1, "quality": "fast"}));
        assert_eq!(
            (&line["rules"][0]["line"], &line["rules"][0]["glob"]),
            (&json!(3), &json!(["ui/*.png"]))
        );
        sandbox.ok("encode in -o out -q fast");
    }
}
