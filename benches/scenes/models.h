/* Models that the scenes of the `features` group share. */
#ifndef MODELS_H
#define MODELS_H

#include "bench.h"

/* Points the vertex, normal and texture coordinate arrays at a torus of radius 1. */
void make_torus(int rings, int sides);
void draw_torus(void);
/* Draws the torus at `count` places that fill a perspective view, turned for frame `n`. */
void draw_tori(int count, int n);
/* A square from -1 to 1 in the plane z = 0, whose texture repeats this often. */
void draw_square(float repeat);

#endif
