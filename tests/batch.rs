//! Batches, and the calls that don't block.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Mutex, mpsc};

use dxtc::image::RgbaImage;
use dxtc::*;

fn noise(width: u32, height: u32) -> RgbaImage {
    let mut image = RgbaImage::new(width, height);
    fastrand::Rng::with_seed(width.into()).fill(&mut image);
    image
}

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// The texels that are loaded and not yet stored, and the most that there have been.
#[derive(Default)]
struct Gauge {
    now: AtomicU64,
    peak: AtomicU64,
}

/// A square of noise. One with a side of 0 fails to load.
struct Square {
    side: u32,
    store_memory: u64,
    options: TextureOptions,
    gauge: Arc<Gauge>,
    result: Option<Texture>,
}

fn squares(sides: impl IntoIterator<Item = u32>) -> Vec<Square> {
    let (gauge, options) = (Arc::default(), Options::default().quality(Quality::Fast));
    let square = |side| Square {
        side,
        store_memory: 0,
        options: options.into(),
        gauge: Arc::clone(&gauge),
        result: None,
    };
    sides.into_iter().map(square).collect()
}

impl BatchJob for Square {
    type Error = Error;

    fn texels(&self) -> u64 {
        u64::from(self.side).pow(2)
    }

    fn store_memory(&self, _: u64) -> u64 {
        self.store_memory
    }

    fn options(&self) -> &TextureOptions {
        &self.options
    }

    fn load(&mut self) -> Result<Texture> {
        let before = self.gauge.now.fetch_add(self.texels(), SeqCst);
        self.gauge.peak.fetch_max(before + self.texels(), SeqCst);
        noise(self.side, self.side).try_into()
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        self.gauge.now.fetch_sub(self.texels(), SeqCst);
        self.result = Some(texture);
        Ok(())
    }
}

#[test]
fn each_job_gets_the_bytes_of_its_own_options_and_fails_alone() {
    let mut jobs = squares((0..40).chain([300]));
    jobs.iter_mut().step_by(3).for_each(|job| job.options = Format::Bc4.into());
    jobs.iter_mut().step_by(4).for_each(|job| job.options = Format::Bc7.into());
    jobs[7].options = TextureOptions::default().mips(Mips::Count(0));
    let seen = Mutex::new(Vec::new());
    let report = Codec::cpu().encode_batch(&mut jobs, &BatchOptions::new(), |progress| {
        assert_eq!(progress.error.is_some(), [0, 7].contains(&progress.index));
        assert_eq!(progress.total, 41);
        seen.lock().unwrap().push(progress.done);
    });
    assert_eq!((report.encoded, report.cancelled), (39, 0));
    assert!(matches!(report.failed[..], [(0, Error::ZeroSize { .. }), (7, _)]));
    let mut seen = seen.into_inner().unwrap();
    seen.sort_unstable();
    assert_eq!(seen, Vec::from_iter(1..=41));
    for job in &mut jobs {
        let alone = job.load().and_then(|it| Codec::cpu().encode_texture(&it, &job.options));
        assert_eq!(job.result, alone.ok());
    }
}

#[test]
fn jobs_stay_within_the_budget_and_one_above_it_runs_alone() {
    let peak = |sides: &[u32], options: BatchOptions| {
        let mut jobs = squares(sides.repeat(12));
        let report = pool(6).install(|| Codec::cpu().encode_batch(&mut jobs, &options, |_| {}));
        assert_eq!(report.encoded, jobs.len());
        jobs[0].gauge.peak.load(SeqCst)
    };
    let budget = |texels: u64| BatchOptions::new().memory_budget(10 * texels);
    assert!(peak(&[300, 100, 20], budget(200_000)) <= 200_000);
    assert_eq!(peak(&[300, 20], budget(1000)), 300 * 300);
    assert_eq!(peak(&[300], BatchOptions::new().jobs(1)), 300 * 300);
}

#[test]
fn the_memory_for_storing_counts_against_the_budget() {
    let mut jobs = squares([300; 12]);
    jobs.iter_mut().for_each(|job| job.store_memory = 60 << 20);
    let options = BatchOptions::new().memory_budget(100 << 20);
    let report = pool(6).install(|| Codec::cpu().encode_batch(&mut jobs, &options, |_| {}));
    assert_eq!((report.encoded, jobs[0].gauge.peak.load(SeqCst)), (12, 300 * 300));

    let job = FileJob::new("a.png", "a.ktx2", Format::Dxt5);
    assert_eq!(job.store_memory(4096 * 4096), 0);
    let job = job.write_options(WriteOptions::new(Container::Ktx2).zstd_level(19));
    assert!((80 << 20..160 << 20).contains(&job.store_memory(4096 * 4096)));
}

#[test]
fn the_largest_go_first_and_cancelling_leaves_the_rest() {
    let (mut jobs, stop) = (squares([8, 300, 400, 280]), CancelToken::new());
    let options = BatchOptions::new().jobs(1).cancel_token(&stop);
    let report = Codec::cpu().encode_batch(&mut jobs, &options, |progress| {
        if progress.done == 2 {
            assert_eq!(progress.texels_done, 400 * 400 + 300 * 300);
            stop.cancel();
        }
    });
    assert_eq!((report.encoded, report.failed.len(), report.cancelled), (2, 0, 2));
    assert!(jobs.iter().map(|job| job.result.is_some()).eq([false, true, true, false]));
}

#[test]
fn file_jobs_make_folders_and_spare_their_source() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    noise(8, 8).save(path("a.png")).unwrap();
    let source = std::fs::read(path("a.png")).unwrap();
    let job = |output| FileJob::new(path("a.png"), path(output), Format::Dxt1);
    let limited = job("b.dds").limits(Limits::new().max_texels(63));
    let mut jobs = [job("new/a.ktx2"), job("./a.png"), limited];
    let report = Codec::cpu().encode_batch(&mut jobs, &BatchOptions::new(), |_| {});
    assert!(report.failed.iter().map(|failure| failure.0).eq([1, 2]));
    let info = Texture::probe(path("new/a.ktx2")).unwrap().unwrap();
    assert_eq!((info.container, info.format), (Some(Container::Ktx2), Some(Format::Dxt1)));
    assert_eq!(std::fs::read(path("a.png")).unwrap(), source);
}

#[test]
fn tasks_give_the_blocking_calls_results_by_waiting_or_awaiting() {
    // Tall enough for two bands.
    let (codec, image) = (Codec::cpu(), Arc::new(noise(2050, 2055)));
    let options = Options::new(Format::Dxt3).quality(Quality::Fast);
    let blocks = codec.spawn_encode(Arc::clone(&image), &options).wait().unwrap();
    assert!(blocks == codec.encode((&*image).try_into().unwrap(), &options).unwrap());
    let rgba = codec.decode(Format::Dxt3, &blocks, 2050, 2055).unwrap();
    assert!(
        pollster::block_on(codec.spawn_decode(Format::Dxt3, blocks, 2050, 2055)).unwrap() == rgba
    );

    let source = Texture::try_from(noise(9, 9)).unwrap();
    let expected = codec.encode_texture(&source, &options.into()).unwrap();
    let task = codec.spawn_encode_texture(source, &options.into());
    assert_eq!(pollster::block_on(task).unwrap(), expected);
    let empty = codec.spawn_encode(RgbaImage::new(0, 4), &options).wait();
    assert!(matches!(empty, Err(Error::ZeroSize { .. })));
}

#[test]
fn a_task_returns_before_its_work_and_can_be_cancelled() {
    // The pool's only thread is the caller, so nothing can run until it waits.
    pool(1).install(|| {
        let image = Codec::cpu().spawn_encode(noise(8, 8), &Options::default());
        let batch = Codec::cpu().spawn_batch(squares([8, 8]), &BatchOptions::new(), |_| {});
        assert!(!image.is_finished() && !batch.is_finished());
        image.cancel();
        batch.cancel();
        assert!(matches!(image.wait(), Err(Error::Cancelled)));
        assert_eq!(batch.wait().unwrap().cancelled, 2);
    });
}

#[test]
fn a_dropped_task_runs_on() {
    let (sender, ended) = mpsc::channel();
    let progress = move |progress: Progress<'_, Square>| sender.send(progress.index).unwrap();
    drop(Codec::cpu().spawn_batch(squares([4, 8]), &BatchOptions::new(), progress));
    assert_eq!(ended.iter().count(), 2);
}

#[test]
#[should_panic = "from the callback"]
fn a_panic_in_a_task_reaches_whoever_waits() {
    let progress = |_: Progress<'_, Square>| panic!("from the callback");
    let _ = Codec::cpu().spawn_batch(squares([4]), &BatchOptions::new(), progress).wait();
}

#[test]
fn a_file_job_finds_a_container_for_astc_and_refuses_dds_before_it_reads() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    RgbaImage::new(12, 12).save(path("a.png")).unwrap();
    let mut jobs = [("a.png", "a.tex"), ("a.png", "a.astc"), ("missing.png", "a.dds")]
        .map(|(input, output)| FileJob::new(path(input), path(output), Format::Astc6x6));
    let report = Codec::cpu().encode_batch(&mut jobs, &BatchOptions::new(), |_| {});
    assert!(report.failed[0].1.to_string().contains("a.dds: astc6x6 in DDS"));
    for (name, kind, levels) in [("a.tex", "KTX2", 4), ("a.astc", "ASTC", 1)] {
        let info = Texture::probe(path(name)).unwrap().unwrap();
        assert_eq!((info.kind, info.shape.levels), (kind, levels));
    }
}
