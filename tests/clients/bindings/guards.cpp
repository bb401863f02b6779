// guards JET_RECORDING MIXED_RECORDING: two decoders in one C++ program, used well and badly.

#include <cassert>
#include <fstream>
#include <iterator>
#include <string>
#include <thread>

#include "jet_decoder.h"
#include "mixed_decoder.h"

namespace {

bool holds(const std::string &text, const char *part) { return text.find(part) != text.npos; }

bool refused(jet_decoder_status given, jet_decoder_status expected, const char *says) {
    return given == expected && holds(jet_decoder_error(), says);
}

template <typename Sample> int count(void *samples, const Sample *) {
    ++*static_cast<int *>(samples);
    return 0;
}

jet_decoder *open(jet_decoder_on_sample on_sample, void *context) {
    jet_decoder *decoder;
    assert(!jet_decoder_open(JET_DECODER_RECORDING, nullptr, on_sample, nullptr, context, &decoder));
    return decoder;
}

void wrong_arguments_are_named(const std::string &data) {
    const auto bad = JET_DECODER_BAD_ARGUMENT;
    const auto content = JET_DECODER_RECORDING;
    int samples = 0;
    jet_decoder *good = open(count, &samples), *made = good;
    const char *unknown[] = {"--colour", nullptr}, *latin[] = {"--link=\xE9", nullptr};
    assert(refused(jet_decoder_open(0, nullptr, count, nullptr, nullptr, &made), bad, "`content`"));
    assert(!made);
    assert(refused(jet_decoder_open(content, nullptr, nullptr, nullptr, nullptr, &made), bad, "`on_sample`"));
    assert(refused(jet_decoder_open(content, nullptr, count, nullptr, nullptr, nullptr), bad, "`handle`"));
    assert(refused(jet_decoder_open(content, unknown, count, nullptr, nullptr, &made), bad, "--colour"));
    assert(refused(jet_decoder_open(content, latin, count, nullptr, nullptr, &made), bad, "UTF-8"));
    assert(refused(jet_decoder_push(nullptr, "", 0), bad, "`handle`"));
    assert(refused(jet_decoder_finish(nullptr, nullptr), bad, "`handle`"));
    assert(refused(jet_decoder_push(good, nullptr, 1), bad, "`bytes`"));
    assert(refused(jet_decoder_push(good, "", SIZE_MAX), bad, "`length`"));
    assert(!jet_decoder_close(nullptr));
    assert(!jet_decoder_measurement_at(jet_decoder_measurement_count()));
    assert(!jet_decoder_flag_name(JET_DECODER_FLAG_SLIP | JET_DECODER_FLAG_CRC));

    // None of that has harmed the decoder, which may also change threads.
    assert(!jet_decoder_push(good, nullptr, 0) && !jet_decoder_push(good, data.data(), data.size()));
    std::thread([good] {
        assert(!jet_decoder_finish(good, nullptr));
        assert(!*jet_decoder_error());
    }).join();
    assert(samples > 1000);
    assert(refused(jet_decoder_push(good, "", 0), JET_DECODER_MISUSE, "finished"));
    assert(!jet_decoder_close(good));
}

void a_callback_can_stop_its_decoder_but_not_call_it(const std::string &data) {
    const auto meddle = [](void *context, const jet_decoder_sample *) {
        jet_decoder *own = *static_cast<jet_decoder **>(context);
        assert(refused(jet_decoder_push(own, "", 0), JET_DECODER_MISUSE, "another call"));
        assert(jet_decoder_finish(own, nullptr) == JET_DECODER_MISUSE);
        assert(jet_decoder_close(own) == JET_DECODER_MISUSE);
        return 1;
    };
    jet_decoder *decoder = open(meddle, &decoder);
    assert(jet_decoder_push(decoder, data.data(), data.size()) == JET_DECODER_STOPPED);
    const jet_decoder_report stale = {}, *report = &stale;
    assert(jet_decoder_finish(decoder, &report) == JET_DECODER_STOPPED && !report);
    assert(!jet_decoder_close(decoder));
}

void noise_gives_a_warning_and_a_failure() {
    std::string heard, noise(5000, 'x');
    const auto hear = [](void *heard, const char *message) { *static_cast<std::string *>(heard) += message; };
    const auto stop = [](void *, const jet_decoder_sample *) { return 1; };
    jet_decoder *decoder;
    assert(!jet_decoder_open(JET_DECODER_STREAM, nullptr, stop, hear, &heard, &decoder));
    assert(!jet_decoder_push(decoder, noise.data(), noise.size()));
    assert(refused(jet_decoder_finish(decoder, nullptr), JET_DECODER_BAD_DATA, "never locks"));
    assert(holds(heard, "there is damage"));
    assert(!jet_decoder_close(decoder));
}

// The test has planted it in the check of this link's setup record.
void a_panic_becomes_a_status(const std::string &data) {
    const char *options[] = {"--link=WIDE", nullptr};
    int samples = 0;
    mixed_decoder *decoder;
    assert(!mixed_decoder_open(MIXED_DECODER_RECORDING, options, count, nullptr, &samples, &decoder));
    assert(mixed_decoder_push(decoder, data.data(), data.size()) == MIXED_DECODER_INTERNAL);
    assert(holds(mixed_decoder_error(), "planted") && !holds(jet_decoder_error(), "planted"));
    assert(mixed_decoder_finish(decoder, nullptr) == MIXED_DECODER_INTERNAL);
    assert(!mixed_decoder_close(decoder));
}

std::string read(const char *path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

} // namespace

int main(int, char **arguments) {
    const std::string jet = read(arguments[1]), mixed = read(arguments[2]);
    assert(jet_decoder_measurement_count() == 12 && mixed_decoder_measurement_count() > 12);
    a_panic_becomes_a_status(mixed);
    wrong_arguments_are_named(jet);
    a_callback_can_stop_its_decoder_but_not_call_it(jet);
    noise_gives_a_warning_and_a_failure();
}
