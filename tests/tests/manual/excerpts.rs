//! The manual's code that no example has, with what it needs around it.

use tmatsc_runtime::{Flags, ch7, ch10};

mod jet {
    include!(concat!(env!("OUT_DIR"), "/jet.rs"));
}

mod nested {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

tmatsc_macros::include_tmats!("../../../examples/mission.tmt");

#[test]
fn a_stream_gives_the_highest_altitude() {
    let stream = include_bytes!("../../../examples/flight.bin");

    let mut highest = f64::NEG_INFINITY;
    let mut visit = |frame: trainer::Frame<'_>| {
        if frame.flags().is_empty() {
            highest = highest.max(frame.altitude());
        }
    };
    let mut decoder = trainer::Decoder::new();
    decoder.push(stream, &mut visit);
    decoder.finish(&mut visit);

    assert!((highest - 1170.4).abs() < 1.0, "{highest}");
}

#[test]
fn a_recording_gives_the_frames_of_its_channel() {
    // The stream's first two frames, in a throughput packet with no checksum.
    let (channel, frames) = (2, &include_bytes!("../../../examples/flight.bin")[..56]);
    let mut words = vec![0xEB25, channel, 84, 0, 60, 0, 6, 0x0900, 0, 0, 0];
    words.extend([words.iter().sum(), 0, 1 << 4]);
    words.extend(frames.as_chunks().0.iter().map(|pair| u16::from_be_bytes(*pair)));
    let recording = &Vec::from_iter(words.into_iter().flat_map(u16::to_le_bytes));
    let mut altitudes = Vec::new();
    let mut visit = |frame: trainer::Frame<'_>| altitudes.push(frame.altitude().round());

    let (mut decoder, mut clock) = (trainer::Decoder::new(), ch10::Clock::new());
    for item in ch10::items(recording) {
        let ch10::Item::Packet(packet) = item else { continue };
        clock.observe(&packet);
        if packet.channel() == channel {
            decoder.push_packet(&packet, &clock, &mut visit);
        }
    }
    decoder.finish(&mut visit);

    assert_eq!(altitudes, [412.0; 2]);
}

#[test]
fn a_transfer_gives_its_measurements() {
    use jet::avionics;

    let mut headings = Vec::new();
    let mut decoder = avionics::Decoder::new();
    decoder.push_transfer(&[0x2C62, 0x2800, 0x4000, 0x0100], None, |message| {
        if let Some(heading) = message.heading() {
            headings.push((heading, message.flags()));
        }
    });
    assert_eq!(headings, [(90.0, Flags::NONE)]);
}

#[test]
fn a_calculator_joins_a_frame_and_a_message() {
    use jet::{air_data, boom, derived};

    // 200 kt at the boom, and 196 kt in label 206.
    let frame = boom::Frame::new(&[0xEB, 0x90, 0x4E, 0x20, 0, 0, 0, 0]);
    let (mut bus, word) = (air_data::Decoder::new(), 1 << 31 | (196 * 16) << 14 | 0x61);
    let mut results = Vec::new();

    let mut calculator = derived::Calculator::new();
    calculator.push(&frame, |sample| results.push(sample));
    bus.push_word(word, None, |message| calculator.push(&message, |sample| results.push(sample)));

    let [result] = results[..] else { panic!("{results:?}") };
    assert_eq!((result.measurement.name, result.value.as_f64()), ("POSITION_ERROR", 4.0));
    assert_eq!(result.flags, Flags::NONE);
}

#[test]
fn a_guest_takes_its_host_s_frames() {
    // Each pair of host frames carries two bytes of the guest: E4 B8, and 11 80.
    let pair = |[a, b]: [u8; 2]| {
        let frame = |count, digit: u8, last| [0xEB, 0x90, count, digit << 2, 0, last, 0];
        [frame(0, a >> 4, 0), frame(1, a & 15, b)].concat()
    };
    let bytes = &[[0xE4, 0xB8], [0x11, 0x80]].map(pair).concat().repeat(3);
    let (mut host, mut guest) =
        (nested::outer::Decoder::new(), nested::outer_middle::Decoder::new());
    let mut values = Vec::new();

    host.push(bytes, |frame| guest.push_host(&frame, |frame| values.push(frame.y())));

    // The third frame waits for the next pattern, or for `finish`.
    assert_eq!(values, [0x11; 2]);
}

#[test]
fn a_chapter_7_frame_gives_its_packets() {
    // One packet of application data, two bytes long.
    let frame = &[0, 0, 0, 0, 0x04, 0x0D, 0x99, 0x00, 0x29, 0x3E, b'h', b'i'];
    let (time, flags, handle) = (None, Flags::NONE, |item: ch10::Item<'_>| panic!("{item:?}"));

    let mut decoder = ch7::Decoder::new(vec![0; 1 << 20]); // room for the longest packet
    decoder.push(frame, time, flags, |packet| {
        if packet.content == ch7::Content::CHAPTER_10 {
            ch10::items(packet.bytes).for_each(handle);
        }
    });
    decoder.gap(); // where frames are missing, and at the end

    assert_eq!(decoder.statistics().packets, 1);
}
