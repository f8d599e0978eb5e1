#!/usr/bin/env python3
# moderngl's own annotations do not admit its `backend` argument, or a texture as an attachment.
# mypy: disable-error-code="arg-type,union-attr"
"""The speed baseline: the tunnel drawn the usual OpenGL way, with no window.

Four lights, a depth buffer, a trilinear 1024x1024 sRGB texture, an RGBA16F target, then a
full-screen pass with the exposure operator and gamma 2.2. `--bloom` adds a six-level bloom chain
(13 taps down, 3x3 tent up). Prints the median wall-clock time of a finished frame as JSON.

With no GPU it runs on llvmpipe, the rasteriser that is behind lavapipe too. `scripts/benchmark`
installs what it needs.
"""

import argparse
import itertools
import json
import statistics
import time

import moderngl
import numpy as np
from PIL import Image

SCENE_VERTEX = """#version 330
uniform float aspect;
in vec3 corner; in vec3 inward; in vec2 st;
out vec3 p; out vec3 n; out vec2 uv;
void main() {
    p = corner * vec3(2.5, 2.5, 27.5) + vec3(0, 0, 25); n = inward; uv = st;
    float f = 1.0 / tan(radians(22.5));
    gl_Position = vec4(-p.x * f / aspect, p.y * f, (p.z * 100.1 - 20.0) / 99.9, p.z);
}"""
SCENE_FRAGMENT = """#version 330
uniform sampler2D source; uniform vec3 where[4]; uniform vec3 power[4];
in vec3 p; in vec3 n; in vec2 uv; out vec4 result;
void main() {
    vec3 sum = vec3(0);
    for (int i = 0; i < 4; i++) {
        vec3 l = where[i] - p;
        sum += power[i] * max(dot(normalize(l), normalize(n)), 0.0) / dot(l, l);
    }
    result = vec4(sum * texture(source, uv).rgb, 1);
}"""
SCREEN_VERTEX = """#version 330
out vec2 uv;
void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0; gl_Position = vec4(uv * 2.0 - 1.0, 0, 1); }"""
SCREEN_FRAGMENT = """#version 330
uniform sampler2D source; uniform sampler2D glow; in vec2 uv; out vec4 result;
vec3 tap(float x, float y) { return texture(source, uv + vec2(x, y) / vec2(textureSize(source, 0))).rgb; }
vec3 plus(float r) { return tap(r, 0.) + tap(-r, 0.) + tap(0., r) + tap(0., -r); }
vec3 corners(float r) { return tap(r, r) + tap(-r, r) + tap(r, -r) + tap(-r, -r); }
vec3 shown(vec3 c) { return pow(1.0 - exp(-c), vec3(1.0 / 2.2)); }
void main() { result = vec4(%s, 1); }"""
DOWN = "(tap(0., 0.) + corners(1.)) / 8.0 + plus(2.) / 16.0 + corners(2.) / 32.0"
UP = "tap(0., 0.) / 4.0 + plus(1.) / 8.0 + corners(1.) / 16.0"
TONEMAP = "shown(texture(source, uv).rgb)"
TONEMAP_GLOW = "shown(mix(texture(source, uv).rgb, texture(glow, uv).rgb / 6.0, 0.04))"
GL_SRGB8_ALPHA8, GL_R11F_G11F_B10F = 0x8C43, 0x8C3A


def cube() -> bytes:
    rows = []
    for axis in range(3):
        for side in (-1, 1):
            for a, b in ((-1, -1), (1, -1), (1, 1), (1, 1), (-1, 1), (-1, -1)):
                x, y, z = np.roll([side, a, b], axis)
                st = (y + 1, 1 - z) if axis == 0 else (x + 1, 1 - z) if axis == 1 else (x + 1, y + 1)
                rows.append([x, y, z, *np.roll([-side, 0, 0], axis), st[0] / 2, st[1] / 2])
    return np.array(rows, "f4").tobytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("texture", help="the wall texture, resized to 1024x1024")
    parser.add_argument("--size", default="1280x720")
    parser.add_argument("--frames", type=int, default=40)
    parser.add_argument("--bloom", action="store_true")
    parser.add_argument("--output", help="save the last frame")
    args = parser.parse_args()
    size = tuple(map(int, args.size.split("x")))

    gl = moderngl.create_standalone_context(backend="egl")
    texels = Image.open(args.texture).convert("RGBA").resize((1024, 1024)).tobytes()
    wall = gl.texture((1024, 1024), 4, texels, internal_format=GL_SRGB8_ALPHA8)
    wall.build_mipmaps()
    program = gl.program(vertex_shader=SCENE_VERTEX, fragment_shader=SCENE_FRAGMENT)
    program["aspect"] = size[0] / size[1]
    program["where"] = [(0, 0, 49.5), (-1.4, -1.9, 9), (0, -1.8, 4), (0.8, -1.7, 6)]
    program["power"] = [(200, 200, 200), (0.1, 0, 0), (0, 0, 0.2), (0, 0.1, 0)]
    tunnel = gl.vertex_array(program, gl.buffer(cube()), "corner", "inward", "st")

    def screen_pass(expression: str) -> moderngl.VertexArray:
        return gl.vertex_array(
            gl.program(vertex_shader=SCREEN_VERTEX, fragment_shader=SCREEN_FRAGMENT % expression), []
        )

    def draw(screen: moderngl.VertexArray, source: moderngl.Framebuffer, target: moderngl.Framebuffer) -> None:
        target.use()
        source.color_attachments[0].use(0)
        screen.render(vertices=3)

    hdr = gl.framebuffer(gl.texture(size, 4, dtype="f2"), gl.depth_renderbuffer(size))
    shown = gl.framebuffer(gl.texture(size, 4))
    chain = [hdr] + [
        gl.framebuffer(gl.texture((size[0] >> i, size[1] >> i), 3, dtype="f4", internal_format=GL_R11F_G11F_B10F))
        for i in range(1, 7 if args.bloom else 1)
    ]
    for level in chain:
        level.color_attachments[0].repeat_x = level.color_attachments[0].repeat_y = False
    down, up, tonemap = map(screen_pass, (DOWN, UP, TONEMAP_GLOW if args.bloom else TONEMAP))
    if args.bloom:
        tonemap.program["glow"] = 1
        chain[1].color_attachments[0].use(1)
    gl.blend_func = moderngl.ONE, moderngl.ONE

    times = []
    for _ in range(10 + args.frames):
        start = time.perf_counter()
        gl.enable_only(moderngl.DEPTH_TEST)
        hdr.use()
        hdr.clear()
        wall.use(0)
        tunnel.render()
        gl.enable_only(moderngl.NOTHING)
        for large, small in itertools.pairwise(chain):
            draw(down, large, small)
        gl.enable_only(moderngl.BLEND)
        for small, large in zip(chain[:1:-1], chain[-2:0:-1]):
            draw(up, small, large)
        gl.enable_only(moderngl.NOTHING)
        draw(tonemap, hdr, shown)
        gl.finish()
        times.append(1e3 * (time.perf_counter() - start))

    if args.output:
        Image.frombytes("RGB", size, shown.read()).transpose(Image.Transpose.FLIP_TOP_BOTTOM).save(args.output)
    print(json.dumps({"device": gl.info["GL_RENDERER"], "frame_ms": {"median": statistics.median(times[10:])}}))


if __name__ == "__main__":
    main()
