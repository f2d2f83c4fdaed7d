//! Makes the outputs that are out of date: the textures as one batch, and then the models.

use std::collections::HashSet;
use std::sync::Mutex;

use super::build::Build;
use super::delivery::Delivery;
use super::job::TextureJob;
use super::models;
use crate::batch::run_jobs;
use crate::codec::{Backend, Codec};
use crate::error::Error;
use crate::sync::lock;

/// An output that has just been written or has failed, and how far the work has come.
pub(super) struct Ended<'a> {
    pub delivery: &'a Delivery<'a>,
    pub error: Option<&'a Error>,
    pub backend: Backend,
    pub done: usize,
    pub texels_done: u64,
    pub texels_total: u64,
}

/// Returns how many outputs were cancelled.
pub(super) fn run(
    codec: &Codec,
    deliveries: &mut [Delivery<'_>],
    Build { batch_options, .. }: &Build,
    on_end: &(dyn Fn(Ended<'_>) + Sync),
) -> usize {
    let total = deliveries.len();
    let (of_models, textures): (Vec<_>, Vec<_>) =
        deliveries.iter_mut().partition(|it| it.target.model().is_some());
    // A model's images are not known before it is read, so its bytes stand in for their texels.
    let weight = |it: &Delivery<'_>| it.target.source_stamp.map_or(0, |stamp| stamp.len);
    let later: u64 = of_models.iter().map(|it| weight(it)).sum();

    let (failed, so_far) = (Mutex::new(HashSet::new()), Mutex::new((0, 0)));
    let mut jobs: Vec<_> = textures.into_iter().map(TextureJob::new).collect();
    _ = run_jobs(codec, jobs.iter_mut().enumerate().collect(), batch_options, &|progress| {
        let (delivery, error, backend) =
            (&*progress.job.delivery, progress.error, progress.backend);
        lock(&failed).extend(error.map(|_| delivery.target.output()));
        let (done, texels_done) = (progress.done, progress.texels_done);
        let mut most = lock(&so_far);
        *most = (most.0 + 1, progress.texels_total);
        drop(most);
        let texels_total = progress.texels_total.saturating_add(later);
        on_end(Ended { delivery, error, backend, done, texels_done, texels_total });
    });

    let texels_total = lock(&so_far).1.saturating_add(later);
    models::build(codec, of_models, &lock(&failed), &|delivery, error, backend| {
        let mut most = lock(&so_far);
        let (done, texels_done) = (most.0 + 1, most.1.saturating_add(weight(delivery)));
        *most = (done, texels_done);
        drop(most);
        on_end(Ended { delivery, error, backend, done, texels_done, texels_total });
    });
    total - lock(&so_far).0
}
