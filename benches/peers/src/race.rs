//! Timing. Contenders take turns, so that a slow spell of the machine hits them all.

use std::time::Instant;

use anyhow::{Context, Result};

/// Who runs, and how often.
#[derive(clap::Args)]
pub struct Rules {
    /// Run only the contenders whose names hold one of these words
    #[arg(short, long, value_delimiter = ',', value_name = "WORDS")]
    only: Vec<String>,
    /// Leave out the contenders whose names hold one of these words
    #[arg(short = 'x', long, value_delimiter = ',', value_name = "WORDS")]
    skip: Vec<String>,
    /// The most turns that a contender gets
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    passes: u32,
    /// A contender gets no further pass once it has run for this long
    #[arg(long, default_value_t = 2.0)]
    seconds: f64,
}

impl Rules {
    pub fn admits(&self, name: &str) -> bool {
        let holds = |word: &String| name.to_lowercase().contains(&word.to_lowercase());
        (self.only.is_empty() || self.only.iter().any(holds)) && !self.skip.iter().any(holds)
    }

    /// Each contender's least time in seconds, where `pass(n)` runs and times the `n`th.
    pub fn take_turns(
        &self,
        contenders: usize,
        mut pass: impl FnMut(usize) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        let mut best = vec![f64::INFINITY; contenders];
        let mut spent = vec![0.0; contenders];
        for round in 0..self.passes {
            for n in 0..contenders {
                let until = if round == 0 { TURN } else { self.seconds.min(spent[n] + TURN) };
                while spent[n] < until {
                    let seconds = pass(n)?;
                    best[n] = best[n].min(seconds);
                    spent[n] += seconds;
                }
            }
        }
        Ok(best)
    }

    /// Times the admitted contenders over all inputs.
    pub fn race<I: Sync>(
        &self,
        mut contenders: Vec<Contender<'_, I>>,
        inputs: &[I],
        output_len: impl Fn(&I) -> usize,
    ) -> Result<Vec<Finish>> {
        contenders.retain(|contender| self.admits(&contender.name));
        let mut entrants = Vec::new();
        for contender in contenders {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(contender.threads).build()?;
            // Not zeroes, which would leave the first pass to fault the pages in.
            let outputs: Vec<_> = inputs.iter().map(|input| vec![1; output_len(input)]).collect();
            entrants.push((contender, pool, outputs));
        }
        let best = self.take_turns(entrants.len(), |n| {
            let (contender, pool, outputs) = &mut entrants[n];
            pool.install(|| {
                let woken = Instant::now();
                while contender.threads > 1 && woken.elapsed().as_secs_f64() < WAKING {
                    (contender.run)(&inputs[0], &mut outputs[0])?;
                }
                let start = Instant::now();
                for (input, output) in inputs.iter().zip(outputs) {
                    (contender.run)(input, output).with_context(|| contender.name.clone())?;
                }
                Ok(start.elapsed().as_secs_f64())
            })
        })?;
        let finishes = entrants.into_iter().zip(best);
        Ok(finishes
            .map(|((contender, _, outputs), seconds)| Finish {
                name: contender.name,
                seconds,
                outputs,
            })
            .collect())
    }
}

type Run<'a, I> = dyn FnMut(&I, &mut [u8]) -> Result<()> + Send + 'a;

/// Something that fills a buffer from an input.
pub struct Contender<'a, I> {
    pub name: String,
    pub threads: usize,
    pub run: Box<Run<'a, I>>,
}

impl<'a, I> Contender<'a, I> {
    /// A contender on one thread.
    pub fn new(
        name: impl Into<String>,
        run: impl FnMut(&I, &mut [u8]) -> Result<()> + Send + 'a,
    ) -> Self {
        Self { name: name.into(), threads: 1, run: Box::new(run) }
    }

    /// The same for a function that cannot fail.
    pub fn plain(name: &str, mut run: impl FnMut(&I, &mut [u8]) + Send + 'a) -> Self {
        Self::new(name, move |input, output| {
            run(input, output);
            Ok(())
        })
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

/// A contender's best pass, and what it wrote for each input.
pub struct Finish {
    pub name: String,
    pub seconds: f64,
    pub outputs: Vec<Vec<u8>>,
}

/// How many times as fast `ours` was as `theirs`, if both ran.
pub fn speedup(finishes: &[Finish], ours: &str, theirs: &str) -> Option<f64> {
    let seconds = |name| finishes.iter().find(|finish| finish.name == name).map(|f| f.seconds);
    Some(seconds(theirs)? / seconds(ours)?)
}

/// The seconds for which a quick contender repeats its pass in one turn.
const TURN: f64 = 0.05;
/// The untimed seconds of work before a pass on several threads. In a virtual machine, a thread
/// that has slept may share its waker's core for longer than a whole pass.
const WAKING: f64 = 0.03;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
