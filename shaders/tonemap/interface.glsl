// All that the tone-map pass is given. Its twin is src/render/tonemap/interface.rs, and a test holds the two together.
// Local tone mapping, the panel's probe and --export-lut run the same code, and so take the same.
#extension GL_EXT_samplerless_texture_functions : require
#include "effects/meter.glsl"

layout(push_constant) uniform Push {
    float exposure;   // multiplies the scene's light
    float white;      // the input that reinhard-extended sends to white
    float peak;       // the largest output on an HDR display, in paper whites
    float white_nits; // of an output of 1 there
} push;

// With --buffer none there are no such images, and the tunnel's own bindings take their places.
#ifndef ONE_PASS
layout(set = 0, binding = 0) uniform texture2D hdr;
layout(set = 0, binding = 1) uniform sampler2D bloom;
#endif
layout(set = 0, binding = 2) uniform sampler2D local_fit;
layout(set = 0, binding = 3) uniform texture2D overlay;
layout(set = 0, binding = 4) uniform Metered { Meter meter; };

struct Domain {
    vec3 low;
    uint size; // 0 if the table has no such part
    vec3 high;
    uint first;
};

layout(set = 0, binding = 5) readonly buffer Table {
    Domain curves;
    Domain cube;
    vec4 entries[];
} table;

layout(set = 0, binding = 6) uniform Parameters {
    mat3 white_balance;
    vec2 table_stops;   // the range of a log2 table
    vec2 bloom_weights; // of the scene and of the bloom
    vec2 corner;        // of the part of the frame that the picture covers
    vec2 size;
    vec2 pixel_size;    // 1 / the frame's size
    vec2 cursor;        // the pixel that the panel asks about
    float saturation;
    float contrast;
    float local_amount;
    float rounding;     // the buffer's, as a share of a colour's largest channel
} parameters;

// Binding 7 is in operators/aces2.glsl, so that it can be lifted whole. 8 is for a compute shader's own results.

// The values of TABLE_INPUT, ENCODING and VIEW.
const uint TABLE_NONE = 0, TABLE_SRGB = 1, TABLE_LINEAR = 2, TABLE_REINHARD = 3, TABLE_LOG2 = 4;
const uint LINEAR = 0, SRGB_TARGET = 1, SRGB_CODES = 2, PQ_10 = 3, PQ_16 = 4, SCRGB = 5, SCRGB_RELATIVE = 6;
const uint FINAL = 0, FALSE_COLOUR = 1, CLIPPING = 2, GAMUT = 4;

// Each choice is a specialization constant, so the driver drops all the code that is not in use.
layout(constant_id = 0) const uint OPERATOR = 0; // picks the module: build.rs compiles one for each operator
layout(constant_id = 1) const bool GRADE = false;
layout(constant_id = 2) const uint TABLE_INPUT = TABLE_NONE;
layout(constant_id = 3) const bool TABLE_GIVES_SRGB = true;
layout(constant_id = 4) const bool AUTO_EXPOSURE = false;
layout(constant_id = 5) const bool HDR_DISPLAY = false;
layout(constant_id = 6) const bool BLOOM = false;
layout(constant_id = 7) const bool LOCAL = false;
layout(constant_id = 8) const uint ENCODING = SRGB_TARGET;
layout(constant_id = 9) const bool GAMMA_2_2 = false;
layout(constant_id = 10) const bool DITHER = true;
layout(constant_id = 11) const bool OVERLAY = false;
layout(constant_id = 12) const uint VIEW = FINAL;
layout(constant_id = 13) const bool BORDER = false;
layout(constant_id = 14) const bool WIDE = false; // the picture or the operator has colours beyond Rec.709
// For --buffer none alone.
layout(constant_id = 15) const bool BLINN_PHONG = false;
layout(constant_id = 16) const bool LAMPS = false;
