#include "model/flux.h"

#include <math.h>
#include <stddef.h>

#include "model/twist.h"

/* W_2 at infinite N is from Alles, Feo and Panagopoulos, hep-lat/9801003. */
static const double two_loop_limit = 0.0051069297, usual_term = 0.0152;

/* W_2 of the plaquette, from its Feynman diagrams. docs/results/two_loop.py gives the small boxes,
 * and arXiv:1902.09847 prints those of N = 16, 49 and 121 to eight decimals. */
static const struct {
    int box, flux;
    double two_loop;
} exact[] = {{2, 1, 0.00426229},    {3, 1, 0.00491902558}, {4, 1, 0.00505146434},
             {5, 1, 0.00508876516}, {5, 2, 0.00508244086}, {6, 1, 0.00510175840},
             {7, 1, 0.00510693851}, {7, 2, 0.00510077331}, {7, 3, 0.00510145713},
             {8, 3, 0.00510320414}, {9, 2, 0.00510493354}, {11, 3, 0.00510591717},
             {13, 5, 0.00510636760}};

/* L min over e of e ||e kbar / L||, where k kbar = 1 mod L and || || is the distance to an integer.
 * The larger it is, the more a state of broken centre symmetry costs. */
static int flux_quality(int flux, int box)
{
    int inverse = 1;
    while (flux * inverse % box != 1) {
        inverse++;
    }
    int least = box * box;
    for (int e = 1; e < box; e++) {
        int rest = e * inverse % box;
        int quality = e * (rest < box - rest ? rest : box - rest);
        least = quality < least ? quality : least;
    }
    return least;
}

int tek_best_flux(int box)
{
    int best = 1;
    for (int flux = 2; flux < box; flux++) {
        if (tek_flux_is_coprime(flux, box) && flux_quality(flux, box) > flux_quality(best, box)) {
            best = flux;
        }
    }
    return best;
}

double tek_flux_softness(int box, int flux)
{
    return (double)box / flux_quality(flux, box);
}

/* A fit to the exact values, which it meets within 0.002. */
double tek_estimated_flux_effect(int box, int flux)
{
    return -0.00095 * pow(fmax(tek_flux_softness(box, flux) - 3, 0), 2);
}

double tek_flux_effect(int box, int flux)
{
    for (size_t i = 0; i < sizeof exact / sizeof *exact; i++) {
        if (exact[i].box == box && (exact[i].flux == flux || exact[i].flux == box - flux)) {
            return (two_loop_limit - exact[i].two_loop) * pow(box, 4) - usual_term;
        }
    }
    return tek_estimated_flux_effect(box, flux);
}

bool tek_flux_is_good(int box, int flux)
{
    return fabs(tek_flux_effect(box, flux)) < usual_term / 5;
}
