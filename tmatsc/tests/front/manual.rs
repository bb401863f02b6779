//! Completions and man pages, against what `--help` says.

use std::collections::BTreeSet;

use crate::support::Folder;

/// The first word of each line that `--help` lists under `Commands:`.
fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.run("--help").stdout;
    let lines = help.split_once("Commands:\n").unwrap().1.lines();
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").map(str::to_owned).collect()
}

fn long_options(folder: &Folder, command: &str) -> BTreeSet<String> {
    let help = folder.run(&format!("{command} -h")).stdout;
    let lines = help.lines().filter(|line| line.trim_start().starts_with('-'));
    let options = lines.filter_map(|line| line.split(' ').find(|word| word.starts_with("--")));
    options.map(|option| option.split('[').next().unwrap().to_owned()).collect()
}

#[test]
fn the_manual_names_every_command_and_option() {
    let folder = Folder::with("m.tmt", "");
    let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs")).unwrap();
    let manual: String =
        pages.filter_map(|page| std::fs::read_to_string(page.unwrap().path()).ok()).collect();
    let mut names = long_options(&folder, "m.tmt");
    for command in commands(&folder) {
        names.extend(long_options(&folder, &command));
        names.insert(format!("`tmatsc {command}"));
    }
    names.retain(|name| !manual.contains(name));
    assert_eq!(names, BTreeSet::new());
}

/// What bash offers at the end of `line`, through the function that the script registers.
#[cfg(unix)]
fn offered(folder: &Folder, line: &str) -> Vec<String> {
    const TAB: &str = r#"
        source ./tmatsc.bash
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        [[ $(complete -p tmatsc) =~ -F\ ([^ ]+) ]]
        "${BASH_REMATCH[1]}" tmatsc "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[@]}""#;
    let mut bash = std::process::Command::new("bash");
    let output = bash.args(["-c", TAB, "bash"]).args(line.split(' ')).current_dir(&folder.0);
    let output = output.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    String::from_utf8(output.stdout).unwrap().split_whitespace().map(str::to_owned).collect()
}

#[test]
#[cfg(unix)]
fn bash_completes_every_command_and_option() {
    let folder = Folder::with("tmatsc.bash", "");
    let script = folder.run("completions bash").stdout;
    let folder = folder.and("tmatsc.bash", script);
    assert_eq!(offered(&folder, "tmatsc sim"), ["simulate"]);
    assert_eq!(offered(&folder, "tmatsc m.tmt --emit cr"), ["crate"]);
    assert_eq!(offered(&folder, "tmatsc decode --summ"), ["--summary"]);
    for command in commands(&folder) {
        assert!(offered(&folder, "tmatsc ").contains(&command), "{command}");
        let options = offered(&folder, &format!("tmatsc {command} --"));
        assert_eq!(BTreeSet::from_iter(options), long_options(&folder, &command), "{command}");
    }
}

#[test]
fn every_command_has_a_page_with_all_its_options() {
    let folder = Folder::with("file", "");
    assert_eq!(folder.run("man -o man/man1").status, 0);
    let first = folder.read("man/man1/tmatsc.1").unwrap();
    assert_eq!(folder.run("man").stdout, first);
    assert!(commands(&folder).len() > 8);
    for command in commands(&folder) {
        assert!(first.contains(&format!(r"tmatsc\-{command}(1)")), "{command}");
        let page = folder.read(&format!("man/man1/tmatsc-{command}.1")).unwrap();
        assert_eq!(folder.run(&format!("man {command}")).stdout, page);
        for option in long_options(&folder, &command) {
            assert!(page.contains(&option.replace('-', r"\-")), "{option} of {command}");
        }
    }
}

#[test]
fn what_cannot_be_made_is_named() {
    let folder = Folder::with("file", "");
    for (arguments, status, says) in [
        ("completions csh", 2, "zsh"),
        ("man decod", 2, "`decod` is none of the commands: "),
        ("man -o file/man1", 1, "cannot write `file/man1`"),
    ] {
        let run = folder.run(arguments);
        assert!(run.status == status && run.stderr.contains(says), "{arguments}: {}", run.stderr);
    }
}
