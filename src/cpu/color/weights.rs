//! A block as the colour search sees it: its texels, and how much each counts.

use fearless_simd::prelude::*;

use crate::cpu::exact::{Float, Int, Short, divide, float, int, peak, rgb};
use crate::cpu::texels::{Plane, Texels, bounds};
use crate::moves::color::SMOOTH_RANGE;
use crate::recipe::Recipe;

pub(in crate::cpu) struct Block<S: Simd> {
    pub colors: [[Float<S>; 3]; 16],
    /// What each texel's squared error truly counts: 0 for padding and transparent texels,
    /// otherwise alpha squared or 1.
    pub importance: [Int<S>; 16],
    /// The importance, shared out so that it sums to 256. Colour times weight then sums within
    /// 16 bits, so `red | green << 16` and `blue | weight << 16` are each added in one step.
    pub weighted: [[Int<S>; 2]; 16],
    pub total: [Int<S>; 2],
    /// The weighted mean in 16ths.
    pub mean: [Float<S>; 3],
    /// 1 for the channel whose weighted texels vary most, 0 for the others.
    pub widest: [Float<S>; 3],
    /// Whether they vary little in every channel.
    pub smooth: S::mask32s,
    /// Code 3 for each texel that DXT1 makes transparent.
    pub clear: Int<S>,
    pub channel_weights: [f32; 3],
    pub recipe: Recipe,
}

/// The 32-bit lanes for the first or the `second` half of the blocks.
#[inline(always)]
pub(super) fn part<S: Simd>(value: Short<S>, second: bool) -> Int<S> {
    let (low, high) = value.cast_unsigned().widen();
    if second { high.bitcast() } else { low.bitcast() }
}

/// Red, green, blue and weight, from their packed sums.
#[inline(always)]
pub(super) fn unpack<S: Simd>([rg, bw]: [Int<S>; 2]) -> [Float<S>; 4] {
    let green: Int<S> = (rg.cast_unsigned() >> 16).cast_signed();
    [(rg & 0xffff).to_float(), green.to_float(), (bw & 0xffff).to_float(), (bw >> 16).to_float()]
}

impl<S: Simd> Block<S> {
    #[inline(always)]
    pub fn new(simd: S, recipe: &Recipe) -> Self {
        let (zero, none) = (int(simd, 0), float(simd, 0.0));
        Self {
            colors: [[none; 3]; 16],
            importance: [zero; 16],
            weighted: [[zero; 2]; 16],
            total: [zero; 2],
            mean: [none; 3],
            widest: [none; 3],
            smooth: S::mask32s::splat(simd, false),
            clear: zero,
            channel_weights: recipe.channel_weights.map(f32::from),
            recipe: *recipe,
        }
    }

    /// Takes in the first or the `second` half of the lanes.
    #[inline(always)]
    pub(super) fn fill(&mut self, texels: &Texels<S>, real: Int<S>, second: bool) {
        let simd = real.token();
        let zero = int(simd, 0);
        self.find_importance(&texels[3], real, second);
        let mut differ = zero;
        for &value in &self.importance {
            differ |= value ^ self.importance[0];
        }
        let shares = if differ.simd_eq(0).all_true() {
            None
        } else {
            Some(share_out::<S>(&self.importance))
        };
        let (mut low, mut high, mut total) = ([int(simd, 255); 3], [zero; 3], [zero; 2]);
        for i in 0..16 {
            let weight = if let Some(shares) = &shares { shares[i] } else { int(simd, 16) };
            let color = rgb!(c => part::<S>(texels[c][i], second));
            let weighted = [(color[0] | color[1] << 16) * weight, (color[2] | 1 << 16) * weight];
            (self.colors[i], self.weighted[i]) = (rgb!(c => color[c].to_float()), weighted);
            total = [total[0] + weighted[0], total[1] + weighted[1]];
            let counts = weight.simd_gt(0);
            low = rgb!(c => counts.select(low[c].min(color[c]), low[c]));
            high = rgb!(c => counts.select(high[c].max(color[c]), high[c]));
        }
        let sums = unpack::<S>(total);
        (self.total, self.mean) = (total, rgb!(c => (sums[c] * 0.0625).floor()));
        self.smooth = peak(rgb!(c => high[c] - low[c])).simd_lt(i32::from(SMOOTH_RANGE));
        let range = rgb!(c => (high[c] - low[c]) * i32::from(self.recipe.channel_weights[c]));
        let green = range[1].simd_ge(range[0].max(range[2]));
        let red = range[0].simd_ge(range[2]);
        let is_widest = [red & !green, green, !red & !green];
        self.widest = rgb!(c => is_widest[c].select(float(simd, 1.0), float(simd, 0.0)));
    }

    #[inline(always)]
    fn find_importance(&mut self, alpha: &Plane<S>, real: Int<S>, second: bool) {
        let zero = int(real.token(), 0);
        for (i, importance) in (0_u32..).zip(&mut self.importance) {
            *importance = real >> i & 1;
        }
        if self.recipe.alpha_cutoff > 0 {
            self.clear = zero;
            for (i, importance) in self.importance.iter_mut().enumerate() {
                let clear =
                    part::<S>(alpha[i], second).simd_lt(i32::from(self.recipe.alpha_cutoff));
                *importance = clear.select(zero, *importance);
                self.clear = clear.select(self.clear | 3 << (2 * i), self.clear);
            }
        }
        if self.recipe.weight_by_alpha {
            // Where nothing is visible all count alike, since filtering and mips still read them.
            let visible = part::<S>(bounds::<S>(alpha).1, second).simd_gt(0);
            for (importance, &alpha) in self.importance.iter_mut().zip(alpha) {
                *importance =
                    visible.select(part::<S>(alpha * alpha, second) & -*importance, *importance);
            }
        }
    }
}

/// Weights in proportion to `importance`. Rounding the running total makes them sum to 256.
#[inline(always)]
fn share_out<S: Simd>(importance: &[Int<S>; 16]) -> [Int<S>; 16] {
    let simd = importance[0].token();
    let mut weights = [int(simd, 0); 16];
    let mut running = [float(simd, 0.0); 16];
    let mut sum = running[0];
    for (running, &value) in running.iter_mut().zip(importance) {
        // A 16th keeps 256 times the sum below 2²⁴.
        sum += ((value + 15) >> 4).to_float::<Float<S>>();
        *running = sum;
    }
    let mut given = int(simd, 0);
    for (weight, &running) in weights.iter_mut().zip(&running) {
        let due: Int<S> = divide::<S>(running * 256.0, sum.max(1.0)).to_int();
        (*weight, given) = (due - given, due);
    }
    weights
}
