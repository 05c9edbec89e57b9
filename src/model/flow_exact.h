/* The flowed energy density at one loop. */
#ifndef TEK_MODEL_FLOW_EXACT_H
#define TEK_MODEL_FLOW_EXACT_H

typedef enum { TEK_BY_PLAQUETTE, TEK_BY_CLOVER, TEK_ENERGY_DEFINITIONS } tek_energy_definition;

/* The coefficient of lambda in E/N: (1 / 2N^2) sum over q != 0 of exp(-2 t qhat^2) h(q), with h = 3
 * for the plaquette and the sum over mu != nu of sin^2 q_nu cos^2(q_mu / 2) / qhat^2 for the
 * clover. Unless `weight` is NULL, each term is multiplied by weight(omega^2, context). */
double tek_flow_one_loop(int n, double time, tek_energy_definition definition,
                         double (*weight)(double, const void *), const void *context);

/* The same on the infinite lattice. */
double tek_flow_one_loop_at_infinite_n(double time, tek_energy_definition definition);

#endif
