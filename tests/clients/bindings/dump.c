/* dump recording|stream FILE [OPTION...]: prints every member of every measurement and sample. */

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "mixed_decoder.h"

static void print_measurement(const mixed_decoder_measurement *each) {
    assert(each->size == sizeof *each);
    printf("measurement\t%s\t%s\t%d\t%s\t%s\t%s", each->name, each->link, each->is_derived,
           each->units, each->description, each->note);
    printf("\t%a\t%a\t%a\t%a\t%a\t%a\t%a\t%a\n", each->rate_hz, each->filter_delay_s,
           each->range_low, each->range_high, each->warning_low, each->warning_high,
           each->alert_low, each->alert_high);
}

static const char *epoch_name(mixed_decoder_epoch epoch) {
    switch (epoch) {
    case MIXED_DECODER_EPOCH_NONE: return "none";
    case MIXED_DECODER_EPOCH_START: return "start";
    case MIXED_DECODER_EPOCH_YEAR: return "year";
    case MIXED_DECODER_EPOCH_LEAP_YEAR: return "leap year";
    case MIXED_DECODER_EPOCH_UNIX: return "unix";
    default: return "?";
    }
}

static void print_value(const mixed_decoder_sample *sample) {
    if (sample->text) {
        assert(strlen(sample->text) == sample->text_length);
        printf("%s", sample->text);
    } else if (sample->kind == MIXED_DECODER_KIND_REAL) {
        printf("%a", sample->value);
    } else if (sample->kind == MIXED_DECODER_KIND_SIGNED) {
        assert(sample->value == (double)sample->as_signed);
        printf("%" PRId64, sample->as_signed);
    } else if (sample->kind == MIXED_DECODER_KIND_UNSIGNED) {
        assert(sample->value == (double)sample->as_unsigned);
        printf("%" PRIu64, sample->as_unsigned);
    } else {
        assert(sample->kind == MIXED_DECODER_KIND_NONE && sample->value != sample->value);
        assert(sample->flags & MIXED_DECODER_FLAG_INVALID);
    }
}

static int print_sample(void *context, const mixed_decoder_sample *sample) {
    (void)context;
    assert(sample->size == sizeof *sample);
    assert(sample->measurement == mixed_decoder_measurement_at(sample->measurement->index));
    printf("sample\t%s\t%" PRId64 "\t%d\t%s\t%s\t", epoch_name(sample->epoch), sample->time_ns,
           (int)sample->channel, sample->link, sample->measurement->name);
    if (sample->has_raw)
        printf("%" PRIu64, sample->raw);
    printf("\t");
    print_value(sample);
    printf("\t");
    for (uint32_t flag = 1; flag; flag <<= 1)
        if (sample->flags & flag)
            printf("%s%s", sample->flags & (flag - 1) ? "|" : "", mixed_decoder_flag_name(flag));
    printf("\n");
    return 0;
}

int main(int count, char **arguments) {
    assert(count >= 3);
    for (size_t index = 0; index < mixed_decoder_measurement_count(); index++)
        print_measurement(mixed_decoder_measurement_at(index));

    mixed_decoder *decoder;
    mixed_decoder_status status = mixed_decoder_open(
        strcmp(arguments[1], "stream") ? MIXED_DECODER_RECORDING : MIXED_DECODER_STREAM,
        (const char *const *)arguments + 3, print_sample, NULL, NULL, &decoder);
    FILE *file = fopen(arguments[2], "rb");
    assert(file);
    char bytes[301];
    /* Pushes of every length end at every kind of place. */
    for (size_t turn = 0; !status && !feof(file); turn++)
        status = mixed_decoder_push(decoder, bytes, fread(bytes, 1, turn % sizeof bytes, file));
    fclose(file);

    const mixed_decoder_report *report = NULL;
    if (!status)
        status = mixed_decoder_finish(decoder, &report);
    if (report) {
        assert(report->size == sizeof *report);
        printf("damaged\t%d\n", report->is_damaged);
        fprintf(stderr, "%s\n", report->summary);
    }
    if (status)
        fprintf(stderr, "error: %s\n", mixed_decoder_error());
    mixed_decoder_close(decoder);
    return status;
}
