//! The symbolic step: a fill-reducing order, and the elimination written out as a list of places.

use std::ops::Range;

/// A pivot's updates grow with the square of its links, so with more links they are found each time.
const MOST_LISTED_LINKS: usize = 32;

/// The structure of a square matrix that has `(j, i)` wherever it has `(i, j)`, and of its factors.
///
/// Values live in one array of slots. Slot `i` is the diagonal entry `(i, i)`. Each link, which joins
/// a pivot to an unknown eliminated later, then has two slots: below the diagonal and above it.
/// Unknowns keep the caller's numbers throughout, so a solve permutes nothing.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// The unknowns, in the order of elimination.
    order: Vec<u32>,
    /// Each unknown's place in that order.
    rank: Vec<u32>,
    /// By rank: where its links start.
    starts: Vec<u32>,
    /// By link: the later unknown. One pivot's links are in the order of elimination.
    pub(super) later: Vec<u32>,
    /// For each pivot with few links, and each two of those: the link between their later unknowns.
    pub(super) updates: Vec<u32>,
}

impl Pattern {
    /// The diagonal and both entries of every edge. Edges may repeat.
    pub fn new(size: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut neighbours: Vec<Vec<usize>> = (0..size).map(|unknown| vec![unknown]).collect();
        for (a, b) in edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        let order = minimum_degree_order(&neighbours);
        let mut rank = vec![0; size];
        order.iter().zip(0..).for_each(|(&unknown, place)| rank[unknown as usize] = place);

        // Eliminating a pivot joins its later neighbours; the first of them inherits the rest.
        let mut columns: Vec<Vec<u32>> = vec![Vec::new(); size];
        let (mut starts, mut later) = (vec![0], Vec::new());
        for (place, &pivot) in order.iter().enumerate() {
            let mut column = std::mem::take(&mut columns[place]);
            let ranks = neighbours[pivot as usize].iter().map(|&unknown| rank[unknown]);
            column.extend(ranks.filter(|&other| other as usize > place));
            column.sort_unstable();
            column.dedup();
            if let Some((&parent, rest)) = column.split_first() {
                columns[parent as usize].extend(rest);
            }
            later.extend(column.iter().map(|&other| order[other as usize]));
            starts.push(later.len() as u32);
        }
        let mut pattern = Self { order, rank, starts, later, updates: Vec::new() };
        let mut updates = Vec::new();
        for (_, links) in pattern.pivots().filter(|(_, links)| Self::lists(links)) {
            pattern.find_updates(links, &mut updates);
        }
        pattern.updates = updates;
        pattern
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.order.len()
    }

    /// The number of values, fill included.
    pub fn slots(&self) -> usize {
        self.size() + 2 * self.later.len()
    }

    /// Where an entry's value lives. Panics if the pattern has no such entry.
    pub fn slot(&self, row: usize, column: usize) -> usize {
        if row == column {
            return row;
        }
        let above = self.rank[row] < self.rank[column];
        let link = if above { self.link(row, column) } else { self.link(column, row) };
        self.size() + 2 * link + usize::from(above)
    }

    /// The row and column of every slot, in no particular order.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.pivots().flat_map(move |(pivot, links)| {
            let off_diagonal = links.flat_map(move |link| {
                let (other, slot) = (self.later[link] as usize, self.size() + 2 * link);
                [(other, pivot, slot), (pivot, other, slot + 1)]
            });
            off_diagonal.chain([(pivot, pivot, pivot)])
        })
    }

    /// Each unknown and its links, in the order of elimination.
    #[inline(always)]
    pub(super) fn pivots(&self) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> {
        // Indexed, because a `zip` that runs backwards is not inlined in WebAssembly.
        (0..self.size()).map(
            #[inline(always)]
            |place| {
                (self.order[place] as usize, self.starts[place] as usize..self.starts[place + 1] as usize)
            },
        )
    }

    fn link(&self, pivot: usize, other: usize) -> usize {
        let place = self.rank[pivot] as usize;
        let (start, end) = (self.starts[place] as usize, self.starts[place + 1] as usize);
        let found =
            self.later[start..end].binary_search_by_key(&self.rank[other], |&u| self.rank[u as usize]);
        start + found.expect("the entry is in the pattern")
    }

    /// Whether a pivot with these links has its updates in the list.
    #[inline(always)]
    pub(super) fn lists(links: &Range<usize>) -> bool {
        links.len() <= MOST_LISTED_LINKS
    }

    /// The updates of a pivot that has none in the list.
    #[cold]
    pub(super) fn unlisted<'u>(&self, links: Range<usize>, updates: &'u mut Vec<u32>) -> &'u [u32] {
        updates.clear();
        self.find_updates(links, updates);
        updates
    }

    /// Appends a pivot's updates. An earlier unknown has links to all the later ones, and in the same
    /// order, so the search for each goes on from the last.
    fn find_updates(&self, links: Range<usize>, updates: &mut Vec<u32>) {
        let later = &self.later[links];
        for (index, pair) in later.windows(2).enumerate() {
            let start = updates.len();
            updates.extend_from_within(start - index..);
            updates[start..].iter_mut().for_each(|link| *link += 1);
            updates.push(self.starts[self.rank[pair[0] as usize] as usize]);
            for link in &mut updates[start..] {
                while self.later[*link as usize] != pair[1] {
                    *link += 1;
                }
            }
        }
    }
}

/// The approximate minimum degree order of a graph whose lists are sorted.
fn minimum_degree_order(neighbours: &[Vec<usize>]) -> Vec<u32> {
    let mut starts = vec![0];
    starts.extend(neighbours.iter().scan(0, |end, list| {
        *end += list.len();
        Some(*end)
    }));
    let ordered = amd::order(neighbours.len(), &starts, &neighbours.concat(), &amd::Control::default());
    let (order, ..) = ordered.expect("the lists are sorted and in range");
    order.into_iter().map(|unknown| unknown as u32).collect()
}
