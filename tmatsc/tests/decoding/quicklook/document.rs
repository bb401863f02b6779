//! The page around the charts, and the options that go with it.

use sha2::{Digest, Sha256};

use super::reader::{Chart, between};
use super::{page, stream};
use crate::{Folder, assert_holds, link};

#[test]
fn measurements_beyond_the_charts_are_in_the_summary_and_both_say_so() {
    let tmats = link(1, "A").replace("MF1:2;", "MF1:401;");
    let frame = [0xEB90].into_iter().chain(1..=400).flat_map(u16::to_be_bytes);
    let folder =
        Folder::with(tmats.split("D-1").next().unwrap(), frame.collect::<Vec<_>>().repeat(4));
    let (all, said) = page(&folder, "--words --quiet");
    let warning = "have a chart, which leaves 200 measurements in the summary alone";
    assert_holds(&said, &[warning]);
    assert_holds(&all, &[warning, "<td>W400</td><td>4</td><td>400</td><td>400</td>"]);
    assert_eq!(all.matches("<figure").count(), 200);

    let (chosen, _) = page(&folder, "--words -m w40? --from 0.3");
    assert_holds(Chart::of(&chosen, "W400").figure, &["3 samples · min 400"]);
    assert_holds(&chosen, &["Only these measurements: w40?", "Only the time"]);
}

#[test]
fn text_stays_text_and_the_policy_admits_only_the_page_itself() {
    let evil = "</script><img onerror=\"alert(1)\">&";
    let tmats =
        link(1, "A").replace(":A;", &format!(":{evil};")).replace(":a;", &format!(":{evil};"))
            + &format!(
                r"C-1\DCN:{evil}; C-1\MN1:{evil}; C-1\MN3:{evil}; C-1\BFM:UNS; C-1\DCT:DIS;
            C-1\DIC\N:1; C-1\DICI\N:0; C-1\DICC-1:0; C-1\DICP-1:{evil};"
            );
    let (page, _) = page(&Folder::with(&tmats, stream([0; 4])), "-m *<img*");
    let escaped = "&lt;/script&gt;&lt;img onerror=&quot;alert(1)&quot;&gt;&amp;";
    assert_eq!(Chart::of(&page, escaped).rows()[0].0, escaped);
    assert_eq!((page.matches("<img").count(), page.matches("</script").count()), (0, 1));

    let policy = between(&page, "Policy\" content=\"", "\"");
    for element in ["style", "script"] {
        let text = between(&page, &format!("<{element}>"), &format!("</{element}>"));
        // As a browser reads it, from any checkout.
        let hash = base64(&Sha256::digest(text.replace("\r\n", "\n")));
        assert_holds(policy, &["default-src 'none';", &format!("{element}-src 'sha256-{hash}=';")]);
    }
}

/// Without padding.
fn base64(bytes: &[u8]) -> String {
    let digits: Vec<_> = ('A'..='Z').chain('a'..='z').chain('0'..='9').chain(['+', '/']).collect();
    let bit = |at: usize| bytes.get(at / 8).map_or(0, |byte| usize::from(byte >> (7 - at % 8) & 1));
    let digit = |start| digits[(start..start + 6).fold(0, |all, at| 2 * all + bit(at))];
    (0..8 * bytes.len()).step_by(6).map(digit).collect()
}

#[test]
fn other_options_work_with_a_page_or_are_refused_by_name() {
    let folder = Folder::with(&link(1, "A"), stream(0..10));
    let (file, _) = page(&folder, "");
    let command = "decode --tmats m.tmt data";
    assert_eq!(folder.run(0, &format!("{command} --format html --threads 1")).0, file);
    folder.run(0, &format!("{command} --format html -o set/"));
    assert_eq!(folder.text("set/quicklook/recording=data/part-0.html"), file);
    for (status, option, reason) in [
        (2, "--wide", "--wide"),
        (2, "--summary", "--summary"),
        (1, "--from 99", "no frame holds a selected sample"),
    ] {
        assert_holds(&folder.run(status, &format!("{command} -o page.html {option}")).1, &[reason]);
        assert_eq!(folder.text("page.html"), file);
    }
}
