//! Each shader matches its CPU twin, and imports what it uses.

use std::collections::{BTreeMap, BTreeSet};

use crate::{assert_acyclic, code, first_word, is_in_word, sources};

/// The shaders that have no twin: the CPU needs no bindings, reads its tables directly, and has
/// loops in place of planes.
fn has_no_twin(shader: &str) -> bool {
    shader.starts_with("io/")
        || matches!(shader, "astc/bytes" | "astc/decode/bits")
        || matches!(
            shader,
            "lines/line" | "uastc/modes" | "uastc/encode/store" | "uastc/hints/steps"
        )
        || matches!(shader, "rdo/astc/scratch" | "rdo/astc/store")
        || matches!(shader, "astc/encode/lookup" | "astc/encode/scratch" | "astc/encode/team")
        || matches!(
            shader,
            "plane"
                | "tables"
                | "bc7/modes"
                | "bc7/partitions"
                | "rdo/encoded"
                | "rdo/scratch"
                | "rdo/store"
        )
}

/// The names of the top-level functions that come before the line `marker`.
fn functions<'a>(text: &'a str, marker: &str) -> Vec<&'a str> {
    let lines = text.lines().take_while(|line| *line != marker && *line != "mod tests {");
    let top_level = lines.filter(|line| !line.starts_with([' ', '/']));
    top_level.filter_map(|line| Some(first_word(line.split_once("fn ")?.1))).collect()
}

#[test]
fn twins_define_the_same_functions_in_the_same_order() {
    let twins = sources("src/cpu");
    for (name, shader) in sources("shaders").iter().filter(|(name, _)| !has_no_twin(name)) {
        let twin = twins.get(name).unwrap_or_else(|| panic!("src/cpu/{name}.rs is missing"));
        let shared = functions(shader, "// Shader only.");
        assert!(!shared.is_empty(), "{name} shares no function with its twin");
        assert_eq!(shared, functions(twin, "// CPU only."), "{name}");
    }
}

/// The functions, types, constants and variables that a shader file declares at its top level.
fn declarations(code: &str) -> BTreeSet<&str> {
    let names = code.lines().filter_map(|line| match line.split_once(' ')? {
        ("fn" | "struct" | "alias" | "const" | "#const", rest) => Some(first_word(rest)),
        // A variable's name comes just before its type.
        ("@group(0)" | "var<private>" | "var<workgroup>", rest) => {
            rest.split_once(':')?.0.rsplit(' ').next()
        }
        _ => None,
    });
    names.collect()
}

/// The words of a shader file that may name something in another: all but directives, fields, and
/// the names that it declares anywhere itself.
fn free_words(code: &str) -> BTreeSet<&str> {
    let (mut used, mut own) = (BTreeSet::new(), declarations(code));
    for line in code.lines().filter(|line| !line.starts_with('#')) {
        for (at, _) in line.match_indices(is_in_word) {
            let (before, word) = (&line[..at], first_word(&line[at..]));
            if before.ends_with(is_in_word) || before.ends_with('.') {
                continue;
            }
            let after = &line[at + word.len()..];
            if after.starts_with('(') {
                used.insert((word, true));
            } else if before.ends_with("let ") || before.ends_with("var ") || after.starts_with(':')
            {
                own.insert(word);
            } else {
                used.insert((word, false));
            }
        }
    }
    let top_level = declarations(code);
    let is_own =
        |word, is_call| if is_call { top_level.contains(word) } else { own.contains(word) };
    used.into_iter().filter(|&(word, is_call)| !is_own(word, is_call)).map(|it| it.0).collect()
}

#[test]
fn each_shader_imports_exactly_the_files_that_it_uses() {
    let shaders: BTreeMap<_, _> =
        sources("shaders").into_iter().map(|(name, text)| (name, code(&text))).collect();
    let mut edges = Vec::new();
    for (name, code) in &shaders {
        let imports = code.lines().filter_map(|line| line.strip_prefix("#import "));
        let imports: Vec<_> = imports
            .flat_map(|import| match import {
                "{SOURCE}" if name.split('/').any(|folder| folder == "astc") => {
                    vec!["io/strip_by_texel", "io/image_by_texel"]
                }
                "{SOURCE}" if name == "rdo/repeats" => {
                    vec!["io/strip", "io/image", "io/strip_by_texel", "io/image_by_texel"]
                }
                "{SOURCE}" => vec!["io/strip", "io/image"],
                "{RULES}" => vec!["bc7/rules", "uastc/rules"],
                "{NUDGE}" => vec!["bc7/nudge", "uastc/encode/nudge"],
                "{TEXELS}" => vec!["io/buffer", "io/texture"],
                "{PART}" => vec!["rdo/alpha4", "rdo/bc7", "rdo/color", "rdo/ramp", "rdo/uastc"],
                file => vec![file],
            })
            .collect();
        let words = free_words(code);
        let mut provided = BTreeSet::new();
        for &import in &imports {
            let declared = declarations(&shaders[import]);
            assert!(!declared.is_disjoint(&words), "{name} does not use {import}");
            provided.extend(declared);
            edges.push((name.clone(), import.to_owned()));
        }
        for (other, code) in &shaders {
            let mut missing = declarations(code);
            missing.retain(|word| words.contains(word) && !provided.contains(word));
            assert!(missing.is_empty(), "{name} uses {missing:?} without importing {other}");
        }
    }
    assert_acyclic(edges);
}
