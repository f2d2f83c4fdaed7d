//! The weights of the error that the encoder minimises.

#[derive(Clone, Copy)]
pub(crate) struct Metric {
    /// The weights of red, green, blue and alpha, each from 0 to 16.
    pub weights: [u8; 4],
    /// Four times their square roots, rounded. The predictions scale the texels by these.
    pub roots: [u8; 4],
    pub by_alpha: bool,
}

impl Metric {
    /// Alpha takes the mean weight of the colour channels.
    pub fn new([red, green, blue]: [u8; 3], by_alpha: bool) -> Self {
        let weights = [red, green, blue, (red + green + blue).div_ceil(3)];
        let roots = weights.map(|weight| (64 * u32::from(weight)).isqrt().div_ceil(2) as u8);
        Self { weights, roots, by_alpha }
    }

    /// The sum of the weights of the first so many channels.
    pub fn total(&self, channels: usize) -> i32 {
        self.weights[..channels].iter().copied().map(i32::from).sum()
    }

    /// Scales an error for which each channel weighs 1.
    pub fn weigh(&self, error: i32) -> i32 {
        error * self.total(4) / 4
    }
}
