// From exposed scene light to display light, for one colour: the grade, the operator and the table.
#include "color.glsl"
#include "tonemap/table.glsl"

// What some operators need besides the colour.
struct OperatorInputs {
    float white;
    float log_average;
    float brightest;
    float peak;       // the largest output, which is 1 for SDR
    float white_nits; // of an output of 1, on an HDR display
};

#include "generated/operators.glsl"

float automatic_gain() {
    return AUTO_EXPOSURE ? meter.gain : 1.0;
}

float peak() {
    return HDR_DISPLAY ? push.peak : 1.0;
}

vec3 grade(vec3 c) {
    c = max(parameters.white_balance * c, 0.0);
    c = max(mix(vec3(luminance(c)), c, parameters.saturation), 0.0);
    return MID_GREY * pow(c / MID_GREY, vec3(parameters.contrast));
}

vec3 apply_operator(vec3 c) {
    // The statistics follow the automatic exposure, and not the user's, which they would cancel.
    float gain = automatic_gain();
    OperatorInputs inputs = {push.white, gain * meter.log_average, gain * meter.brightest, peak(), push.white_nits};
    return call_operator(OPERATOR, c, inputs);
}

vec3 apply_table(vec3 c) {
    vec2 stops = parameters.table_stops;
    switch (TABLE_INPUT) {
    case TABLE_SRGB: c = srgb_encode(min(c, 1.0)); break;
    case TABLE_REINHARD: c = c / (1.0 + c); break;
    case TABLE_LOG2: c = (log2(max(c, 1e-30)) - stops.x) / (stops.y - stops.x); break;
    }
    c = clean(look_up(c), 1.0);
    return TABLE_GIVES_SRGB ? srgb_decode(c) : c;
}

vec3 display_transform(vec3 c) {
    c = clean(c, HALF_MAX);
    if (GRADE) {
        c = min(grade(c), HALF_MAX);
    }
    // A table of scene light stands in for the operator. One of sRGB codes is a look, and follows it.
    if (TABLE_INPUT == TABLE_NONE || TABLE_INPUT == TABLE_SRGB) {
        c = apply_operator(c);
    }
    return TABLE_INPUT == TABLE_NONE ? c : apply_table(c);
}
