//! Tells a user of Microsoft's texconv what dxtc has in place of each of its flags.
//!
//! This comes before the real parser, which would take `-nologo` as `-n -o logo`.

use std::ffi::OsString;

/// texconv's names for a flag, and our way to the same end. `-f` and `-o` are the same in both.
const FLAGS: &[(&str, &str)] = &[
    ("y", "--overwrite; dxtc replaces its own files without it"),
    ("m mip-levels", "--mips N, or --mips full for texconv's 0"),
    ("w width height", "--size WxH, or --max-size N"),
    ("srgb srgbi srgbo srgb-in srgb-out", "--color-space srgb, or a format such as BC7_UNORM_SRGB"),
    ("r", "a folder as the input, which is walked and mirrored"),
    ("flist file-list", "the files themselves, or their folder, as inputs"),
    ("ft file-type", "--container, or `dxtc decode` for a picture"),
    ("dx10", "--dx10"),
    ("dx9", "no flag: the legacy header is the default"),
    ("pow2 fit-power-of-2", "--pow2 down"),
    ("if image-filter", "--mip-filter box, mitchell or lanczos"),
    ("wrap", "--wrap"),
    ("mirror", "no flag: edges are clamped unless you give --wrap"),
    ("vflip vertical-flip", "--flip"),
    ("swizzle", "--swizzle"),
    ("inverty invert-y", "--invert g"),
    ("pmalpha premultiplied-alpha", "--premultiply"),
    ("alpha", "--alpha premultiplied, which says that the input is"),
    ("sepalpha separate-alpha", "--alpha data"),
    ("keepcoverage", "--keep-coverage"),
    ("at alpha-threshold", "--alpha-cutoff"),
    ("bc block-compress", "--quality fast for q, --quality best for x, and no flag for u"),
    ("reconstructz reconstruct-z", "--normal-map"),
    ("nologo", "no flag; --quiet prints only errors"),
    ("timing", "no flag: the summary has the time"),
    ("singleproc single-proc", "--jobs 1"),
    ("nogpu", "--backend cpu"),
    ("gpu", "--backend gpu, and WGPU_ADAPTER_NAME to choose one"),
    ("px sx prefix suffix l to-lowercase", "-o FILE, to name one output"),
    (
        "hflip horizontal-flip nmap nmapamp tonemap rotatecolor nits x2bias aw fl nowic c dword \
         badtails permissive ignoremips fixbc4x4 xlum tu tf wicq",
        "nothing that does the same",
    ),
];

/// What to say instead of running a command line that has flags of texconv's, if it has any.
pub fn advice(words: &[OsString], command: &clap::Command) -> Option<String> {
    let words: Vec<_> =
        words.iter().skip(1).map(|it| it.to_string_lossy()).take_while(|it| it != "--").collect();
    // A command line for texconv may well have no subcommand.
    let subcommand = command.find_subcommand(&**words.first()?);
    if subcommand.is_some_and(|it| it.get_name() != "encode") {
        return None;
    }
    let own = command.find_subcommand("encode")?;
    let is_own = |word: &str| {
        let long = word.strip_prefix("--").and_then(|it| it.split('=').next());
        long.is_some() && own.get_arguments().any(|it| it.get_long() == long)
    };
    let lines = words.iter().enumerate().filter_map(|(place, word)| {
        let name = word.strip_prefix('-').filter(|_| !is_own(word))?.trim_start_matches('-');
        let name = name.split([':', '=']).next()?.to_ascii_lowercase();
        // `-h` is help, unless a height follows it.
        let has_number = words.get(place + 1).is_some_and(|it| it.parse::<u32>().is_ok());
        let name = if name == "h" && has_number { "height" } else { &name };
        let (_, ours) = FLAGS.iter().find(|flag| flag.0.split(' ').any(|it| it == name))?;
        Some(format!("\n  {word}: {ours}"))
    });
    let lines: String = lines.collect();
    (!lines.is_empty())
        .then(|| format!("these are texconv's flags. In their place, `dxtc encode` has:{lines}"))
}
