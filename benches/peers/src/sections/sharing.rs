//! The CPU and a GPU together, against the CPU alone.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use dxtc::{Backend, Codec, Format, Options};

use crate::corpus::Image;
use crate::encoders::QUALITIES;
use crate::race::{Rules, cores};
use crate::table::{self, Targets, figure};

/// A pass repeats the images for about this long, so that it shows the mean and not a lucky moment.
const PASS: Duration = Duration::from_secs(2);

pub fn run(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## DXT5 on {} threads, with and without the GPU\n", cores());
    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    let encoded_len = |image: &Image| Format::Dxt5.encoded_len(image.width, image.height);
    let mut outputs: Vec<_> = images.iter().map(|image| vec![1; encoded_len(image)]).collect();
    for (name, quality) in QUALITIES.into_iter().filter(|it| rules.admits(it.0)) {
        let options = Options::new(Format::Dxt5).quality(quality);
        let mut pass = |codec: &Codec| {
            let (start, mut rounds) = (Instant::now(), 0);
            while start.elapsed() < PASS {
                for (image, out) in images.iter().zip(&mut outputs) {
                    codec.encode_into(image.view()?, &options, out)?;
                }
                rounds += 1;
            }
            anyhow::Ok(start.elapsed().as_secs_f64() / f64::from(rounds))
        };
        // The first pass of the shared codec opens the device and compiles, and the others find it
        // warm.
        let codecs = [Codec::cpu(), Codec::with_backend(Backend::Both)?];
        let first = [pass(&codecs[0])?, pass(&codecs[1])?];
        let start = Instant::now();
        while codecs[1].work_report().submissions == 0 {
            ensure!(start.elapsed().as_secs() < 120, "{}", codecs[1].work_report());
            pass(&codecs[1])?;
            std::thread::sleep(PASS);
        }
        let before = codecs[1].work_report();
        let mut seconds = [0.0; 2];
        for turn in 0..8 {
            seconds[turn % 2] += pass(&codecs[turn % 2])? / 4.0;
        }
        let after = codecs[1].work_report();
        let [on_cpu, on_gpu] =
            [after.cpu_blocks - before.cpu_blocks, after.gpu_blocks - before.gpu_blocks];
        let speed = |seconds| figure(crate::corpus::megapixels(images) / seconds);
        let share = format!("{:.1}%", 100.0 * on_gpu as f64 / (on_cpu + on_gpu) as f64);
        rows.push(vec![name.to_owned(), speed(seconds[0]), speed(seconds[1]), share]);
        for (when, [alone, shared]) in
            [("while the device opens", first), ("once it is open", seconds)]
        {
            targets.at_most(
                &format!("Time: {name}, both against the CPU, {when}"),
                Some(shared / alone),
                1.15,
            );
        }
    }
    table::print(&["Encoder", "CPU, Mpx/s", "Both, Mpx/s", "The GPU's share"], rows);
    targets.print();
    Ok(())
}
