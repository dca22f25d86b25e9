//! A dense vector that knows where it may be nonzero.
//!
//! The marks are a bit set, so the nonzeros come in order at a cost of one word for 64 entries.
//! That lets a triangular solve skip to the next nonzero without a search of its graph.

#[derive(Clone)]
pub struct Scattered {
    values: Vec<f64>,
    marks: Vec<u64>,
}

impl Scattered {
    pub fn new(size: usize) -> Self {
        Self { values: vec![0.0; size], marks: vec![0; size.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: f64) {
        self.values[index] = value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    /// Like [`Scattered::set`], but a zero loses its mark.
    #[inline(always)]
    pub fn put(&mut self, index: usize, value: f64) {
        let word = &mut self.marks[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(value != 0.0) << (index % 64);
        self.values[index] = value;
    }

    /// Leaves a zero, without a mark.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> f64 {
        self.marks[index / 64] &= !(1 << (index % 64));
        std::mem::take(&mut self.values[index])
    }

    /// The first marked index at or after `from`.
    #[inline(always)]
    pub fn next_from(&self, from: usize) -> Option<usize> {
        let (mut word, mut bits) = (from / 64, self.marks.get(from / 64)? & (u64::MAX << (from % 64)));
        while bits == 0 {
            word += 1;
            bits = *self.marks.get(word)?;
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }

    /// The last marked index before `end`.
    #[inline(always)]
    pub fn last_before(&self, end: usize) -> Option<usize> {
        let last = end.checked_sub(1)?;
        let (mut word, mut bits) = (last / 64, self.marks[last / 64] & (u64::MAX >> (63 - last % 64)));
        while bits == 0 {
            word = word.checked_sub(1)?;
            bits = self.marks[word];
        }
        Some(64 * word + 63 - bits.leading_zeros() as usize)
    }

    /// The nonzeros as (index, value), in order.
    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let indices =
            self.marks.iter().enumerate().flat_map(|(word, &bits)| ones(bits).map(move |bit| 64 * word + bit));
        indices.map(|index| (index, self.values[index])).filter(|entry| entry.1 != 0.0)
    }

    /// list ← the entries above `negligible`.
    pub fn list(&self, negligible: f64, list: &mut Vec<(u32, f64)>) {
        list.clear();
        self.entries().filter(|entry| entry.1.abs() > negligible).for_each(|(k, value)| list.push((k as u32, value)));
    }

    /// Hands each nonzero to `take`, and leaves the vector zero.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(usize, f64)) {
        for (word, bits) in self.marks.iter_mut().enumerate() {
            for index in ones(std::mem::take(bits)).map(|bit| 64 * word + bit) {
                let value = std::mem::take(&mut self.values[index]);
                if value != 0.0 {
                    take(index, value);
                }
            }
        }
    }

    /// Runs a dense computation on the values, and then marks those above `negligible`.
    pub fn update_densely(&mut self, negligible: f64, update: impl FnOnce(&mut [f64])) {
        update(&mut self.values);
        for (values, bits) in self.values.chunks_mut(64).zip(&mut self.marks) {
            values.iter_mut().for_each(|value| *value = if value.abs() > negligible { *value } else { 0.0 });
            *bits = values.iter().enumerate().fold(0, |bits, (bit, &value)| bits | u64::from(value != 0.0) << bit);
        }
    }

    pub fn clear(&mut self) {
        self.drain(|_, _| {});
    }

    /// At least the number of nonzeros.
    pub fn marked(&self) -> usize {
        self.marks.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    pub fn largest(&self) -> f64 {
        self.entries().fold(0.0, |largest, entry| super::vector::larger(largest, entry.1.abs()))
    }
}

#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        bit
    })
}
