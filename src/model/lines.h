/* Products of links along a path, in any ring. */
#ifndef TEK_MODEL_LINES_H
#define TEK_MODEL_LINES_H

#include "model/contour.h"
#include "model/model.h"

/* Tr / N of the twist eaters along it: a phase if it closes on a periodic lattice of side L, and
 * else 0. */
tek_complex tek_vacuum_trace(const tek_model *model, const tek_contour *contour);

/* With W = Tr / N of the links along it, adds this rank's share of weight (W / vacuum - 1) to a
 * scalar series, or of weight W where the vacuum value is 0. Overwrites `spare`, a general series,
 * and the model's scratch space. */
void tek_add_line(const tek_model *model, tek_complex *sum, int piece, double weight,
                  const tek_series *link, const tek_contour *contour, tek_series spare);

/* link^exponent, which is the link itself or lies in model->general. */
tek_series tek_link_power(const tek_model *model, tek_series link, int exponent);

#endif
