//! Statistics of repeated timings.

/// A set of timings, in the unit that they were given in.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The middle value.
    pub median: f64,
    /// The 95th percentile, interpolated between its two neighbours.
    pub p95: f64,
    /// The lower end of a 95% confidence interval for the median, which assumes no distribution.
    /// Below six values none exists, and the interval is their whole range.
    pub ci_low: f64,
    /// Its upper end.
    pub ci_high: f64,
    /// The arithmetic mean.
    pub mean: f64,
    /// The smallest value.
    pub min: f64,
    /// The largest value.
    pub max: f64,
}

impl Summary {
    /// The summary of `values`, if there are any.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut sorted: Vec<_> = values.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len().checked_sub(1)?;
        let quantile = |share: f64| {
            let place = share * last as f64;
            let below = sorted[place as usize];
            let above = sorted[place.ceil() as usize];
            below + (above - below) * place.fract()
        };
        let outside = values_outside_interval(sorted.len());
        Some(Self {
            median: quantile(0.5),
            p95: quantile(0.95),
            ci_low: sorted[outside],
            ci_high: sorted[last - outside],
            mean: sorted.iter().sum::<f64>() / sorted.len() as f64,
            min: sorted[0],
            max: sorted[last],
        })
    }

    /// Whether the two confidence intervals meet, so that neither is clearly the smaller.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.ci_low <= other.ci_high && other.ci_low <= self.ci_high
    }
}

/// How many of `count` sorted values lie beyond each end of the interval. The number of values below
/// the true median is binomial, and each tail may hold 2.5%.
fn values_outside_interval(count: usize) -> usize {
    // In logarithms, as 2^-count underflows.
    let mut log_chance = count as f64 * 0.5_f64.ln();
    let mut tail = 0.0;
    for below in 0..count {
        tail += log_chance.exp();
        if tail > 0.025 {
            return below.saturating_sub(1);
        }
        log_chance += ((count - below) as f64 / (below + 1) as f64).ln();
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn up_to(count: u32) -> Summary {
        Summary::of((1..=count).rev().map(f64::from)).unwrap()
    }

    #[test]
    fn quantiles_interpolate() {
        let summary = up_to(10);
        assert_eq!([summary.median, summary.mean, summary.min, summary.max], [5.5, 5.5, 1.0, 10.0]);
        assert!((summary.p95 - 9.55).abs() < 1e-12);
        assert_eq!(up_to(1).p95, 1.0);
        assert_eq!(Summary::of([]), None);
    }

    #[test]
    fn the_interval_has_the_ranks_of_the_sign_test() {
        for (count, low, high) in [(1, 1, 1), (5, 1, 5), (6, 1, 6), (10, 2, 9), (20, 6, 15), (100, 40, 61)] {
            assert_eq!([up_to(count).ci_low, up_to(count).ci_high], [low, high].map(f64::from), "{count}");
        }
        // n/2 − 1.96·√n/2, by the normal approximation.
        assert_eq!(up_to(10_000).ci_low, 4902.0);
    }
}
