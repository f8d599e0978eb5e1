// The roll-off of ITU-R BT.2390, by way of libplacebo, on the largest channel. It leaves all but the
// highlights alone, and bends those in PQ, where equal steps look equal.

const float BT2390_M1 = 0.1593017578125, BT2390_M2 = 78.84375; // SMPTE ST 2084
const float BT2390_C1 = 0.8359375, BT2390_C2 = 18.8515625, BT2390_C3 = 18.6875;

float bt2390_pq(float nits) {
    float y = pow(nits / 10000.0, BT2390_M1);
    return pow((BT2390_C1 + BT2390_C2 * y) / (1.0 + BT2390_C3 * y), BT2390_M2);
}

float bt2390_pq_inverse(float signal) {
    float p = pow(signal, 1.0 / BT2390_M2);
    return 10000.0 * pow(max(p - BT2390_C1, 0.0) / (BT2390_C2 - BT2390_C3 * p), 1.0 / BT2390_M1);
}

// Scene 1.0 and output 1.0 are `white_nits`, and the largest output is `headroom`. For SDR, give 0 and 1.
vec3 tonemap_bt2390(vec3 c, float white_nits, float headroom) {
    white_nits = white_nits > 0.0 ? white_nits : 203.0;
    float peak_nits = white_nits * headroom;

    // SDR takes in a 1000-nit source. A brighter display takes in as much more, as far as PQ goes.
    float source = bt2390_pq(min(peak_nits * 1000.0 / 203.0, 10000.0));
    float top = bt2390_pq(peak_nits) / source;
    float knee = 1.5 * top - 0.5;

    float nits = white_nits * max(c.r, max(c.g, c.b));
    float signal = min(bt2390_pq(nits) / source, 1.0);
    if (signal <= knee) {
        return c * min(peak_nits / max(nits, 1e-20), 1.0);
    }
    float rest = (1.0 - signal) / (1.0 - knee);
    return c * bt2390_pq_inverse(source * (top - (top - knee) * rest * rest * rest)) / nits;
}
