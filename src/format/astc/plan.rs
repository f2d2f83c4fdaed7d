//! All that is the same for every block of an encode: the tables, the effort and the metric.

use std::sync::OnceLock;

use super::candidate::LAYOUT_KINDS;
use super::effort::Effort;
use super::menu::Menu;
use super::tables::Tables;
use crate::format::bc7::metric::Metric;
use crate::format::footprint::Footprint;
use crate::format::params::EncodeParams;

/// The error that is added for each alpha of 0 or 255 that decodes to something else.
pub(crate) const MOVED_PENALTY: f32 = 4.0;

pub(crate) struct Plan {
    pub tables: &'static Tables,
    pub effort: Effort,
    pub menus: &'static [Menu; LAYOUT_KINDS],
    /// The kind of the layout in each slot.
    pub slots: Vec<usize>,
    pub is_srgb: bool,
    /// The weights of red, green, blue and alpha, each from 0 to 16.
    pub metric: [f32; 4],
    /// The square roots of those as shares of the greatest, in 16ths from 2 up. All that comes
    /// before the fits scales the texels by these, and then treats the channels alike.
    pub roots: [u32; 4],
    pub by_alpha: bool,
}

impl Plan {
    pub fn new(params: &EncodeParams) -> Self {
        let footprint = params.format.footprint();
        let effort = Effort::new(footprint, params.quality, params.weight_by_alpha);
        let weights = Metric::new(params.channel_weights, false).weights.map(u32::from);
        let most = weights.into_iter().fold(1, u32::max);
        let tables = Tables::of(footprint);
        let menu = |kind| Menu::new(tables, kind, effort.least_weight_bits);
        let slots = (0..).zip(effort.searches).flat_map(|(kind, it)| vec![kind; it.layouts]);
        Self {
            tables,
            effort,
            menus: MENUS[tables.number][params.quality as usize]
                .get_or_init(|| std::array::from_fn(menu)),
            slots: slots.collect(),
            is_srgb: params.is_srgb,
            metric: weights.map(|weight| weight as f32),
            roots: weights.map(|weight| (256 * weight / most).isqrt().max(2)),
            by_alpha: params.weight_by_alpha,
        }
    }

    /// The keys that a block has.
    pub fn keys(&self) -> usize {
        self.slots.len() * self.effort.proposals
    }

    pub fn bias(&self) -> f32 {
        if self.is_srgb { 0.0 } else { LINEAR_BIAS }
    }

    /// What undoes each of `roots`, with at most 12 significant bits.
    pub fn growth(&self) -> [f32; 4] {
        self.roots.map(|root| (4096 / root) as f32 / 256.0)
    }

    /// The mean of the squares of `roots`, as a fraction.
    pub fn mean_weight(&self) -> f32 {
        self.roots.iter().map(|root| root * root).sum::<u32>() as f32 / 1024.0
    }
}

/// A linear decoder rounds dark values down and light ones up, by up to half a level. The fits move
/// an endpoint towards grey by this share of its distance. All of it would be 1/256, but that does
/// worse, as an endpoint itself decodes exactly.
pub(crate) const LINEAR_BIAS: f32 = 5.0 / 2048.0;

/// By footprint and quality.
static MENUS: [[OnceLock<[Menu; LAYOUT_KINDS]>; 3]; Footprint::ASTC.len()] =
    [const { [const { OnceLock::new() }; 3] }; _];
