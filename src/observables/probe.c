#include "observables/probe.h"

void tek_probe_set_vacuum(tek_probe *probe, tek_complex value)
{
    for (int entry = 0; probe->vacuum && entry < probe->dataset->entries; entry++) {
        probe->vacuum[entry] = value;
    }
}

void tek_probe_coefficients(const tek_probe *probe, int entry, tek_complex *coefficients)
{
    tek_ring_coefficients(probe->ring, 0, tek_probe_sum(probe, entry), coefficients);
    coefficients[0] += probe->vacuum[entry];
}

void tek_probe_write(tek_probe *probe, double *values)
{
    const tek_dataset *dataset = probe->dataset;
    for (int entry = 0; entry < dataset->entries; entry++) {
        tek_complex coefficients[TEK_MAX_ORDER + 1];
        tek_probe_coefficients(probe, entry, coefficients);
        for (int order = 0; order < dataset->orders; order++) {
            *values++ = creal(coefficients[order]);
            if (dataset->observable->is_complex) {
                *values++ = cimag(coefficients[order]);
            }
        }
    }
}
