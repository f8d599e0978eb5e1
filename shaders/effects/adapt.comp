#version 460
// Reads the histogram, and moves the eye's one state towards it. The percentiles and rates are Bevy's.
#include "effects/metering.glsl"

layout(constant_id = 0) const bool KEEP_HIGHLIGHTS = true;

layout(local_size_x = 1) in;

const float MOST_STOPS_OVER_GREY = 3.0;
const float STOPS_PER_SECOND_TO_LIGHT = 3.0;
const float STOPS_PER_SECOND_TO_DARK = 1.0;
const float EASING_STOPS = 1.5;

// Nearer than this, which is a fifth of a code, the eye has arrived and the window can rest.
const float AT_REST_STOPS = 0.005;

// The mean log luminance of the samples between the 10th and 90th percentiles.
float trimmed_mean(float total) {
    float below = 0.0, sum = 0.0;
    for (uint bin = 0; bin < BINS; bin++) {
        float count = state.counts[bin];
        float kept = clamp(below + count, 0.1 * total, 0.9 * total) - clamp(below, 0.1 * total, 0.9 * total);
        sum += kept * (bin + state.offsets[bin] / (STEPS_PER_BIN * max(count, 1.0)));
        below += count;
    }
    return LOWEST_STOP + sum / (0.8 * total * BINS_PER_STOP);
}

// The log luminance of the 90th percentile. It is placed within its bin by what is known of the samples there.
float ninetieth(float total) {
    float rest = 0.9 * total;
    uint bin = 0;
    for (; bin < BINS - 1 && state.counts[bin] < rest; bin++) {
        rest -= state.counts[bin];
    }
    float count = max(state.counts[bin], 1.0);
    float steps = min(max(state.offsets[bin] / count, STEPS_PER_BIN * rest / count), state.tops[bin]);
    return LOWEST_STOP + (bin + steps / STEPS_PER_BIN) / BINS_PER_STOP;
}

// A steady rate, then an exponential ease. This solves the motion exactly, so that one long step
// ends where many short ones do.
float approach(float from, float to, float seconds) {
    float travel = seconds * (to > from ? STOPS_PER_SECOND_TO_LIGHT : STOPS_PER_SECOND_TO_DARK);
    float steady = clamp(abs(to - from) - EASING_STOPS, 0.0, travel);
    return to - sign(to - from) * (abs(to - from) - steady) * exp((steady - travel) / EASING_STOPS);
}

void main() {
    uint total = 0;
    for (uint bin = 0; bin < BINS; bin++) {
        total += state.counts[bin];
    }

    // A black frame leaves the eye as it was.
    Meter meter = state.meter;
    if (total > 0) {
        float metered = trimmed_mean(total);
        // Or a lit table in a dark room would burn out.
        metered = KEEP_HIGHLIGHTS ? max(metered, ninetieth(total) - MOST_STOPS_OVER_GREY) : metered;
        // The scene changed some time between the two frames, so each has half of that time.
        float halfway = approach(meter.adapted, meter.metered, 0.5 * push.seconds);
        float adapted = approach(halfway, metered, 0.5 * push.seconds);
        // At thousands of frames a second, the last steps are too small for a float to take.
        bool stuck = push.seconds > 0.0 && adapted == meter.adapted;
        bool arrived = abs(adapted - metered) <= (stuck ? 20.0 : 1.0) * AT_REST_STOPS;
        meter.adapted = meter.started == 0 || arrived ? metered : adapted;
        meter.metered = metered;
        meter.started = 1;
    } else {
        meter.metered = meter.adapted;
    }
    meter.gain = meter.started == 1 ? MID_GREY / exp2(meter.adapted) : 1.0;
    state.meter = meter;
}
