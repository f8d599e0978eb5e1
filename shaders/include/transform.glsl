// From exposed scene light to display light, for one colour: the grade, the operator and the table.
// Each choice is a specialization constant, so the driver drops all that is not in use.
// The twins of the constants and of `Push` are in src/render/transform.rs.
#include "include/color.glsl"
#include "include/meter.glsl"
#include "include/table.glsl"

const uint NO_TABLE = 0, TABLE_SRGB = 1, TABLE_LINEAR = 2, TABLE_REINHARD = 3, TABLE_LOG2 = 4;

layout(constant_id = 0) const uint OPERATOR = 0;
layout(constant_id = 1) const bool GRADE = false;
layout(constant_id = 2) const uint TABLE_INPUT = NO_TABLE;
layout(constant_id = 3) const bool TABLE_GIVES_SRGB = true;
layout(constant_id = 4) const bool AUTO_EXPOSURE = false;
layout(constant_id = 5) const bool HDR_DISPLAY = false;

layout(set = 0, binding = 0) uniform Metered {
    Meter meter;
};

layout(push_constant) uniform Push {
    float exposure;
    float white;
    float saturation;
    float contrast;
    mat3 white_balance;
    vec2 table_stops;   // the range of a log2 table
    vec2 bloom_weights; // of the scene and of the bloom
    vec2 corner;        // of the part of the frame that the picture covers
    vec2 size;
    vec2 pixel_size;    // 1 / the frame's size
    vec2 cursor;        // the pixel that the panel asks about
    float local_amount;
    float white_nits;
    float peak;         // in paper whites
} push;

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
    c = max(push.white_balance * c, 0.0);
    c = max(mix(vec3(luminance(c)), c, push.saturation), 0.0);
    return MID_GREY * pow(c / MID_GREY, vec3(push.contrast));
}

vec3 apply_operator(vec3 c) {
    // The statistics follow the automatic exposure, and not the user's, which they would cancel.
    float gain = automatic_gain();
    OperatorInputs inputs = {push.white, gain * meter.log_average, gain * meter.brightest, peak(), push.white_nits};
    return call_operator(OPERATOR, c, inputs);
}

vec3 apply_table(vec3 c) {
    switch (TABLE_INPUT) {
    case TABLE_SRGB: c = srgb_encode(min(c, 1.0)); break;
    case TABLE_REINHARD: c = c / (1.0 + c); break;
    case TABLE_LOG2: c = (log2(max(c, 1e-30)) - push.table_stops.x) / (push.table_stops.y - push.table_stops.x); break;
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
    if (TABLE_INPUT == NO_TABLE || TABLE_INPUT == TABLE_SRGB) {
        c = apply_operator(c);
    }
    return TABLE_INPUT == NO_TABLE ? c : apply_table(c);
}
