//! How far apart a measurement's samples usually are, which tells a gap from a slow rate.

/// A class is a length's five leading bits, so its longest is at most a sixteenth above its shortest.
const STEP_BITS: u32 = 4;

/// A histogram.
pub(super) struct Intervals(Vec<u64>);

impl Intervals {
    pub fn new() -> Self {
        Self(vec![0; (u64::BITS << STEP_BITS) as usize])
    }

    #[inline]
    pub fn add(&mut self, length: u64) {
        let dropped = (length | 1).ilog2().saturating_sub(STEP_BITS);
        self.0[(dropped << STEP_BITS) as usize + (length >> dropped) as usize] += 1;
    }

    /// The length that four in five do not exceed, if there are any. Samples of one time do not count.
    pub fn usual(&self) -> Option<u64> {
        // Even of two, the longer may be a gap.
        let mut rest = (self.0[1..].iter().sum::<u64>() + 3) / 5;
        let class = (1..self.0.len()).rfind(|class| {
            let count = self.0[*class];
            let is_reached = count > rest;
            rest = rest.saturating_sub(count);
            is_reached
        })?;
        let dropped = (class >> STEP_BITS).saturating_sub(1);
        let leading = (class - (dropped << STEP_BITS)) as u64;
        Some(leading << dropped | ((1 << dropped) - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_interval_is_near_the_common_one_whatever_the_gaps() {
        assert_eq!(Intervals::new().usual(), None);
        for common in [1, 15, 16, 31, 32, 33, 1_000, 50_000_000, u64::MAX] {
            let mut seen = Intervals::new();
            [0, 0, common, common, common, common, u64::MAX]
                .into_iter()
                .for_each(|it| seen.add(it));
            let usual = seen.usual().unwrap();
            assert!(usual >= common && usual - common <= common / 16, "{common}: {usual}");
        }
    }
}
