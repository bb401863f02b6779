//! Why data was not decoded, and what the user can do about it.

use tmatsc_runtime::ch10::DataType;

use crate::report::{Report, counted};

/// How many links are listed when no channel carries any.
const SHOWN_LINKS: usize = 8;

impl Report {
    /// How to get at channels of the recording that have no measurements.
    pub fn advice(&self) -> Option<String> {
        let is_idle = |id| self.outcomes.iter().all(|outcome| outcome.route.outer != Some(id));
        let channels = self.census.as_ref()?.channels.keys();
        let idle = channels.filter(|(id, _)| self.unmeasured.contains(id) && is_idle(*id));
        let has = |types: &[DataType]| idle.clone().any(|(_, each)| types.contains(each));
        let advice = if has(&[DataType::PCM, DataType::MIL_1553, DataType::ARINC_429]) {
            "PCM or bus channels have no measurements in the TMATS; --words gives their raw words"
        } else if has(&[DataType::UART, DataType::MESSAGE, DataType::ETHERNET]) {
            "serial or network channels have no measurements in the TMATS; they need an S or Q group"
        } else {
            return None;
        };
        Some(advice.to_owned())
    }

    pub fn why_nothing(&self) -> String {
        if let Some(transport) = self.transport.as_ref().filter(|seen| seen.senders.is_empty()) {
            let others = counted(transport.foreign, "other datagram");
            return format!(
                "there are no Chapter 10 packets in UDP transfer format 1, 2 or 3 ({others})"
            );
        } else if self.census.is_none() {
            return "there is no data".to_owned();
        } else if self.links.is_empty() {
            return "there is no setup record to decode it by; give its TMATS with --tmats"
                .to_owned();
        }
        let expected = self.links.iter().map(|(name, channels)| match &channels[..] {
            [] => format!("`{name}` on no channel"),
            ids => format!(
                "`{name}` on channel {}",
                ids.iter().map(u16::to_string).collect::<Vec<_>>().join(" and ")
            ),
        });
        let hidden = self.links.len().saturating_sub(SHOWN_LINKS);
        let rest = (hidden > 0).then(|| format!("and {hidden} more"));
        format!(
            "no selected channel carries a link. The TMATS has {}; the data's channels are: {}. \
             Say which carries which with --channel ID=LINK{}",
            expected.take(SHOWN_LINKS).chain(rest).collect::<Vec<_>>().join(", "),
            self.undecoded().as_deref().unwrap_or("none"),
            self.advice().map(|advice| format!("\n  {advice}")).unwrap_or_default()
        )
    }
}
