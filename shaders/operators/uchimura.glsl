// Hajime Uchimura's curve for Gran Turismo Sport, by way of tizian/tonemapper: a toe, a straight
// middle, and a shoulder that nears `peak`. That is 1 for SDR.

vec3 tonemap_uchimura(vec3 c, float peak) {
    const float LINEAR_START = 0.22, LINEAR_LENGTH = 0.4, TOE_POWER = 1.33; // contrast 1, no pedestal
    float knee = LINEAR_START + (peak - LINEAR_START) * LINEAR_LENGTH;

    vec3 toe = LINEAR_START * pow(c / LINEAR_START, vec3(TOE_POWER));
    vec3 lower = mix(toe, c, smoothstep(0.0, LINEAR_START, c));
    vec3 shoulder = peak - (peak - knee) * exp((knee - c) / (peak - knee));
    return mix(shoulder, lower, lessThan(c, vec3(knee)));
}
