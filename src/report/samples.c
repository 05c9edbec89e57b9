#include "report/samples.h"

#include <math.h>

static double covariance(const tek_samples *samples, int i, int j)
{
    double sum = 0;
    for (int sample = 0; sample < samples->samples; sample++) {
        const double *change = samples->changes + (size_t)sample * (size_t)samples->entries;
        sum += samples->weights[sample] * (change[i] * change[j]);
    }
    return samples->samples > 1 ? sum : (double)NAN;
}

void tek_put_samples(tek_record record, const tek_samples *samples)
{
    tek_record matrix = tek_put_list(record, "matrix");
    for (int i = 0; i < samples->entries; i++) {
        tek_record row = tek_put_list(matrix, NULL);
        for (int j = 0; j < samples->entries; j++) {
            tek_put_number(row, NULL, covariance(samples, i, j));
        }
    }
    tek_record list = tek_put_list(record, "samples");
    tek_record weights = tek_put_list(record, "weights");
    const double *change = samples->changes;
    for (int sample = 0; sample < samples->samples; sample++) {
        tek_record row = tek_put_list(list, NULL);
        for (int i = 0; i < samples->entries; i++) {
            tek_put_number(row, NULL, samples->values[i] + *change++);
        }
        tek_put_number(weights, NULL, samples->weights[sample]);
    }
}
