//! What became of the data.

use crate::error::Result;
use crate::report::Report;
use crate::run::Job;

/// What was decoded, and what was not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// Whether `--strict` would fail.
    pub is_damaged: bool,
    /// What the command prints at the end.
    pub summary: String,
}

impl Account {
    /// Also gives the command's verdict. Damage is a warning too, for a caller who reads no account.
    pub(super) fn settle(report: &Report, job: &Job<'_>) -> (Self, Result) {
        let verdict = report.judge(job);
        let summary = report.summary(job, &report.damage());
        let account = Self { is_damaged: report.is_damaged(), summary };
        if account.is_damaged {
            job.console.warn(format_args!("there is damage in {}", account.summary));
        }
        (account, verdict)
    }
}
