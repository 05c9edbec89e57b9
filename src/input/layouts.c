#include "input/layouts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "chain/tuning.h"
#include "input/keys.h"
#include "parallel/topology.h"

enum { SUGGESTIONS = 3 };

bool tek_layout_fits(const tek_parameters *parameters, int ranks)
{
    return ranks % tek_layout_ranks(&parameters->layout) == 0 &&
           parameters->layout.order_blocks <= tek_most_order_blocks(parameters);
}

static void set_squarest_grid(tek_layout *layout, int size)
{
    int rows = (int)sqrt(size);
    while (size % rows != 0) {
        rows--;
    }
    layout->grid_rows = rows;
    layout->grid_columns = size / rows;
}

bool tek_layout_next(const tek_parameters *parameters, int ranks, tek_layout *layout)
{
    int size = layout->grid_rows * layout->grid_columns + 1;
    for (int blocks = layout->order_blocks > 0 ? layout->order_blocks : 1;
         blocks <= tek_most_order_blocks(parameters); blocks++, size = 1) {
        for (; size <= ranks / blocks; size++) {
            if (ranks % (blocks * size) != 0) {
                continue;
            }
            layout->order_blocks = blocks;
            set_squarest_grid(layout, size);
            if (layout->grid_columns <= tek_key_table[TEK_KEY(layout.grid_rows)].most) {
                return true;
            }
        }
    }
    return false;
}

/* By how many factors the blocks, the grid and their product must change. */
static double distance(const tek_layout *a, const tek_layout *b)
{
    double blocks = log((double)a->order_blocks / b->order_blocks);
    double grid = log((double)a->grid_rows * a->grid_columns / (b->grid_rows * b->grid_columns));
    return fabs(blocks) + fabs(grid) + fabs(blocks + grid);
}

static int find_nearest(const tek_parameters *parameters, int ranks,
                        tek_layout nearest[SUGGESTIONS + 1])
{
    const tek_layout *wanted = &parameters->layout;
    int count = 0;
    for (tek_layout layout = {0}; tek_layout_next(parameters, ranks, &layout);) {
        int place = count;
        for (; place > 0 && distance(&layout, wanted) < distance(&nearest[place - 1], wanted);
             place--) {
            nearest[place] = nearest[place - 1];
        }
        nearest[place] = layout;
        count += count < SUGGESTIONS;
    }
    return count;
}

void tek_layout_explain_misfit(const tek_parameters *parameters, int ranks, tek_error *cause)
{
    tek_layout nearest[SUGGESTIONS + 1];
    int count = find_nearest(parameters, ranks, nearest);
    char list[256] = "";
    for (int i = 0; i < count; i++) {
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%sorder_blocks=%d grid=%dx%d", i ? ", " : "",
                 nearest[i].order_blocks, nearest[i].grid_rows, nearest[i].grid_columns);
    }

    const tek_layout *layout = &parameters->layout;
    int most = tek_most_order_blocks(parameters);
    if (layout->order_blocks > most) {
        tek_error_format(cause,
                         "this series has work for order_blocks = %d at most; the nearest layouts "
                         "that fit: %s",
                         most, list);
    } else {
        tek_error_format(cause,
                         "with order_blocks = %d and grid = %dx%d a chain takes %d ranks, but the "
                         "run has %d; start it on a multiple of %d, or take one of the nearest "
                         "layouts that fit: %s",
                         layout->order_blocks, layout->grid_rows, layout->grid_columns,
                         tek_layout_ranks(layout), ranks, tek_layout_ranks(layout), list);
    }
}
