//! The entry points of generated bindings, against the command.

use std::cell::RefCell;
use std::fs::{self, File};
use std::ops::ControlFlow;
use std::rc::Rc;

use tmatsc::driver::Compilation;
use tmatsc::interpret::{Arena, Formulas, Interpreter};
use tmatsc::outline;
use tmatsc_host::internal::{CsvRows, Output};
use tmatsc_host::v1::{self, Cause, Content, Feed, Listener, Program, Sample};
use tmatsc_runtime::Flagged;
use tmatsc_runtime::v1::{AnyFormulas, AnyLink};

use crate::{Folder, MISSION, assert_holds};

thread_local! {
    /// That of the latest [`program`]. A generated package has it as a constant.
    static OUTLINE: RefCell<String> = RefCell::default();
}

/// Interpreted links, which last as long as compiled ones.
fn program(tmats: &str) -> Program<'static> {
    let compilation = Compilation::of_text("m.tmt", tmats, &Default::default());
    let layout = &Box::leak(Box::new(compilation)).layout;
    let arena: &Arena = Box::leak(Box::default());
    let link = |index: usize| &*arena.alloc(Interpreter::new(&layout.links[index], arena)) as _;
    let links: Vec<&dyn AnyLink> = layout.decoded().into_iter().map(link).collect();
    let formulas = Formulas::new(layout, arena).map(|own| &*arena.alloc(own) as &dyn AnyFormulas);
    OUTLINE.set(outline::write(&layout.links, &layout.derived, &Default::default()));
    Program::new(&links, formulas).check_setup(|record, links| {
        OUTLINE.with_borrow(|outline| outline::check_setup(outline, record, links))
    })
}

#[derive(Clone, Default)]
struct Heard(Rc<RefCell<String>>);

impl Listener for Heard {
    fn warn(&self, message: &str) {
        self.0.borrow_mut().extend([message, "\n"]);
    }
}

fn options(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

/// The CSV of what `data` gives in pushes of many sizes, and the warnings.
fn pushed(folder: &Folder, content: Content, arguments: &str) -> (String, String) {
    let (program, heard) = (program(&folder.text("m.tmt")), Heard::default());
    let file = File::create(folder.0.path().join("pushed.csv")).unwrap();
    let rows = CsvRows::new(Output { writer: Box::new(file), name: String::new() });
    let (rows, listed) = (Rc::new(RefCell::new(rows)), v1::measurements(&program));
    let own = Rc::clone(&rows);
    let mut feed = Feed::new(program, content, &options(arguments), heard.clone(), move |given| {
        let Sample { time, raw, value, state, flags, measurement, .. } = *given.sample;
        assert!(std::ptr::eq(listed[given.index].measurement, measurement));
        let names = [given.link.to_str().unwrap(), measurement.name];
        own.borrow_mut().write(time, names, raw, Flagged { value, flags }, state).unwrap();
        ControlFlow::Continue(())
    })
    .unwrap();
    let (data, mut random) = (folder.read("data"), fastrand::Rng::with_seed(9));
    let mut rest = &data[..];
    while !rest.is_empty() {
        feed.push(rest.split_off(..random.usize(..200).min(rest.len())).unwrap()).unwrap();
    }
    feed.finish().unwrap();
    rows.borrow_mut().flush().unwrap();
    (folder.text("pushed.csv"), heard.0.take())
}

/// A folder whose `data` is simulated, as a `ch10` or a `bin` file.
fn simulated(tmats: &str, extension: &str, options: &str) -> Folder {
    let folder = Folder::with(tmats, "");
    folder.run(0, &format!("simulate m.tmt -o data.{extension} {options}"));
    folder.write("data", folder.read(&format!("data.{extension}")));
    folder
}

fn mission(name: &str) -> String {
    fs::read_to_string(format!("{}/../{name}.tmt", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_kind_of_link_gives_the_rows_of_the_command_however_it_is_pushed() {
    let kinds = ["buses", "changes", "conversions", "embedded", "serial", "structures", "words"];
    for name in kinds.map(|kind| format!("tests/missions/{kind}")) {
        let folder =
            simulated(&mission(&name), "ch10", "--seconds 3 --mode throughput --dropouts 0.3");
        let (expected, _) = folder.run(0, "decode --tmats m.tmt data");
        assert!(expected.lines().count() > 20, "{name}");
        assert!(pushed(&folder, Content::Recording, "").0 == expected, "{name}");
    }
}

#[test]
fn options_select_as_on_the_command_line_and_damage_is_a_warning() {
    let folder = simulated(&mission("examples/mission"), "bin", "--bit-error-rate 3e-3");
    let selection = "-m oil* --from 1 --to=9";
    let (expected, _) = folder.run(0, &format!("decode --tmats m.tmt data {selection}"));
    let (rows, warnings) = pushed(&folder, Content::Stream, selection);
    assert_eq!(rows, expected);
    assert_holds(&rows, &["OIL PRESSURE", "sync_errors"]);
    assert_holds(&warnings, &["there is damage in the data:", "flagged sync_errors"]);
}

/// A feed of [`MISSION`] that stops at the sample with this number, and how many it has given.
fn counting(content: Content, arguments: &str, last: u32) -> (Feed, Rc<RefCell<u32>>) {
    let count = Rc::new(RefCell::new(0));
    let own = Rc::clone(&count);
    let visit = move |_: &v1::Delivery<'_>| {
        *own.borrow_mut() += 1;
        if *own.borrow() == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let feed = Feed::new(program(MISSION), content, &options(arguments), Heard::default(), visit);
    (feed.unwrap(), count)
}

#[test]
fn a_live_packet_is_decoded_by_the_push_that_completes_it() {
    let folder = simulated(MISSION, "ch10", "--seconds 0.1");
    let (mut feed, count) = counting(Content::Recording, "--live --channel 2=PCM", 0);
    feed.push(&folder.read("data")).unwrap();
    assert_eq!(*count.borrow(), 100);
    assert_eq!(feed.account(), None);
    feed.finish().unwrap();
    assert_holds(&feed.account().unwrap().summary, &["100 frames, 100 samples"]);
    assert_eq!(feed.push(&[]).unwrap_err().cause, Cause::Finished);
}

#[test]
fn a_failure_is_final() {
    let (mut feed, count) = counting(Content::Stream, "", 3);
    let stream = simulated(MISSION, "bin", "--seconds 0.1").read("data");
    for result in [feed.push(&stream), feed.push(&stream), feed.finish()] {
        assert_eq!(result.unwrap_err().cause, Cause::Stopped);
    }
    assert_eq!(*count.borrow(), 3);

    let (mut feed, _) = counting(Content::Stream, "", 0);
    let recording = simulated(MISSION, "ch10", "--seconds 0.1").read("data");
    let failure = recording.chunks(5).try_for_each(|bytes| feed.push(bytes)).unwrap_err();
    assert_holds(&failure.message, &["no raw stream"]);
    assert_eq!(feed.finish(), Err(failure));
}

#[test]
fn wrong_options_are_refused_before_any_data() {
    let reversed = format!(r"{MISSION} P-1\D6:R;");
    for (tmats, arguments, says) in [
        (MISSION, "--output x", "'--output'"),
        (MISSION, "--year 12", "1900"),
        (MISSION, "-m PACE", "no measurement matches `PACE`"),
        (MISSION, "--link BUS", "the only link is `PCM`"),
        (&reversed, "", "it cannot be pushed"),
    ] {
        let (options, visit) = (options(arguments), |_: &v1::Delivery<'_>| unreachable!());
        let feed = Feed::new(program(tmats), Content::Stream, &options, Heard::default(), visit);
        let failure = feed.err().unwrap();
        assert_eq!(failure.cause, Cause::Options);
        assert_holds(&failure.message, &[says]);
    }
}
