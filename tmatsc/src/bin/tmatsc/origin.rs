//! Finds where this command came from, so that a generated package depends on the same source.

use std::path::Path;
use std::{env, fs};

use serde_json::Value;
use tmatsc::diagnostic::{Code, Diagnostic};
use tmatsc::emit::origin::Origin;

use crate::common::Outcome;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The checkout that `--runtime-path` names, or else the source of this command.
pub fn choose(runtime_path: Option<&Path>) -> Outcome<Origin> {
    let fault = |message, help| Diagnostic::error(Code::Unreadable, message).help(help).into();
    if let Some(given) = runtime_path {
        let message = format!("`{}` is not the `runtime` folder of a checkout", given.display());
        return checkout(given).ok_or_else(|| fault(message, "correct `--runtime-path`"));
    }
    let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
    // No guess at a registry: packages of these names there need not be this command's own.
    of_build(built_in, recorded_source().as_deref()).ok_or_else(|| {
        let source = built_in.parent().unwrap_or(built_in).display();
        fault(
            format!("a package needs tmatsc's source, which is no longer in `{source}`"),
            "give a checkout's `runtime` folder with `--runtime-path`, or install tmatsc again",
        )
    })
}

/// `built_in` is the folder that this package was compiled in.
fn of_build(built_in: &Path, recorded: Option<&str>) -> Option<Origin> {
    let (kind, address) = recorded.and_then(|source| source.split_once('+')).unwrap_or_default();
    let pinned = if kind == "git" { commit(address, built_in) } else { None };
    let packaged =
        matches!(kind, "registry" | "sparse") || built_in.ends_with(format!("tmatsc-{VERSION}"));
    pinned
        .or_else(|| checkout(&built_in.with_file_name("runtime")))
        .or(packaged.then_some(Origin::Registry))
}

fn checkout(runtime: &Path) -> Option<Origin> {
    let runtime = runtime.canonicalize().ok()?;
    runtime.join("host/Cargo.toml").is_file().then_some(Origin::Checkout { runtime })
}

/// Reads `URL[?branch=NAME]#REVISION`, unless that is the record of some other build.
fn commit(address: &str, built_in: &Path) -> Option<Origin> {
    let (url, revision) = address.rsplit_once('#')?;
    let url = without_credentials(url.split_once('?').map_or(url, |(url, _)| url));
    // Cargo names the folder of a checkout by the first digits of its revision.
    let digits = built_in.parent()?.file_name()?.to_str()?;
    revision.starts_with(digits).then(|| Origin::Git { url, revision: revision.to_owned() })
}

/// A manifest gets shared, and over HTTP even the user's name may be a token. SSH needs that name.
fn without_credentials(url: &str) -> String {
    if let Some((scheme @ ("http" | "https"), rest)) = url.split_once("://")
        && let Some(at) = rest.split('/').next().and_then(|authority| authority.rfind('@'))
    {
        return format!("{scheme}://{}", &rest[at + 1..]);
    }
    url.to_owned()
}

/// What `cargo install` noted, beside the `bin` folder that holds this command.
fn recorded_source() -> Option<String> {
    let command = env::current_exe().ok()?.canonicalize().ok()?;
    source_in(&fs::read_to_string(command.parent()?.with_file_name(".crates2.json")).ok()?)
}

fn source_in(record: &str) -> Option<String> {
    let record: Value = serde_json::from_str(record).ok()?;
    let start = format!("tmatsc {VERSION} (");
    let mut packages = record["installs"].as_object()?.keys();
    packages.find_map(|id| Some(id.strip_prefix(&start)?.strip_suffix(')')?.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const REVISION: &str = "0123abcd0123abcd0123abcd0123abcd0123abcd";

    fn installed(built_in: &str, url: &str) -> Option<Origin> {
        of_build(Path::new(built_in), Some(&format!("git+{url}#{REVISION}")))
    }

    #[test]
    fn a_git_install_gives_its_commit_without_branch_or_credentials() {
        for (typed, url) in [
            ("file:///srv/git@range/tmatsc", "file:///srv/git@range/tmatsc"),
            ("https://example.org/a@b?branch=main", "https://example.org/a@b"),
            ("https://me:secret@example.org/tmatsc", "https://example.org/tmatsc"),
            ("ssh://git@example.org/tmatsc?tag=v1", "ssh://git@example.org/tmatsc"),
        ] {
            let expected = Origin::Git { url: url.to_owned(), revision: REVISION.to_owned() };
            assert_eq!(installed("/absent/0123abc/tmatsc", typed), Some(expected));
        }
    }

    #[test]
    fn the_record_of_another_build_is_not_believed() {
        assert_eq!(installed("/absent/7654321/tmatsc", "file:///srv/tmatsc"), None);
    }

    #[test]
    fn only_a_packaged_command_turns_to_the_registry() {
        let (unpacked, plain) = (format!("/absent/tmatsc-{VERSION}"), Path::new("/absent/tmatsc"));
        assert_eq!(of_build(Path::new(&unpacked), None), Some(Origin::Registry));
        assert_eq!(of_build(plain, Some("registry+https://example.org")), Some(Origin::Registry));
        assert_eq!(of_build(plain, Some("path+file:///absent/tmatsc")), None);
    }

    #[test]
    fn the_record_is_searched_for_this_package_and_version() {
        let record = format!(
            r#"{{"installs": {{"tmatsc-gui {VERSION} (path+a)": {{}}, "tmatsc 0.0.1 (path+b)": {{}},
                "tmatsc {VERSION} (path+file:///c%20(d))": {{}}}}}}"#
        );
        assert_eq!(source_in(&record).as_deref(), Some("path+file:///c%20(d)"));
        assert_eq!(source_in("[]"), None);
    }
}
