//! Finding the vertices that are the same.

use glam::Vec3;
use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};
use rayon::prelude::*;
use std::hash::{BuildHasher, Hash};

/// Small enough for its table to stay in the cache, and large enough to hold most repeats.
const BLOCK: usize = 1 << 15;

struct Distinct<K> {
    keys: Vec<K>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<K: Copy + Eq + Hash> Distinct<K> {
    fn with_capacity(capacity: usize) -> Self {
        let (keys, table) = (Vec::with_capacity(capacity), HashTable::with_capacity(capacity));
        Self { keys, table, hasher: DefaultHashBuilder::default() }
    }

    fn place(&mut self, key: K) -> u32 {
        let Self { keys, table, hasher } = self;
        let stored = |id: &u32| keys[*id as usize];
        match table.entry(hasher.hash_one(key), |id| stored(id) == key, |id| hasher.hash_one(stored(id))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                keys.push(key);
                *entry.insert(keys.len() as u32 - 1).get()
            }
        }
    }
}

/// The distinct ones of `count` keys in order of first appearance, and each key's place among them.
pub(in crate::import) fn weld<K: Copy + Eq + Hash + Send>(
    count: usize,
    key: impl Fn(usize) -> K + Sync,
) -> (Vec<K>, Vec<u32>) {
    let mut places = vec![0; count];
    let weld_block = |(block, places): (usize, &mut [u32])| {
        let mut distinct = Distinct::with_capacity(places.len() / 2);
        places.iter_mut().zip(block * BLOCK..).for_each(|(place, at)| *place = distinct.place(key(at)));
        distinct.keys
    };
    let blocks: Vec<Vec<K>> = places.par_chunks_mut(BLOCK).enumerate().map(weld_block).collect();
    let mut all = Distinct::with_capacity(blocks.iter().map(Vec::len).sum());
    for (keys, places) in blocks.into_iter().zip(places.chunks_mut(BLOCK)) {
        let in_all: Vec<u32> = keys.into_iter().map(|key| all.place(key)).collect();
        places.iter_mut().for_each(|place| *place = in_all[*place as usize]);
    }
    (all.keys, places)
}

/// [`weld`] for points.
pub(in crate::import) fn weld_points(
    count: usize,
    point: impl Fn(usize) -> Vec3 + Sync,
) -> (Vec<Vec3>, Vec<u32>) {
    // Adding zero turns −0 into 0.
    let (keys, places) = weld(count, |at| (point(at) + 0.0).to_array().map(f32::to_bits));
    (bytemuck::cast_vec(keys), places)
}
