// What the metering passes know about the scene. The twin of this struct is in src/render/effects/meter.rs.

struct Meter {
    float gain;        // the automatic exposure
    float metered;     // log2 of the luminance that the last frame asked to be mid grey
    float adapted;     // log2 of the luminance that is mid grey now
    uint started;      // 0 until a frame has had something to meter
    float log_average; // over every pixel, for the operators that ask for it
    float brightest;
};
