//! A list of indices without repeats, such as the rows or columns that wait to be looked at again.

pub struct Distinct {
    list: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Distinct {
    pub fn empty(size: usize) -> Self {
        Self { list: Vec::new(), is_listed: vec![false; size] }
    }

    pub fn full(size: usize) -> Self {
        Self { list: (0..size as u32).collect(), is_listed: vec![true; size] }
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.list.push(index as u32);
        }
    }

    /// Empties the list, and returns it in the order of insertion.
    pub fn take(&mut self) -> Vec<u32> {
        self.list.iter().for_each(|&index| self.is_listed[index as usize] = false);
        std::mem::take(&mut self.list)
    }
}
