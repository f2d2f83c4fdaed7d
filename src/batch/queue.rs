//! Schedules a batch: orders its jobs, groups the small ones, and admits them as memory allows.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::job::BatchJob;
use super::options::BatchOptions;
use super::task::CancelToken;
use crate::format::{Options, TexelType};
use crate::sync::parallel_map;

/// A texture up to this size is too little work for a call of its own.
const SMALL: u64 = 256 * 256;
/// The most texels in a group. On the CPU, a larger group would no longer fit in the cache.
const GROUP_TEXELS: u64 = 1 << 18;
/// The most jobs in a group, which keeps progress and cancelling prompt.
const GROUP_JOBS: usize = 128;
/// A group for a GPU is picked from this many of the next jobs.
const LOOK_AHEAD: usize = 4 * GROUP_JOBS;

pub(super) struct Entry<'a, J> {
    pub job: &'a mut J,
    pub index: usize,
    pub texels: u64,
    /// The bytes that loading and compressing it hold.
    memory: u64,
}

impl<J: BatchJob> Entry<'_, J> {
    fn likely_options(&self) -> Option<Options> {
        let options = self.job.options();
        let format = options.likely_unit(TexelType::Rgba8).format()?;
        Some(Options { format, fit: options.strongest_fit() })
    }
}

/// Jobs with equal options, and the memory set aside for them.
pub(super) struct Group<'a, J> {
    pub entries: Vec<Entry<'a, J>>,
    pub bytes: u64,
    /// How many of them are loaded or stored at once.
    pub threads: usize,
}

pub(super) struct JobQueue<'a, J> {
    waiting: VecDeque<Entry<'a, J>>,
    running: usize,
    most_running: usize,
    free_bytes: u64,
}

impl<'a, J: BatchJob> JobQueue<'a, J> {
    pub fn new(
        jobs: Vec<(usize, &'a mut J)>,
        options: &BatchOptions,
        cancel: &CancelToken,
    ) -> Self {
        let measure = |(index, job): (usize, &'a mut J)| {
            let (texels, memory) =
                if cancel.is_cancelled() { (0, 0) } else { job.texels_and_memory() };
            Entry { job, index, texels, memory }
        };
        let mut waiting = parallel_map(jobs, measure);
        // Largest first, so that no core is left alone with a long job at the end.
        waiting.sort_by_key(|entry| Reverse(entry.texels));
        let large = waiting.partition_point(|entry| entry.texels > SMALL);
        // Only jobs with equal options can share a group, so the small ones are sorted by options.
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        waiting[large..].sort_by_cached_key(|entry| hasher.hash_one(entry.job.options()));
        let most_running = match options.jobs {
            0 => rayon::current_num_threads(),
            jobs => jobs,
        };
        Self {
            waiting: waiting.into(),
            running: 0,
            most_running,
            free_bytes: options.memory_budget,
        }
    }

    pub fn texels(&self) -> u64 {
        self.waiting.iter().map(|entry| entry.texels).fold(0, u64::saturating_add)
    }

    /// The likely options of each job's blocks, and about how many texels it has with its mips.
    pub fn work(&self) -> impl Iterator<Item = (Options, u64)> {
        self.waiting.iter().filter_map(|entry| {
            Some((entry.likely_options()?, entry.texels.saturating_add(entry.texels / 3)))
        })
    }

    /// Takes the next group if there is room for it. If nothing is running, there always is.
    /// `filling` gives the texels that a call needs to keep a GPU busy, if one would take part.
    pub fn admit(&mut self, filling: impl Fn(&Options) -> Option<u64>) -> Option<Group<'a, J>> {
        let first = self.waiting.front()?;
        let store_bytes = first.job.store_memory(first.texels);
        let room = self.free_bytes.saturating_sub(store_bytes);
        if self.running >= self.most_running || (self.running > 0 && first.memory > room) {
            return None;
        }
        // Only a GPU gains from a group so large that the other threads may have to share it.
        let filling = first.likely_options().and_then(|options| filling(&options));
        let (most_texels, reach) = match filling {
            Some(texels) => (2 * texels, LOOK_AHEAD),
            None if first.texels > SMALL => (0, 1),
            None => (GROUP_TEXELS, self.waiting.len().div_ceil(self.most_running).min(GROUP_JOBS)),
        };
        let most_threads = if filling.is_some() { self.most_running } else { 1 };
        let (mut places, mut texels, mut memory) = (vec![0], first.texels, first.memory);
        for (place, next) in self.waiting.iter().enumerate().take(reach).skip(1) {
            if next.job.options() != first.job.options() {
                continue;
            }
            // The first job's need for storing stands for each that is stored beside it.
            let own = if places.len() < most_threads { store_bytes } else { 0 };
            let with_next = memory.saturating_add(next.memory).saturating_add(own);
            let is_full = texels.saturating_add(next.texels) > most_texels;
            if is_full || with_next > room || places.len() == GROUP_JOBS {
                break;
            }
            (texels, memory) = (texels + next.texels, with_next);
            places.push(place);
        }
        let bytes = memory.saturating_add(store_bytes).min(self.free_bytes);
        self.free_bytes -= bytes;
        self.running += 1;
        let places = places.iter().enumerate().map(|(taken, place)| place - taken);
        let entries: Vec<_> = places.filter_map(|place| self.waiting.remove(place)).collect();
        Some(Group { threads: most_threads.min(entries.len()), entries, bytes })
    }

    pub fn release(&mut self, bytes: u64) {
        self.free_bytes += bytes;
        self.running -= 1;
    }
}
