//! The continuous sizes of a plan, which its assessment chooses.

/// Continuous sizes in p.u., each list holding what is not zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sizes {
    /// Node and reactive power.
    pub reactive: Vec<(usize, f64)>,
    /// Line and limiter size.
    pub limiters: Vec<(usize, f64)>,
    /// Node, power and energy of each trimmed storage site.
    pub storage: Vec<(usize, f64, f64)>,
}

impl Sizes {
    /// The power and energy of the site at a node; zero if there is none.
    pub(crate) fn store_at(&self, node: usize) -> [f64; 2] {
        self.storage.iter().find(|site| site.0 == node).map_or([0.0; 2], |site| [site.1, site.2])
    }

    pub(crate) fn set_store(&mut self, node: usize, [power, energy]: [f64; 2]) {
        self.storage.retain(|site| site.0 != node);
        self.storage.push((node, power, energy));
    }
}

/// What `now` has beyond `before`.
pub(super) fn growth<'a>(
    before: &'a [(usize, f64)],
    now: &'a [(usize, f64)],
) -> impl Iterator<Item = (usize, f64)> + 'a {
    let was = |at: usize| before.iter().find(|size| size.0 == at).map_or(0.0, |size| size.1);
    now.iter().map(move |&(at, size)| (at, size - was(at))).filter(|&(_, added)| added > 0.0)
}

/// Adds to a size, and returns what then stands.
pub(super) fn grow(sizes: &mut Vec<(usize, f64)>, at: usize, added: f64) -> f64 {
    let index = sizes.iter().position(|size| size.0 == at).unwrap_or_else(|| {
        sizes.push((at, 0.0));
        sizes.len() - 1
    });
    sizes[index].1 += added;
    sizes[index].1
}
