//! Which variables are basic.

/// Where a variable stands in the tableau: its row, or its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Basic(usize),
    Nonbasic(usize),
}

/// Variables are numbered columns first, then one for each row's activity. There are always as
/// many nonbasic variables as columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Basis {
    pub basic: Vec<usize>,
    pub nonbasic: Vec<usize>,
    pub place: Vec<Place>,
}

impl Basis {
    /// Makes every column nonbasic.
    pub fn reset(&mut self, columns: usize, rows: usize) {
        self.basic.clear();
        self.nonbasic.clear();
        self.place.clear();
        (0..columns).for_each(|_| self.add_column());
        (0..rows).for_each(|_| self.add_row());
    }

    pub fn width(&self) -> usize {
        self.nonbasic.len()
    }

    pub fn add_column(&mut self) {
        assert!(self.basic.is_empty(), "columns come before rows");
        self.place.push(Place::Nonbasic(self.width()));
        self.nonbasic.push(self.width());
    }

    /// A row's activity starts basic.
    pub fn add_row(&mut self) {
        self.basic.push(self.place.len());
        self.place.push(Place::Basic(self.basic.len() - 1));
    }

    pub fn exchange(&mut self, row: usize, slot: usize) {
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[slot]);
        self.place[self.basic[row]] = Place::Basic(row);
        self.place[self.nonbasic[slot]] = Place::Nonbasic(slot);
    }
}
