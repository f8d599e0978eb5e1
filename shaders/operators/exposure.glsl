// The operator of LearnOpenGL's HDR chapter (Joey de Vries): the share of a film's grains that light has hit.

vec3 tonemap_exposure(vec3 c) {
    return 1.0 - exp(-c);
}
