//! What a link's format says about the times of a measurement's samples.

use crate::output::{Origin, Series, Spacing};

/// In nanoseconds. A time packet may correct the clock by this much and be no step back.
const JITTER: u64 = 20_000_000;

/// In nanoseconds.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// Samples may be spread unevenly over this long, with none missing: a minor frame.
    shortest: u64,
    /// Samples that are further apart have lost one between them: a major frame.
    longest: u64,
    /// How far a sample may lie before one that came earlier.
    pub disorder: u64,
}

impl Pace {
    pub const UNKNOWN: Self = Self { shortest: 0, longest: u64::MAX, disorder: JITTER };

    pub fn of(origin: &Origin<'_, '_>, series: &Series<'_>) -> Self {
        let Some(link) = origin.frames else { return Self::UNKNOWN };
        let format = &link.format;
        let Some(frame) = format.nanoseconds(format.frame_bits.into()) else {
            return Self::UNKNOWN;
        };
        let frames = |count: u16| frame.unsigned_abs().saturating_mul(count.into());
        let is_steady =
            link.host.is_none() && format.choices.is_empty() && series.spacing == Spacing::InFrames;
        Self {
            shortest: frames(1),
            longest: if is_steady { frames(format.minor_frames) } else { u64::MAX },
            disorder: frames(format.reach).saturating_add(JITTER),
        }
    }

    /// The longest time between two samples that is no gap, if this is the usual one.
    pub fn longest_step(&self, usual: u64) -> u64 {
        let usual = usual.min(self.longest).max(self.shortest);
        usual.saturating_add(usual / 2)
    }
}
