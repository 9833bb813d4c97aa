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
        let keys = Vec::with_capacity(capacity);
        let table = HashTable::with_capacity(capacity);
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
    let lengths: Vec<usize> = blocks.iter().map(Vec::len).collect();
    let mut keys = Vec::with_capacity(lengths.iter().sum());
    blocks.into_iter().for_each(|block| keys.extend(block));
    if lengths.len() > 1 {
        let in_all = remove_repeats(&mut keys);
        let starts = lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length)));
        for (start, places) in starts.zip(places.chunks_mut(BLOCK)) {
            places.iter_mut().for_each(|place| *place = in_all[start + *place as usize]);
        }
    }
    (keys, places)
}

/// Keeps the first of each key, and returns where each of the former keys is now.
///
/// One table for all would miss the cache at every key, so they are dealt into shards by their hash.
fn remove_repeats<K: Copy + Eq + Hash + Send>(keys: &mut Vec<K>) -> Vec<u32> {
    let count = keys.len().div_ceil(BLOCK).next_power_of_two();
    let hasher = DefaultHashBuilder::default();
    let mut shards: Vec<Vec<(K, u32)>> =
        (0..count).map(|_| Vec::with_capacity(keys.len() / count * 9 / 8)).collect();
    for (&key, at) in keys.iter().zip(0..) {
        shards[(hasher.hash_one(key) >> 32) as usize & (count - 1)].push((key, at));
    }
    let repeats_in = |shard: Vec<(K, u32)>| {
        let mut distinct = Distinct::with_capacity(shard.len());
        let mut firsts = Vec::new();
        let mut repeats = Vec::new();
        for (key, at) in shard {
            match firsts.get(distinct.place(key) as usize) {
                Some(&first) => repeats.push((at, first)),
                None => firsts.push(at),
            }
        }
        repeats
    };
    let repeats: Vec<Vec<(u32, u32)>> = shards.into_par_iter().map(repeats_in).collect();
    // Each entry starts as the index of its key's first occurrence, and ends as that key's new index.
    let mut places: Vec<u32> = (0..keys.len() as u32).collect();
    repeats.into_iter().flatten().for_each(|(at, first)| places[at as usize] = first);
    let mut kept = 0;
    for at in 0..keys.len() {
        if places[at] as usize == at {
            (keys[kept], places[at]) = (keys[at], kept as u32);
            kept += 1;
        } else {
            places[at] = places[places[at] as usize];
        }
    }
    keys.truncate(kept);
    places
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
