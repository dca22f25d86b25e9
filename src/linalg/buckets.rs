//! Items filed under small integer keys, with constant-time insertion and removal.

use super::NONE;

pub struct Buckets {
    head: Vec<u32>,
    links: Vec<Link>,
    /// No bucket below this one holds an item.
    lowest: usize,
}

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    key: u32,
}

impl Buckets {
    /// For items in `0..items` and keys in `0..=largest_key`.
    pub fn new(items: usize, largest_key: usize) -> Self {
        let unfiled = Link { previous: NONE, next: NONE, key: NONE };
        Self { head: vec![NONE; largest_key + 1], links: vec![unfiled; items], lowest: largest_key }
    }

    /// Files an item that is not filed, at the front of its bucket.
    #[inline]
    pub fn insert(&mut self, item: usize, key: usize) {
        let key = key.min(self.head.len() - 1);
        let next = std::mem::replace(&mut self.head[key], item as u32);
        self.links[item] = Link { previous: NONE, next, key: key as u32 };
        if next != NONE {
            self.links[next as usize].previous = item as u32;
        }
        self.lowest = self.lowest.min(key);
    }

    /// Does nothing to an item that is not filed.
    #[inline]
    pub fn remove(&mut self, item: usize) {
        let Link { previous, next, key } = self.links[item];
        if key == NONE {
            return;
        }
        self.links[item].key = NONE;
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
        if previous == NONE {
            self.head[key as usize] = next;
        } else {
            self.links[previous as usize].next = next;
        }
    }

    /// Removes and returns the newest item of the lowest bucket.
    pub fn pop_lowest(&mut self) -> Option<usize> {
        self.lowest += self.head[self.lowest..].iter().position(|&item| item != NONE)?;
        let item = self.head[self.lowest] as usize;
        self.remove(item);
        Some(item)
    }

    /// The items under `key`, newest first.
    pub fn items(&self, key: usize) -> impl Iterator<Item = usize> + '_ {
        let present = |item: u32| (item != NONE).then_some(item as usize);
        std::iter::successors(present(self.head[key]), move |&item| present(self.links[item].next))
    }
}
