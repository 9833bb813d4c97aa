//! Finding the points that coincide.

use glam::Vec3;
use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};
use std::hash::BuildHasher;

/// The distinct ones of `count` points in order of first appearance, and each point's place among them.
pub(in crate::import) fn weld(count: usize, point: impl Fn(usize) -> Vec3 + Sync) -> (Vec<Vec3>, Vec<u32>) {
    // Adding zero turns −0 into 0.
    let key = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
    let hasher = DefaultHashBuilder::default();
    let hash = |[x, y, z]: [u32; 3]| hasher.hash_one((x, y, z));
    let (mut table, mut distinct) = (HashTable::<u32>::with_capacity(count / 4), Vec::<Vec3>::new());
    let place = |at| {
        let point = point(at);
        let stored = |id: &u32| key(distinct[*id as usize]);
        match table.entry(hash(key(point)), |id| stored(id) == key(point), |id| hash(stored(id))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                distinct.push(point);
                *entry.insert(distinct.len() as u32 - 1).get()
            }
        }
    };
    let places = (0..count).map(place).collect();
    (distinct, places)
}
