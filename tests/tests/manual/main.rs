//! The README and `docs/` against the code.

mod excerpts;

use std::fs;
use std::path::{Path, PathBuf};

use tmatsc_tests::path;

/// The files below `folder` with this extension.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let below = |entry: PathBuf| match entry.is_dir() {
        true => files(&entry, extension),
        false => {
            Vec::from_iter(entry.extension().is_some_and(|own| own == extension).then_some(entry))
        }
    };
    entries.flat_map(below).collect()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files(&path("docs"), "md").into_iter().chain([path("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// Without what a formatter may add or take.
fn bare(code: &str) -> String {
    code.chars().filter(|letter| !letter.is_whitespace() && *letter != ',').collect()
}

#[test]
fn rust_in_the_manual_is_taken_from_code_that_the_tests_compile() {
    let sources = ["examples", "tests/tests/manual"].map(|folder| files(&path(folder), "rs"));
    let compiled: String =
        sources.iter().flatten().map(|file| bare(&fs::read_to_string(file).unwrap())).collect();
    let mut blocks = 0;
    for (page, text) in pages() {
        for block in text.split("```rust").skip(1) {
            let (code, _) = block.split_once("```").unwrap();
            assert!(
                compiled.contains(&bare(code)),
                "{} has code of its own:{code}",
                page.display()
            );
            blocks += 1;
        }
    }
    assert!(blocks > 5);
}

#[test]
fn the_readme_quotes_the_example_mission() {
    let [readme, mission] =
        ["README.md", "examples/mission.tmt"].map(|file| fs::read_to_string(path(file)).unwrap());
    let (quoted, _) = readme.split_once("```text").unwrap().1.split_once("```").unwrap();
    for attribute in quoted.split_inclusive(';') {
        assert!(mission.contains(attribute.trim()), "{attribute}");
    }
}

fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    kept.chars().filter(|letter| letter.is_alphanumeric() || "-_".contains(*letter)).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&file).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let leads = file.exists() && (heading.is_empty() || has_heading());
            assert!(leads, "{} links to {target}", page.display());
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(path("README.md")).unwrap();
    for page in files(&path("docs"), "md") {
        let link = format!("(docs/{}) |", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "{link}");
    }
}
