#include "model/twist.h"

#include <math.h>
#include <stdlib.h>

const int tek_plane[TEK_PLANES][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};

int tek_box_size(int n)
{
    long box = n > 0 ? lround(sqrt(n)) : 0;
    return box * box == n ? (int)box : 0;
}

bool tek_flux_is_coprime(int flux, int box)
{
    while (flux != 0) {
        int rest = box % flux;
        box = flux;
        flux = rest;
    }
    return abs(box) == 1;
}

tek_complex tek_twist(int box, int flux, int power)
{
    double angle = 2 * M_PI * (flux % box * (power % box) % box) / box;
    return __builtin_complex(cos(angle), sin(angle));
}

/* With the shift S_{a,a+1} = 1 and the clock Q = diag(z^-a), the twist eaters are
 * S x 1, Q x 1, S^dagger Q x S and S^dagger Q x Q. Row (a, b) has the index a L + b. */
tek_complex tek_twist_eater_entry(int box, int flux, int mu, int row, int *column)
{
    int a = row / box;
    int b = row % box;
    int below = (a + box - 1) % box;
    switch (mu) {
    case 0:
        *column = (a + 1) % box * box + b;
        return 1;
    case 1:
        *column = row;
        return tek_twist(box, flux, -a);
    case 2:
        *column = below * box + (b + 1) % box;
        return tek_twist(box, flux, -below);
    default:
        *column = below * box + b;
        return tek_twist(box, flux, -below - b);
    }
}
