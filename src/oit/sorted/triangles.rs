//! `sorted-triangles`: the painter's algorithm, by each primitive's centre.

use super::soup::{Soup, SoupKey};
use crate::error::Result;
use crate::gpu::Rect;
use crate::oit::context::Context;
use crate::oit::method::TransparencyMethod;
use glam::Vec3;

/// The soup, with the centre of each of its primitives.
#[derive(Default)]
pub(in crate::oit) struct SortedTriangles(Option<(SoupKey, Soup, Vec<Vec3>)>);

impl TransparencyMethod for SortedTriangles {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let key = SoupKey::of(context.frame());
        let (_, soup, centers) = match self.0.take().filter(|kept| kept.0 == key) {
            Some(kept) => self.0.insert(kept),
            None => {
                let mut soup = Soup::new(context.frame());
                let centers = soup.primitives.iter().map(|&primitive| soup.center(primitive)).collect();
                soup.make_meshes()?;
                self.0.insert((key, soup, centers))
            }
        };
        let distance = soup.distances(context.frame().view());
        let keyed = soup
            .primitives
            .iter()
            .zip(&*centers)
            .map(|(&primitive, &center)| (far_first(distance(primitive, center)), primitive));
        let order: Vec<_> =
            radix_sorted(keyed.collect()).into_iter().map(|(_, primitive)| primitive).collect();
        soup.blend(context, region, &order)
    }
}

/// Bits that rise as `distance` falls.
fn far_first(distance: f32) -> u32 {
    let bits = distance.to_bits();
    if distance.is_sign_negative() { bits } else { bits ^ 0x7fff_ffff }
}

/// A stable sort, eleven bits at a time from the lowest.
fn radix_sorted<T: Copy>(mut entries: Vec<(u32, T)>) -> Vec<(u32, T)> {
    let mut spare = entries.clone();
    for shift in [0, 11, 22] {
        let digit = |key: u32| (key >> shift & 0x7ff) as usize;
        let mut places = [0_usize; 0x800];
        entries.iter().for_each(|entry| places[digit(entry.0)] += 1);
        places.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &entry in &entries {
            let place = &mut places[digit(entry.0)];
            spare[*place] = entry;
            *place += 1;
        }
        std::mem::swap(&mut entries, &mut spare);
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_radix_sort_is_far_first_and_stable() {
        let mut random = fastrand::Rng::with_seed(1);
        let distances: Vec<f32> = (0..5000).map(|_| (random.i32(-300..300) as f32 + 0.5) * 0.37).collect();
        let mut expected: Vec<usize> = (0..distances.len()).collect();
        expected.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        let sorted = radix_sorted(distances.iter().map(|&distance| far_first(distance)).zip(0..).collect());
        assert!(sorted.into_iter().map(|(_, index): (u32, usize)| index).eq(expected));
    }
}
