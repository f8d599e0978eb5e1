// Exposure fusion (Mertens, Kautz and Van Reeth, 2007), after Bart Wronski's real-time form of it (2022).
// Four exposures of the picture ride in the four channels of an image.

const vec4 BRACKET_STOPS = vec4(-7.0, -3.5, 0.0, 4.5);
