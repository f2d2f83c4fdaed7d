//! `dxtc compare`: the error of an image or a texture against its source.

mod args;
mod pair;
mod trees;

use std::process::ExitCode;

pub use args::Args;

use self::pair::{Measured, decibels};
use super::console;
use super::failure::{Result, refuse};

pub fn run(args: &Args) -> Result<ExitCode> {
    match [&args.a, &args.b].map(|path| (path.is_dir(), path.exists())) {
        [(true, _), (true, _)] => return trees::run(args),
        [(true, _), (_, true)] | [(_, true), (true, _)] => {
            refuse!("{} and {}: give two files, or two folders", args.a.display(), args.b.display())
        }
        [(true, _), _] => drop(args.common.open(&args.b)?),
        _ => {}
    }
    let measured = Measured::of(args, &args.common.codec()?, [&args.a, &args.b])?;
    if args.json {
        console::print(console::json_line(&measured.fields()));
        return Ok(ExitCode::SUCCESS);
    }
    if let Some((exposures, relative)) = measured.light() {
        let [exposures, relative] = [exposures, relative].map(decibels);
        console::print(format_args!(
            "exposures     {exposures}\nrelative      {relative}\n\nClipped to 0 to 1:"
        ));
    }
    let errors = measured.errors;
    let [color, alpha, visible] =
        [errors.color_psnr(), errors.alpha_psnr(), errors.visible_psnr()].map(decibels);
    console::print(format_args!(
        "colour PSNR   {color:<10} largest error {}\n\
         alpha PSNR    {alpha:<10} largest error {}\n\
         visible PSNR  {visible}\n\
         moved         {} of {} texels left an alpha of 0 or 255",
        errors.max_color_error(),
        errors.max_alpha_error(),
        errors.moved(),
        errors.texels(),
    ));
    Ok(ExitCode::SUCCESS)
}
