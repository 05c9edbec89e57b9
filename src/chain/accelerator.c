#include "chain/accelerator.h"

void tek_accelerator_create(tek_accelerator *accelerator, const tek_model *model,
                            const tek_space *space, tek_arena *arena)
{
    tek_modes *modes = &accelerator->modes;
    tek_modes_create(modes, TEK_ANY_MATRIX, model, space, arena);
    accelerator->amplitudes = tek_modes_take(modes, arena);
    accelerator->factors = tek_arena_take(arena, (size_t)modes->count, sizeof(double));
    for (int mode = 0; !arena->count_only && !arena->failed && mode < modes->count; mode++) {
        const double q_squared = tek_mode_q_squared(modes, mode);
        accelerator->factors[mode] = q_squared > 0 ? 8 / q_squared : 0;
    }
}

void tek_accelerate(const tek_accelerator *accelerator, tek_series force)
{
    const tek_modes *modes = &accelerator->modes;
    tek_profile_begin(modes->space->profile, TEK_TWIST_PRODUCTS);
    for (int part = 0; part < tek_series_parts(force); part++) {
        tek_complex *const matrix = tek_series_part(force, part);
        tek_to_modes(modes, accelerator->amplitudes, &matrix);
        for (int mode = 0; mode < modes->count; mode++) {
            accelerator->amplitudes[mode] *= accelerator->factors[mode];
        }
        tek_from_modes(modes, &matrix, accelerator->amplitudes);
    }
    tek_profile_end(modes->space->profile, TEK_TWIST_PRODUCTS);
}
