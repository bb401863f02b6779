//! A link with those that its frames carry, and what the user wants of them.

use std::iter::successors;

use tmatsc_runtime::Link;
use tmatsc_runtime::v1::{AnyLink, Carrier};
use wildmatch::WildMatch;

use crate::derived::Needs;
use crate::error::{Error, Result};
use crate::mission::{Links, is_name_of};
use crate::options::Options;

/// A link that has a stream or a channel of its own, and then each guest after its host.
pub(crate) struct Family<'a> {
    pub members: Vec<Member<'a>>,
}

pub(crate) struct Member<'a> {
    pub decoder: &'a dyn AnyLink,
    pub link: &'a Link<'a>,
    /// An index into [`Family::members`].
    pub host: Option<usize>,
    /// The links that are embedded to reach its bits. Members that share it take turns or share frames.
    pub stream: String,
    /// For each measurement, whether the user wants it.
    pub selected: Vec<bool>,
    /// For each measurement, the source of derived parameters that it is; empty if none is.
    pub sources: Vec<Option<usize>>,
}

impl Member<'_> {
    /// Whether its frames are those of `root`, or parts of them.
    pub fn shares_frames_of(&self, root: &Link<'_>) -> bool {
        self.stream == root.path && self.link.messages.is_none()
    }
}

/// What `--link` and `--measurement` leave.
#[derive(Default)]
pub(crate) struct Selection<'s> {
    links: &'s [String],
    globs: &'s [String],
    patterns: Vec<WildMatch>,
}

impl<'s> Selection<'s> {
    pub fn new(options: &'s Options) -> Self {
        let globs = &options.measurements;
        let patterns = globs.iter().map(|glob| WildMatch::new(&glob.to_lowercase())).collect();
        Self { links: &options.links, globs, patterns }
    }

    /// Refuses a pattern that would select nothing.
    pub fn check(&self, links: &Links<'_>) -> Result {
        let measured = links.all.iter().flat_map(|link| link.link().measurements);
        let derived = links.parameters().iter().map(|parameter| &parameter.measurement);
        let names = measured.chain(derived).map(|each| each.name.to_lowercase());
        for (pattern, glob) in self.patterns.iter().zip(self.globs) {
            if !links.all.is_empty() && !names.clone().any(|name| pattern.matches(&name)) {
                let advice = if glob.contains(',') { "; give each name on its own" } else { "" };
                return Err(Error::Failed(format!("no measurement matches `{glob}`{advice}")));
            }
        }
        Ok(())
    }

    pub fn names_links(&self) -> bool {
        !self.links.is_empty()
    }

    pub fn has_measurement(&self, name: &str) -> bool {
        let mut patterns = self.patterns.iter();
        self.patterns.is_empty() || patterns.any(|pattern| pattern.matches(&name.to_lowercase()))
    }

    /// Whether the link is named, or lies within one that is. As in the compiler, the path of a
    /// stream also names the frames that carry it, without their other streams.
    pub fn has_link(&self, link: &Link<'_>, links: &Links<'_>) -> bool {
        let is_named = |link: &Link<'_>| self.links.iter().any(|name| is_name_of(name, link));
        let carries_named = |host: &Link<'_>| {
            let mut all = links.all.iter().map(|each| each.link());
            all.any(|it| it.host == Some(host.path) && it.messages.is_some() && is_named(it))
        };
        let hosts = || successors(links.host_of(link), |guest| links.host_of(guest));
        self.links.is_empty()
            || is_named(link)
            || hosts().any(is_named)
            || (link.messages.is_none() && (carries_named(link) || hosts().any(carries_named)))
    }
}

impl<'a> Family<'a> {
    /// The families that give anything that is wanted, without the members that do not.
    pub fn all(links: &Links<'a>, selection: &Selection<'_>, needs: &Needs) -> Vec<Self> {
        let family = |root: &'a dyn AnyLink| {
            let mut family = Self { members: Vec::new() };
            family.add(root, None, links, selection, needs);
            (!family.members.is_empty()).then_some(family)
        };
        links.roots().filter_map(family).collect()
    }

    fn add(
        &mut self,
        decoder: &'a dyn AnyLink,
        host: Option<usize>,
        links: &Links<'a>,
        selection: &Selection<'_>,
        needs: &Needs,
    ) {
        let (link, index) = (decoder.link(), self.members.len());
        let stream = match (host.map(|host| &self.members[host]), link.format.carrier) {
            // The streams of one group bear its name.
            (None, _) if link.messages.is_some() && link.path.contains('/') => link.name.to_owned(),
            (None, _) => link.path.to_owned(),
            (Some(host), Carrier::Embedded(_)) => {
                host.stream.clone() + link.path.strip_prefix(host.link.path).unwrap_or(link.path)
            }
            (Some(host), _) => host.stream.clone(),
        };
        let is_named = selection.has_link(link, links);
        let names = link.measurements.iter().map(|each| each.name);
        let selected: Vec<_> =
            names.map(|name| is_named && selection.has_measurement(name)).collect();
        let sources = needs.sources_in(link, links);
        let is_wanted = (is_named && selection.patterns.is_empty())
            || selected.contains(&true)
            || !sources.is_empty()
            || !link.format.chapter7.is_empty();
        self.members.push(Member { decoder, link, host, stream, selected, sources });

        for guest in links.all.iter().filter(|guest| guest.link().host == Some(link.path)) {
            self.add(*guest, Some(index), links, selection, needs);
        }
        if !is_wanted && self.members.len() == index + 1 {
            self.members.pop();
        }
    }

    pub fn root(&self) -> &'a Link<'a> {
        self.members[0].link
    }

    pub fn has_segments(&self) -> bool {
        self.members.iter().any(|member| !member.link.format.chapter7.is_empty())
    }

    pub fn has_sources(&self) -> bool {
        self.members.iter().any(|member| !member.sources.is_empty())
    }

    /// Whether it gives a sample that is wanted, if only to derive another.
    pub fn has_samples(&self) -> bool {
        self.has_sources() || self.members.iter().any(|member| member.selected.contains(&true))
    }

    /// The member whose synchronizer finds the frames that `member` lies in. Messages keep their own pace.
    pub fn pacer(&self, member: usize) -> usize {
        match (self.members[member].host, self.members[member].link.format.carrier) {
            (None, _) | (_, Carrier::Embedded(_)) => member,
            _ if self.members[member].link.messages.is_some() => member,
            (Some(host), _) => self.pacer(host),
        }
    }
}
