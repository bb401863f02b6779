use tmatsc::diagnostic::Code;
use tmatsc::options::Options;

use crate::support::{amended, checking, compile, layout};

fn said(text: &str, options: &Options) -> Vec<String> {
    let diagnostics = compile(text, options).diagnostics;
    diagnostics
        .iter()
        .map(|one| format!("{}: {}; {}", one.code, one.message, one.advice()))
        .collect()
}

/// `check` must say just this, and compiling too if it `bears` on the decoder.
#[track_caller]
fn assert_finds(changes: &str, expected: &str, bears: bool) {
    let found = said(&amended(changes), &checking());
    assert!(matches!(&found[..], [only] if only.contains(expected)), "{found:#?}");
    assert_eq!(said(&amended(changes), &Options::default()), if bears { found } else { vec![] });
}

#[track_caller]
fn assert_clean(changes: &str) {
    assert_eq!(said(&amended(changes), &checking()), [""; 0]);
}

const COUNTER: &str = r"P-1\MF\N:4; P-1\IDC1-1:1; P-1\IDC3-1:7; P-1\IDC4-1:2;";

#[test]
fn a_misspelt_name_shows_the_default_that_takes_its_place() {
    assert_finds(
        r"D-1\WMF-1-1-1-1:00001111;",
        r"the value is `FW`; did you mean `D-1\WFM-1-1-1-1`",
        true,
    );
    assert_finds(r"D-1\WFM-1-1-1-1:FW; D-1\WMF-1-1-1-1:1;", "T207", true);
    assert_finds(r"R-1\MSN-1-1:1;", r"did you mean `R-1\MSCN-1-1`", true);
    assert_finds(r"R-1\CABLE:J4;", "T207", false);
    assert_clean(r"V-1\KES\ANY THING:1; V-1\KES\ANY THING:2; H\RACK:3; X-1\KES\P\F1\NOTE:4;");
}

#[test]
fn the_wrong_number_of_indices_is_an_error_only_where_a_number_could_change() {
    let scale = r"C-1\BFM:UNS; C-1\DCT:COE; C-1\CO:0; C-1\CO-1:2; C-1\CO-1-2:3; C-1\DCN:";
    let channels = r"R-1\TK1-1:3; R-1\CDLN-1:WING; R-1\TK1-2:4; R-1\CDLN-2:TAIL;";
    for (changes, is_error) in [
        (r"D-1\WFM-1-1-1:00001111;", true),
        (r"D-1\WP-1-1:3;", true),
        (r"P-1\F2-1:L;", true),
        (r"P-1\MF\N-1:4;", true),
        (&format!("{scale}FLAP;"), true),
        (&format!(r"{channels} R-1\RPS:I;"), true),
        (&format!(r"{channels} R-1\RPS-1-1:I;"), true),
        (&format!(r"{channels} R-1\RPS-2-1:I;"), false),
        (&format!("{scale}UNUSED;"), false),
        (r"D-1\WFM-1-1-1:FW;", false),
        (r"P-1\F2:L; P-1\F2-1:L;", false),
        (r"P-1\F2:M; P-1\F2-1:L;", true),
        (r"D-1\MNF\N-1-1:1;", false),
        (r"C-1\DCN:FLAP; C-1\BFM:UNS; C-1\MN3-1:deg;", false),
        (r"P-2\DLN:SPARE; P-2\F1:8; P-2\MF1:3; P-2\MF5:1110; P-2\F2-1:L;", false),
    ] {
        let compilation = compile(amended(changes), &checking());
        let mut found = compilation.diagnostics.iter();
        let found = found.find(|one| one.message.contains("wrong number of indices"));
        assert_eq!(found.map(|one| one.is_error()), Some(is_error), "{changes}");
        assert_eq!(compilation.failed(), is_error, "{changes}");
    }
    assert_finds(r"D-1\WFM-1-1-1:00001111;", r"write it as `D-x\WFM-y-n-m-e`", true);
}

#[test]
fn a_command_word_takes_one_hexadecimal_prefix() {
    let bus = r"B-1\DLN:BUS; B-1\MN-1-1-1:X; B-1\MWN-1-1-1-1:1; B-1\CWE-1-1:W; B-1\CMD-1-1:";
    assert_eq!(layout(format!("{bus}0x2C62;")), layout(format!("{bus}2C62;")));
    assert!(compile(format!("{bus}0x0x2C62;"), &Options::default()).failed());
}

#[test]
fn a_lookalike_character_is_named() {
    assert_finds(r"P-1\D2:9.6E−1;", "it holds U+2212", true);
}

#[test]
fn other_links_do_not_trouble_the_one_that_is_chosen() {
    let text = amended(r"P-2\DLN:TAIL; P-2\MFN:4;");
    assert_eq!(said(&text, &Options { links: vec!["wing".into()], ..Options::default() }), [""; 0]);
}

#[test]
fn values_and_counts_that_decoding_ignores_are_still_checked() {
    assert_finds(r"G\OD:31-01-2031;", "expects a date as MM-DD-YYYY", false);
    assert_finds(r"G\DSI\N:2; G\DSI-1:BAY;", "is 2, but there is 1", false);
    assert_finds(r"G\PN:A; G\PN:B;", "T205", false);
    assert_finds(&format!(r"D-1\MN-1-1:{};", "N".repeat(65)), "at most 64 characters", false);
}

#[test]
fn a_near_miss_bears_on_the_decoder_and_a_stray_name_does_not() {
    assert_finds(r"C-1\DCN:FLAP_; C-1\BFM:TWO;", "did you mean `FLAP`?", true);
    assert_finds(r"C-1\DCN:RUDDER; C-1\BFM:TWO;", "T405", false);
    assert_finds(r"R-1\TK1-1:3; R-1\CDLN-1:WING1;", "did you mean `WING`?", true);
    let channels = r"R-1\TK1-1:3; R-1\CDLN-1:WING; R-1\TK1-2:4; R-1\CDLN-2:WING2;";
    assert_finds(&format!(r"{channels} R-1\CDT-2:PCMIN;"), "no link has that name; correct", false);
    assert_clean(&format!(r"{channels} R-1\CDT-2:VIDIN;"));
}

#[test]
fn overlap_needs_the_same_bit_in_the_same_frame() {
    let slat = |place: &str| {
        format!(
            r"{COUNTER} P-1\IDC6-1:0; D-1\FI-1-1-1-1:2; D-1\WFM-1-1-1-1:11110000;
                   D-1\MN-1-2:SLAT; D-1\WP-1-2-1-1:2; {place}"
        )
    };
    assert_clean(&slat(r"D-1\FP-1-2-1-1:2; D-1\FI-1-2-1-1:2;"));
    assert_clean(&slat(r"D-1\FI-1-2-1-1:1; D-1\WFM-1-2-1-1:00001111;"));
    assert_finds(&slat(r"D-1\FP-1-2-1-1:3;"), "`SLAT` shares bits with `FLAP`", false);
    assert_finds(&slat(r"D-1\FI-1-2-1-1:1; D-1\WFM-1-2-1-1:00011111;"), "T606", false);
    // The fragment in frame 1 counts there, though its sample is complete only in frame 2.
    assert_finds(&slat(r"D-1\WP-1-2-1-2:3; D-1\FP-1-2-1-2:2;"), "T606", false);
}

#[test]
fn a_relative_measurement_may_share_its_parents_bits() {
    assert_clean(r"D-1\MN-1-2:UP; D-1\LT-1-2:REL; D-1\REL1-1-2-1:FLAP; D-1\REL2-1-2-1:10000000;");
}

#[test]
fn the_counter_may_be_measured_but_not_mixed_in() {
    let on_counter = format!(r"{COUNTER} P-1\IDC6-1:0; D-1\WP-1-1-1-1:1;");
    assert_clean(&on_counter);
    assert_clean(&format!(r"{on_counter} D-1\WFM-1-1-1-1:11111100;"));
    assert_finds(&format!(r"{on_counter} D-1\WFM-1-1-1-1:11111110;"), "T607", true);
}

#[test]
fn a_counter_must_hold_every_count_from_where_it_starts() {
    assert_clean(&format!(r"{COUNTER} P-1\IDC6-1:3; P-1\IDC10-1:DEC;"));
    assert_finds(&format!(r"{COUNTER} P-1\IDC6-1:1;"), "cannot count from 1 to 4", true);
}

#[test]
fn a_stated_rate_is_held_against_the_layout() {
    assert_finds(
        r"C-1\DCN:FLAP; C-1\BFM:UNS; C-1\SR:100;",
        "gives `FLAP` 200 samples a second",
        true,
    );
}

#[test]
fn a_digest_covers_every_byte_but_its_own() {
    // From `printf 'G\\PN:\xb0;\r\n\r\n' | sha256sum`.
    let file = b"G\\PN:\xB0;\r\nG\\SHA:2-cfb9381bdd9ea933ea3ebce071142ed5ef7684a9dd0535560d5cbcfdf2cee0df;\r\n";
    let codes = |bytes: &[u8]| {
        Vec::from_iter(compile(bytes, &checking()).diagnostics.iter().map(|one| one.code))
    };
    assert_eq!(codes(file), []);
    assert_eq!(codes(&[file, &b"\0\0"[..]].concat()), []);
    assert_eq!(codes(&[file, &b"\n"[..]].concat()), [Code::Digest]);
}

#[test]
fn a_formulas_fault_is_placed_inside_it() {
    for (formula, code, place, message) in [
        ("FLAP * * 2", Code::Formula, "*", "but found `*`"),
        ("FLAP *\n * 2", Code::Formula, "FLAP *\n * 2", "(at character 8 of the formula)"),
        ("FLAP + FLOP", Code::Dangling, "FLOP", "which is no usable measurement"),
    ] {
        let text = amended(&format!(r"C-1\DCN:D; C-1\DCT:DER; C-1\DPAT:A; C-1\DPA:{formula};"));
        let diagnostics = compile(&text, &checking()).diagnostics;
        let found = diagnostics.iter().find(|one| one.code == code).unwrap();
        assert!(found.message.ends_with(message), "{}", found.message);
        assert_eq!(&text[found.span().unwrap().range()], place);
    }
}

#[test]
fn a_subframe_without_a_position_takes_the_first_ones_or_is_refused() {
    let fragmented = |rest: &str| {
        let format = r"P-1\DLN:L; P-1\D2:9600; P-1\F1:8; P-1\MF1:5; P-1\MF5:1110101110010000; P-1\IDC6-1:0;
            P-1\SF1-1-1:A; P-1\SF4-1-1-1:2; P-1\SF1-1-2:B; P-1\SF4-1-2-1:4; D-1\DLN:L; D-1\MN-1-1:M;
            D-1\LT-1-1:SFFR; D-1\FSF3-1-1-1:A; D-1\FSF8-1-1-1-1:3; D-1\FSF3-1-1-2:B;";
        format!("{format}{COUNTER}{rest}")
    };
    assert_eq!(layout(fragmented("")), layout(fragmented(r"D-1\FSF8-1-1-2-1:3;")));
    assert_eq!(said(&fragmented(""), &Options::default()).len(), 1);
    assert!(compile(fragmented(r"D-1\FSF8-1-1-1-2:4;"), &Options::default()).failed());
}

#[test]
fn reading_stops_after_too_many_faults() {
    for piece in ["a;", r"P-1\a b;", "G\\PN:1\n"] {
        let found = said(&piece.repeat(tmatsc::limits::FINDINGS + 2), &checking());
        assert!(
            matches!(&found[..], [only] if only.starts_with("T102")),
            "{piece}: {}",
            found.len()
        );
    }
}

fn derived(index: usize, formula: &str) -> String {
    format!(r"C-{index}\DCN:X{index}; C-{index}\DCT:DER; C-{index}\DPA:{formula};")
}

#[test]
fn only_the_first_of_many_wrong_names_cost_a_search() {
    let wrong: String = (1..=150).map(|index| derived(index, "FLOP")).collect();
    let found = said(&amended(&wrong), &Options::default());
    let suggested = found.iter().filter(|one| one.ends_with("did you mean `FLAP`?"));
    assert_eq!((found.len(), suggested.count()), (150, 100));
}

#[test]
fn a_chosen_link_keeps_the_derived_parameters_that_need_no_other() {
    let formulas = ["X2 + X2", "FLAP * 2", "X4 + X1", "RUDDER"];
    let groups: String = formulas.iter().zip(1..).map(|(text, n)| derived(n, text)).collect();
    let options = Options { links: vec!["WING".into()], ..Options::default() };
    let compilation = compile(amended(&groups), &options);
    let kept = compilation.mission.derived.iter().map(|each| &each.name.value);
    assert_eq!(Vec::from_iter(kept), ["X1", "X2"]);
    assert!(compilation.diagnostics[0].message.ends_with("left out: `X3`, `X4`"));
}

#[test]
fn a_huge_name_is_refused_before_it_multiplies() {
    let name = "N".repeat(1 << 20);
    assert_finds(&format!(r"D-1\DLN:{name};"), "longer than the limit of 4096 bytes", true);
}
