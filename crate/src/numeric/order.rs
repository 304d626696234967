//! Stable sorting by a number.
//!
//! The library's sort is compiled afresh for each comparison that it is given. These share one copy,
//! which keeps the page's download small.

pub trait SortByNumber<T> {
    fn sort_rising(&mut self, key: impl FnMut(&T) -> f64);
    fn sort_falling(&mut self, key: impl FnMut(&T) -> f64);
}

impl<T> SortByNumber<T> for [T] {
    fn sort_rising(&mut self, key: impl FnMut(&T) -> f64) {
        let keys: Vec<f64> = self.iter().map(key).collect();
        sort(&keys, &mut |a, b| self.swap(a, b));
    }

    fn sort_falling(&mut self, mut key: impl FnMut(&T) -> f64) {
        self.sort_rising(|item| -key(item));
    }
}

/// Makes the swaps that put items in the order of their keys.
#[inline(never)]
fn sort(keys: &[f64], swap: &mut dyn FnMut(usize, usize)) {
    let mut source: Vec<usize> = (0..keys.len()).collect();
    source.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    // Each cycle of the permutation is walked once, and marked as in place on the way.
    for start in 0..keys.len() {
        let mut place = start;
        loop {
            let next = std::mem::replace(&mut source[place], place);
            if next == start {
                break;
            }
            swap(place, next);
            place = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn it_agrees_with_the_stable_sort_of_the_library() {
        let mut random = crate::numeric::random::stream(1, 0);
        for length in 0..60 {
            let mut ours: Vec<(i32, usize)> =
                (0..length).map(|index| (random.random_range(-5..5), index)).collect();
            let mut theirs = ours.clone();
            ours.sort_falling(|item| item.0.into());
            theirs.sort_by_key(|item| -item.0);
            assert_eq!(ours, theirs);
            ours.sort_rising(|item| item.1 as f64);
            assert!(ours.is_sorted_by_key(|item| item.1));
        }
    }
}
