//! The facts of a PCM frame.

use super::item::Item;
use super::prose::{self, joined, keyword, traits};
use crate::layout::{Coding, Counter, Crc, Frame, LineCode, Randomizer, SyncPattern, Tags};

pub fn add_facts(frame: &Frame, item: &mut Item) {
    let Frame {
        bits,
        minor_frames,
        bit_rate,
        words,
        sync,
        counter,
        coding,
        recorded_coding,
        crc,
        choices,
        tags,
        chapter7,
        // It follows from the measurements.
        memory: _,
    } = frame;
    item.fact("bit_rate", bit_rate, bit_rate.map(prose::number));
    item.fact("frame_bits", bits, [bits.to_string()]);
    item.fact("words", words, shown_words(words));
    match tags {
        // Tags are numbered in the file's order, so locations are compared by the tags themselves.
        Some(Tags { first, bits, reversed, numbers: _ }) => {
            let shown = prose::bits(first.0, *bits) + prose::lsb_first(*reversed);
            item.fact("tag", (first, bits, reversed), [shown]);
        }
        None => item.fact("minor_frames", minor_frames, [minor_frames.to_string()]),
    }
    add_sync(*sync, item);
    item.fact("counter", counter, counter.as_ref().map(shown_counter));
    item.fact("coding", coding, shown_coding(coding));
    let recorded = Some(recorded_coding).filter(|recorded| *recorded != coding);
    let shown = recorded.map(|own| shown_coding(own).unwrap_or_else(|| "plain".to_owned()));
    item.fact("recorded_coding", recorded, shown);
    item.fact("crc", crc, crc.as_ref().map(shown_crc));

    let mut choices = choices.clone();
    choices.sort_by_key(|(identifier, _)| identifier.pattern);
    let shown =
        choices.iter().map(|(each, bits)| format!("{} for {bits} bits", prose::identifier(each)));
    item.fact("identifiers", &choices, shown);
    let shown = chapter7.iter().map(|(first, bits)| format!("{bits} bits from frame bit {first}"));
    item.fact("chapter7", chapter7, shown);
}

fn add_sync(sync: SyncPattern, item: &mut Item) {
    let SyncPattern { pattern, ignored, bits, .. } = sync;
    let shown = (bits > 0).then(|| prose::pattern(pattern, !ignored, bits));
    item.fact("sync_pattern", (pattern, ignored, bits), shown);

    let mut rules = sync;
    (rules.pattern, rules.ignored, rules.bits) = (0, 0, 0);
    let counts = [
        ("confirmations", sync.confirmations.into()),
        ("errors in search", sync.search_errors),
        ("misses", sync.misses.into()),
        ("errors in lock", sync.lock_errors),
        ("fill bits", sync.fill_bits),
    ];
    let kinds = [(sync.alternates, "alternating"), (sync.either_polarity, "either polarity")];
    let counts = counts.into_iter().map(|(name, count)| format!("{name} {count}"));
    item.fact("sync_rules", rules, counts.chain(traits(kinds)));
}

fn shown_words(runs: &[(u32, u8)]) -> impl Iterator<Item = String> {
    runs.iter().scan(0, |last, &(count, bits)| {
        let first = *last + 1;
        *last += count;
        Some(match count {
            1 => format!("{first} has {bits} bits"),
            _ => format!("{first}-{last} have {bits} bits"),
        })
    })
}

fn shown_counter(counter: &Counter) -> String {
    format!(
        "frame {}{}, {} from {} in minor frame {}",
        prose::bits(counter.first_bit, counter.bits),
        prose::lsb_first(counter.lsb_first),
        if counter.counts_down { "down" } else { "up" },
        counter.initial_count,
        counter.initial_frame
    )
}

fn shown_coding(coding: &Coding) -> Option<String> {
    let steps = [
        (coding.reversed, "reversed"),
        (coding.inverted, "inverted"),
        (coding.line_code != LineCode::Level, &format!("NRZ {}", keyword(coding.line_code))),
        (
            coding.randomizer != Randomizer::None,
            &format!("{} randomizer", keyword(coding.randomizer)),
        ),
    ];
    Some(joined(traits(steps), ", ")).filter(|steps| !steps.is_empty())
}

fn shown_crc(crc: &Crc) -> String {
    let options = [
        (crc.starts_with_ones, ", starting with ones"),
        (crc.reflected, ", reflected"),
        (crc.inverted, ", inverted"),
    ];
    format!(
        "{:#X} in frame {}, over {} bits from bit {}{}",
        crc.polynomial,
        prose::bits(crc.check_bit, crc.bits),
        crc.data_bits,
        crc.first_bit,
        joined(traits(options), "")
    )
}
