//! How members get their degree bounds.

use rand::RngExt;
use rand_distr::{Distribution, weighted::WeightedIndex};

use crate::random::Random;

#[derive(Clone, Debug)]
pub(crate) enum DegreeLaw {
    /// Uniform, both ends included.
    Range(u32, u32),
    Classes(Vec<u32>, WeightedIndex<f64>),
}

impl DegreeLaw {
    /// From degrees and their weights; `None` unless the weights have a positive, finite sum.
    pub(crate) fn classes(classes: impl Iterator<Item = (u32, f64)>) -> Option<Self> {
        let (degrees, weights): (Vec<u32>, Vec<f64>) = classes.unzip();
        Some(Self::Classes(degrees, WeightedIndex::new(weights).ok()?))
    }

    #[inline]
    pub(crate) fn draw(&self, random: &mut Random) -> u32 {
        match self {
            Self::Range(least, most) => random.random_range(*least..=*most),
            Self::Classes(degrees, weights) => degrees[weights.sample(random)],
        }
    }
}
