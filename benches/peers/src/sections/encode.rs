//! Speed and error of the encoders: DXT5 on the CPU and the GPU, then BC1, BC4 and BC5.

use anyhow::Result;
use dxtc::Format;

use crate::corpus::{Image, megapixels};
use crate::encoders::{
    self, BALANCED, BEST, BEST_WEIGHTED, ETCPAK, Encoder, FAST, ISPC, RGBCX_10, RGBCX_TOP,
    SQUISH_WEIGHTED,
};
use crate::error::Errors;
use crate::race::Rules;
use crate::table::{self, Targets, decibels, figure};

/// How one encoder did.
pub struct Score {
    pub name: String,
    pub format: Format,
    /// Megapixels a second.
    pub speed: f64,
    pub errors: Errors,
}

impl Score {
    /// The sections that use an adapter end their names in ", GPU" or ", software GPU".
    pub fn is_on_gpu(&self) -> bool {
        self.name.ends_with("GPU")
    }
}

pub struct Scores(pub Vec<Score>);

impl Scores {
    pub fn race(
        rules: &Rules,
        format: Format,
        encoders: Vec<Encoder>,
        images: &[Image],
    ) -> Result<Self> {
        let mut scores = Vec::new();
        for finish in rules.race(encoders, images, |i| format.encoded_len(i.width, i.height))? {
            scores.push(Score {
                name: finish.name,
                format,
                speed: megapixels(images) / finish.seconds,
                errors: Errors::measure(format, images, &finish.outputs)?,
            });
        }
        Ok(Self(scores))
    }

    fn get(&self, name: &str) -> Option<&Score> {
        self.0.iter().find(|score| score.name == name)
    }

    pub fn speedup(&self, ours: &str, theirs: &str) -> Option<f64> {
        Some(self.get(ours)?.speed / self.get(theirs)?.speed)
    }

    pub fn psnr(
        &self,
        ours: &str,
        theirs: &str,
        of: impl Fn(&Errors) -> f64,
    ) -> Option<(f64, f64)> {
        Some((of(&self.get(ours)?.errors), of(&self.get(theirs)?.errors)))
    }

    pub fn moved(&self, ours: &str, theirs: &str) -> Option<(u64, u64)> {
        Some((self.get(ours)?.errors.moved, self.get(theirs)?.errors.moved))
    }

    /// The table for a format whose colour and alpha share their bits.
    pub fn print_rgba(&self) {
        let row = |Score { name, speed, errors: e, .. }: &Score| {
            let (rgba, mean) = (decibels(e.rgba()), decibels(e.mean()));
            vec![name.clone(), figure(*speed), rgba, mean, e.moved.to_string()]
        };
        table::print(&["Encoder", "Mpx/s", "RGBA dB", "Mean dB", "Moved"], self.0.iter().map(row));
    }

    pub fn print_dxt5(&self) {
        let header = [
            "Encoder",
            "Mpx/s",
            "Colour dB",
            "Alpha dB",
            "Visible dB",
            "Moved",
            "AMD dB",
            "NVIDIA dB",
        ];
        let row = |Score { name, speed, errors: e, .. }: &Score| {
            let mut row = vec![name.clone(), figure(*speed)];
            row.extend([e.color(3), e.alpha(), e.visible()].map(decibels));
            row.extend([e.moved.to_string(), decibels(e.amd()), decibels(e.nvidia())]);
            row
        };
        table::print(&header, self.0.iter().map(row));
    }
}

pub fn dxt5(rules: &Rules, images: &[Image]) -> Result<Scores> {
    println!("## DXT5 on one thread\n");
    let scores = Scores::race(rules, Format::Dxt5, encoders::dxt5(), images)?;
    scores.print_dxt5();

    let mut targets = Targets::default();
    for (ours, theirs, floor) in
        [(FAST, ETCPAK, 1.6), (BALANCED, RGBCX_10, 33.0), (BEST, RGBCX_TOP, 4.0)]
    {
        let what = format!("Speed: {ours} against {theirs}");
        targets.at_least(&what, scores.speedup(ours, theirs), floor);
    }
    let mut no_worse = |what, ours, theirs, of: fn(&Errors) -> f64| {
        targets
            .no_worse(&format!("{what}: {ours} against {theirs}"), scores.psnr(ours, theirs, of));
    };
    no_worse("Colour", FAST, ISPC, |e| e.color(3));
    no_worse("Alpha", FAST, ISPC, Errors::alpha);
    no_worse("Colour", BALANCED, RGBCX_10, |e| e.color(3));
    no_worse("Alpha", BALANCED, "image-dds normal", Errors::alpha);
    no_worse("Colour", BEST, RGBCX_TOP, |e| e.color(3));
    no_worse("Alpha", BEST, "image-dds high", Errors::alpha);
    no_worse("Colour on AMD", BEST, RGBCX_TOP, Errors::amd);
    no_worse("Colour on NVIDIA", BEST, RGBCX_TOP, Errors::nvidia);
    no_worse("Visible", BEST_WEIGHTED, SQUISH_WEIGHTED, Errors::visible);
    targets.print();
    Ok(scores)
}

pub fn bc1(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## BC1 on one thread, with the images made opaque\n");
    let opaque: Vec<_> = images.iter().map(Image::opaque).collect();
    let scores = Scores::race(rules, Format::Dxt1, encoders::bc1(), &opaque)?;
    print_channels(&scores, 3);
    for score in scores.0.iter().filter(|score| score.errors.moved > 0) {
        println!("{} made {} texels transparent.\n", score.name, score.errors.moved);
    }
    Ok(())
}

pub fn bc4(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## BC4 on one thread, from red\n");
    print_channels(&Scores::race(rules, Format::Bc4, encoders::bc4(), images)?, 1);
    Ok(())
}

pub fn bc5(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## BC5 on one thread, from red and green\n");
    print_channels(&Scores::race(rules, Format::Bc5, encoders::bc5(), images)?, 2);
    Ok(())
}

/// The tables for a format that holds the first `channels` of red, green and blue.
fn print_channels(scores: &Scores, channels: usize) {
    let psnr = |errors: &Errors| errors.color(channels);
    let row = |s: &Score| vec![s.name.clone(), figure(s.speed), decibels(psnr(&s.errors))];
    table::print(&["Encoder", "Mpx/s", "dB"], scores.0.iter().map(row));

    let mut targets = Targets::default();
    for (ours, theirs, floor) in [(FAST, ISPC, 1.0), (BEST, RGBCX_TOP, 4.0)] {
        let pair = format!("{ours} against {theirs}");
        targets.at_least(&format!("Speed: {pair}"), scores.speedup(ours, theirs), floor);
        targets.no_worse(&format!("PSNR: {pair}"), scores.psnr(ours, theirs, psnr));
    }
    targets.print();
}
