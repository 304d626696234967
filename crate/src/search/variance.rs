//! How spread out a population is.

/// The variance of a population, summed over its coordinates and averaged over its generations.
#[derive(Default)]
pub(super) struct Variance {
    sum: f64,
    generations: u32,
}

impl Variance {
    pub fn observe<'a, T: Copy + Into<f64> + 'a>(&mut self, members: impl Iterator<Item = &'a [T]> + Clone) {
        let count = members.clone().count() as f64;
        for axis in 0..members.clone().next().map_or(0, <[T]>::len) {
            let values = members.clone().map(|member| member[axis].into());
            let mean = values.clone().sum::<f64>() / count;
            self.sum += values.map(|value| (value - mean).powi(2)).sum::<f64>() / count;
        }
        self.generations += 1;
    }

    pub fn mean(&self) -> f64 {
        self.sum / f64::from(self.generations.max(1))
    }
}
