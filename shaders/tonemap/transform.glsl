// From exposed scene light to display light, for one colour: the grade, the operator and the table.
#include "color.glsl"
#include "tonemap/table.glsl"

// What some operators need besides the colour.
struct OperatorInputs {
    float white;
    float log_average;
    float brightest;
    float peak;       // the largest output, which is 1 for SDR
    float white_nits; // of an output of 1, on an HDR display, and 0 for SDR
};

// Light is cut off in the display's primaries. A picture within Rec.709 is cut there on any display, so that
// its pure colours stay pure.
bool shows_wide_colour() {
    return WIDE && HDR_DISPLAY;
}

vec3 limit(vec3 c, float top) {
    return shows_wide_colour() ? from_rec_2020(clamp(to_rec_2020(c), 0.0, top)) : clamp(c, 0.0, top);
}

// What an operator is given, if it cannot take a negative channel, or can only scale it.
vec3 clipped(vec3 c) {
    return WIDE ? max(c, 0.0) : c;
}

vec3 if_lit(vec3 c) {
    return WIDE && luminance(c) <= 0.0 ? vec3(0.0) : c;
}

// One file of shaders/operators, and call_operator(), which calls it.
#include "generated/operator.glsl"

float automatic_gain() {
    return AUTO_EXPOSURE ? meter.gain : 1.0;
}

float peak() {
    return HDR_DISPLAY ? push.peak : 1.0;
}

vec3 grade(vec3 c) {
    float lowest = WIDE ? -HALF_MAX : 0.0;
    c = max(parameters.white_balance * c, lowest);
    c = max(mix(vec3(luminance(c)), c, parameters.saturation), lowest);
    return sign(c) * MID_GREY * pow(abs(c) / MID_GREY, vec3(parameters.contrast));
}

vec3 apply_operator(vec3 c) {
    // The statistics follow the automatic exposure, and not the user's, which they would cancel.
    float gain = automatic_gain();
    float nits = HDR_DISPLAY ? push.white_nits : 0.0;
    OperatorInputs inputs = {push.white, gain * meter.log_average, gain * meter.brightest, peak(), nits};
    return call_operator(c, inputs);
}

vec3 apply_table(vec3 c) {
    vec2 stops = parameters.table_stops;
    switch (TABLE_INPUT) {
    case TABLE_SRGB: c = srgb_encode(min(c, 1.0)); break;
    case TABLE_REINHARD: c = c / (1.0 + c); break;
    case TABLE_LOG2: c = (log2(max(c, 1e-30)) - stops.x) / (stops.y - stops.x); break;
    }
    c = max(finite(look_up(c), 1.0), 0.0);
    return TABLE_GIVES_SRGB ? srgb_decode(c) : c;
}

vec3 display_transform(vec3 c) {
    c = WIDE ? finite(c, HALF_MAX) : clean(c, HALF_MAX);
    if (GRADE) {
        c = clamp(grade(c), -HALF_MAX, HALF_MAX);
    }
    // A table of scene light stands in for the operator. One of sRGB codes is a look, and follows it.
    if (TABLE_INPUT == TABLE_NONE || TABLE_INPUT == TABLE_SRGB) {
        c = apply_operator(c);
    }
    return TABLE_INPUT == TABLE_NONE ? c : apply_table(max(c, 0.0));
}
