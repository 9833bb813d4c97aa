//! A size that grows at once, and shrinks only when it has long been too large.

const VALUES_PER_PERIOD: u32 = 64;

/// The largest value of this period and the one before.
#[derive(Default)]
pub(crate) struct RecentMax {
    largest: [u64; 2],
    count: u32,
}

impl RecentMax {
    /// Adds a value, and returns the largest.
    pub fn with(&mut self, value: u64) -> u64 {
        if self.count == VALUES_PER_PERIOD {
            *self = Self { largest: [0, self.largest[0]], count: 0 };
        }
        self.count += 1;
        self.largest[0] = self.largest[0].max(value);
        self.largest[0].max(self.largest[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_lasts_for_one_period_at_least_and_two_at_most() {
        let mut recent = RecentMax::default();
        assert_eq!(recent.with(9), 9);
        let lasts = (0..).take_while(|_| recent.with(1) == 9).count() as u32;
        assert!((VALUES_PER_PERIOD..2 * VALUES_PER_PERIOD).contains(&lasts));
    }
}
