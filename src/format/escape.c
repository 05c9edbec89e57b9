#include "format/escape.h"

#include <string.h>

#include "base/printable.h"

/* A list ends with a null `from`. */
typedef struct {
    const char *from, *to;
} replacement;

static void write_replacing(FILE *out, const char *text, const replacement *list, bool ascii_only)
{
    while (*text) {
        const replacement *match = list;
        while (match->from && strncmp(text, match->from, strlen(match->from)) != 0) {
            match++;
        }
        size_t length = match->from ? strlen(match->from) : tek_printable_length(text);
        if (match->from) {
            fputs(match->to, out);
        } else if (length == 0 || (ascii_only && length > 1)) {
            fputc('?', out);
        } else {
            fwrite(text, 1, length, out);
        }
        text += length ? length : 1;
    }
}

void tek_write_html_text(FILE *out, const char *text)
{
    static const replacement list[] = {{"&", "&amp;"},
                                       {"<", "&lt;"},
                                       {">", "&gt;"},
                                       {"\"", "&quot;"},
                                       {"'", "&#39;"},
                                       {"_ℓ", "<sub>ℓ</sub>"},
                                       {"^ℓ", "<sup>ℓ</sup>"},
                                       {"τ_int", "τ<sub>int</sub>"},
                                       {NULL, NULL}};
    write_replacing(out, text, list, false);
}

void tek_write_latex_text(FILE *out, const char *text)
{
    static const replacement list[] = {{"_ℓ", "$_\\ell$"},
                                       {"^ℓ", "$^\\ell$"},
                                       {"τ_int", "$\\tau_\\mathrm{int}$"},
                                       {"\\", "\\textbackslash{}"},
                                       {"~", "\\textasciitilde{}"},
                                       {"^", "\\textasciicircum{}"},
                                       {"{", "\\{"},
                                       {"}", "\\}"},
                                       {"[", "{[}"},
                                       {"$", "\\$"},
                                       {"&", "\\&"},
                                       {"#", "\\#"},
                                       {"%", "\\%"},
                                       {"_", "\\_"},
                                       {"<", "$<$"},
                                       {">", "$>$"},
                                       {"|", "$|$"},
                                       {"é", "\\'e"},
                                       {"Ŵ", "$\\hat W$"},
                                       {"ℓ", "$\\ell$"},
                                       {"β", "$\\beta$"},
                                       {"λ", "$\\lambda$"},
                                       {"χ", "$\\chi$"},
                                       {"τ", "$\\tau$"},
                                       {"σ", "$\\sigma$"},
                                       {"κ", "$\\kappa$"},
                                       {"Δ", "$\\Delta$"},
                                       {"Γ", "$\\Gamma$"},
                                       {"γ", "$\\gamma$"},
                                       {"Σ", "$\\sum$"},
                                       {"…", "\\dots{}"},
                                       {"²", "$^2$"},
                                       {"³", "$^3$"},
                                       {"⁴", "$^4$"},
                                       {"ρ", "$\\rho$"},
                                       {"√", "$\\surd$"},
                                       {"≠", "$\\ne$"},
                                       {"×", "$\\times$"},
                                       {"−", "$-$"},
                                       {"⟨", "$\\langle$"},
                                       {"⟩", "$\\rangle$"},
                                       {"→", "$\\to$"},
                                       {"∞", "$\\infty$"},
                                       {NULL, NULL}};
    write_replacing(out, text, list, true);
}

void tek_write_gnuplot_string(FILE *out, const char *text)
{
    static const replacement list[] = {{"'", "''"}, {NULL, NULL}};
    fputc('\'', out);
    write_replacing(out, text, list, false);
    fputc('\'', out);
}

void tek_write_csv_text(FILE *out, const char *text)
{
    static const replacement list[] = {{"\"", "\"\""}, {NULL, NULL}};
    write_replacing(out, text, list, false);
}

bool tek_begins_like_formula(const char *text)
{
    return strspn(text + strspn(text, " "), "=+-@") > 0;
}

void tek_write_plain_text(FILE *out, const char *text)
{
    static const replacement none[] = {{NULL, NULL}};
    write_replacing(out, text, none, false);
}

int tek_count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++) {
        count += (*text & 0xc0) != 0x80;
    }
    return count;
}
