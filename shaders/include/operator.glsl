// The tone-mapping operator, chosen when the pipeline is built: the driver drops all the others.
#include "include/color.glsl"

layout(constant_id = 0) const uint OPERATOR = 0;

// What some operators need besides the colour.
struct OperatorInputs {
    float white;
};

#include "generated/operators.glsl"

// From exposed scene light to display light, in [0, 1].
vec3 apply_operator(vec3 c, OperatorInputs inputs) {
    return clamp(call_operator(OPERATOR, sanitize(c), inputs), 0.0, 1.0);
}
