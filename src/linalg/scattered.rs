//! A dense vector that knows where it may be nonzero.
//!
//! The marks are a bit set, so the nonzeros come in order at a cost of one word for 64 entries.
//! That lets a triangular solve skip to the next nonzero without a search of its graph.

use super::vector::vectorised;

const STRIDE: usize = 16;

#[derive(Clone, Default)]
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

    /// The first word at or after `from` that has a mark. Empty ones are passed a stride at a time.
    #[inline(always)]
    fn next_word(&self, from: usize) -> Option<usize> {
        let mut rest = self.marks.get(from..)?;
        if *rest.first()? == 0 {
            while let Some((_, later)) = rest.split_first_chunk::<STRIDE>().filter(|pair| is_empty(pair.0)) {
                rest = later;
            }
        }
        Some(self.marks.len() - rest.len() + rest.iter().position(|&bits| bits != 0)?)
    }

    /// The first marked index at or after `from`.
    #[inline(always)]
    pub fn next_from(&self, from: usize) -> Option<usize> {
        let (mut word, mut bits) = (from / 64, self.marks.get(from / 64)? & (u64::MAX << (from % 64)));
        if bits == 0 {
            word = self.next_word(word + 1)?;
            bits = self.marks[word];
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }

    /// The last marked index before `end`.
    #[inline(always)]
    pub fn last_before(&self, end: usize) -> Option<usize> {
        let last = end.checked_sub(1)?;
        let (mut word, mut bits) = (last / 64, self.marks[last / 64] & (u64::MAX >> (63 - last % 64)));
        if bits == 0 {
            let mut rest = &self.marks[..word];
            while let Some((earlier, _)) = rest.split_last_chunk::<STRIDE>().filter(|pair| is_empty(pair.1)) {
                rest = earlier;
            }
            word = rest.iter().rposition(|&bits| bits != 0)?;
            bits = self.marks[word];
        }
        Some(64 * word + 63 - bits.leading_zeros() as usize)
    }

    /// The nonzeros as (index, value), in order.
    #[inline(always)]
    pub fn entries(&self) -> Entries<'_> {
        Entries { vector: self, next_word: 0, bits: 0 }
    }

    /// list ← the entries above `negligible`.
    pub fn list(&self, negligible: f64, list: &mut Vec<(u32, f64)>) {
        list.clear();
        self.entries().filter(|entry| entry.1.abs() > negligible).for_each(|(k, value)| list.push((k as u32, value)));
    }

    /// Hands each nonzero to `take`, and leaves the vector zero.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(usize, f64)) {
        let mut from = 0;
        while let Some(word) = self.next_word(from) {
            from = word + 1;
            for index in ones(std::mem::take(&mut self.marks[word])).map(|bit| 64 * word + bit) {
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
        vectorised(
            #[inline(always)]
            || {
                for (values, bits) in self.values.chunks_mut(64).zip(&mut self.marks) {
                    *bits = marks_above(negligible, values);
                    values.iter_mut().for_each(|value| *value = if value.abs() > negligible { *value } else { 0.0 });
                }
            },
        );
    }

    pub fn clear(&mut self) {
        let mut from = 0;
        while let Some(word) = self.next_word(from) {
            from = word + 1;
            let bits = std::mem::take(&mut self.marks[word]);
            self.values[64 * word + bits.trailing_zeros() as usize..64 * from - bits.leading_zeros() as usize]
                .fill(0.0);
        }
    }

    /// At least the number of nonzeros.
    pub fn marked(&self) -> usize {
        let words = std::iter::successors(self.next_word(0), |&word| self.next_word(word + 1));
        words.map(|word| self.marks[word].count_ones() as usize).sum()
    }

    pub fn largest(&self) -> f64 {
        self.entries().fold(0.0, |largest, entry| super::vector::larger(largest, entry.1.abs()))
    }
}

pub struct Entries<'a> {
    vector: &'a Scattered,
    next_word: usize,
    /// What is left of the word before it.
    bits: u64,
}

impl Iterator for Entries<'_> {
    type Item = (usize, f64);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, f64)> {
        loop {
            if self.bits == 0 {
                let word = self.vector.next_word(self.next_word)?;
                (self.next_word, self.bits) = (word + 1, self.vector.marks[word]);
            }
            let index = 64 * (self.next_word - 1) + self.bits.trailing_zeros() as usize;
            self.bits &= self.bits - 1;
            if self.vector.values[index] != 0.0 {
                return Some((index, self.vector.values[index]));
            }
        }
    }
}

/// list ← the entries of a dense vector above `negligible`.
pub fn list_above(negligible: f64, values: &[f64], list: &mut Vec<(u32, f64)>) {
    list.clear();
    list.reserve(values.len());
    vectorised(
        #[inline(always)]
        || {
            for (first, values) in (0u32..).step_by(64).zip(values.chunks(64)) {
                for bit in ones(marks_above(negligible, values)) {
                    list.push((first + bit as u32, values[bit]));
                }
            }
        },
    );
}

/// Of at most 64 values.
#[inline(always)]
fn marks_above(negligible: f64, values: &[f64]) -> u64 {
    let marks = |values: &[f64]| {
        let mut bits = 0;
        for (bit, value) in values.iter().enumerate() {
            bits |= u64::from(value.abs() > negligible) << bit;
        }
        bits
    };
    match values.first_chunk::<64>() {
        Some(whole) => marks(whole),
        None => marks(values),
    }
}

#[inline(always)]
fn is_empty(words: &[u64; STRIDE]) -> bool {
    words.iter().fold(0, |any, bits| any | bits) == 0
}

#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        bit
    })
}
