#include "study/changes.h"

#include <string.h>

typedef enum { SAME, MORE, LESS, OTHER } change;

static const tek_study_ensemble *namesake(const tek_study *study, const tek_study_ensemble *of)
{
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (strcmp(ensemble->name, of->name) == 0) {
            return ensemble;
        }
    }
    return NULL;
}

/* An end that was not set may be set, and one that was may be lifted. */
static change change_of_end(double now, double before, bool are_comparable)
{
    return now == before ? SAME : are_comparable && now < before ? LESS : MORE;
}

static change change_of_list(const tek_study *now, const tek_study *before, int key)
{
    TEK_EACH_ENSEMBLE (old, before) {
        bool is_kept = false;
        TEK_EACH_ENSEMBLE (ensemble, now) {
            is_kept |= !tek_key_differs(key, &ensemble->parameters, &old->parameters);
        }
        if (!is_kept) {
            return LESS;
        }
    }
    return now->ensemble_count > before->ensemble_count ? MORE : SAME;
}

static change change_of_runs(const tek_study *now, const tek_study *before, int key)
{
    TEK_EACH_ENSEMBLE (old, before) {
        const tek_study_ensemble *ensemble = namesake(now, old);
        if (ensemble && !old->partner &&
            tek_key_differs(key, &ensemble->parameters, &old->parameters)) {
            return OTHER;
        }
    }
    return SAME;
}

/* All values of a key, one after the other, or else its default. */
static const char *values_of(const tek_study *study, const char *name, tek_arena *arena)
{
    const char *values = "";
    for (int i = 0; i < study->keys->count; i++) {
        if (strcmp(study->keys->of[i].name, name) == 0) {
            values = tek_arena_text(arena, "%s%s%s", values, *values ? "; " : "",
                                    study->keys->of[i].value);
        }
    }
    const int key = tek_input_key(name);
    if (!*values && key >= 0 && !tek_study_may_list(key)) {
        tek_value value;
        tek_key_format(key, &study->ensembles->parameters, &value);
        return tek_arena_text(arena, "%s", value.text);
    }
    return strcmp(name, "goal") == 0 ? study->goal : *values ? values : "auto";
}

static bool differ_beyond_blanks(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " \t");
        b += strspn(b, " \t");
        if (*a != *b || !*a) {
            return *a != *b;
        }
    }
}

static change change_of(const tek_study *now, const tek_study *before, const char *name,
                        tek_arena *arena)
{
    const int key = tek_input_key(name);
    if (strcmp(name, "error") == 0) {
        const bool same_kind = now->is_relative == before->is_relative;
        return same_kind ? change_of_end(-now->error, -before->error, before->error > 0) : MORE;
    }
    if (strcmp(name, "budget") == 0) {
        return change_of_end(now->budget, before->budget, isfinite(before->budget));
    }
    if (key == TEK_KEY(trajectories)) {
        return change_of_end(now->rows, before->rows, true);
    }
    if (key == TEK_KEY(n) || key == TEK_KEY(lambda)) {
        return change_of_list(now, before, key);
    }
    if (key >= 0) {
        return tek_key_resume_rule(key) == TEK_MAY_CHANGE ? SAME : change_of_runs(now, before, key);
    }
    return differ_beyond_blanks(values_of(now, name, arena), values_of(before, name, arena)) ? OTHER
                                                                                             : SAME;
}

tek_status tek_check_changes(const tek_study *now, const tek_study *before, bool *is_extended,
                             tek_error *error)
{
    tek_arena arena = {0};
    tek_status status = TEK_OK;
    const tek_study_keys *keys = now->keys;
    for (const tek_study_key *key = keys->of; status == TEK_OK && key < keys->of + keys->count;
         key++) {
        const change found = change_of(now, before, key->name, &arena);
        *is_extended |= found == MORE;
        if (found == LESS || found == OTHER) {
            const tek_study_key *old = tek_study_key_named(before->keys, key->name);
            const char *name = old ? old->name : key->name;
            status = tek_refuse_key(
                keys, key, error,
                "%s holds a study with %s = %.200s, which %s; for a new study, choose another "
                "output",
                now->folder.text, name, values_of(before, name, &arena),
                found == OTHER                            ? "cannot change"
                : strcmp(name, "error") == 0              ? "may fall but not rise"
                : tek_study_may_list(tek_input_key(name)) ? "may gain values but not lose any"
                                                          : "may rise but not fall");
        }
    }
    tek_arena_destroy(&arena);
    return status;
}
