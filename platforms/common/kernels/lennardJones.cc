// One pair in OpenMM's nonbonded kernel. SwitchedLennardJones.h has the formulas, and slopes are r dE/dr.

if (!isExcluded && WITHIN_CUTOFF) {
    real2 coefficients = COEFFICIENTS[TYPE1 * NUM_TYPES + TYPE2];
    // Particles with epsilon 0, such as lone pairs, may coincide.
    real inverseR = r2 > 1e-6f ? invR : 1e3f;
    real inverse3 = inverseR * inverseR * inverseR;
    real inverse6 = inverse3 * inverse3;
    real pairEnergy = (coefficients.x * inverse6 - coefficients.y) * inverse6;
    real slope = (6 * coefficients.y - 12 * coefficients.x * inverse6) * inverse6;
#if HAS_FORCE_SWITCH
    if (r2 > INNER_SQUARED) {
        real gap3 = inverse3 - INVERSE_OUTER_CUBED;
        real gap6 = inverse6 - INVERSE_OUTER_CUBED * INVERSE_OUTER_CUBED;
        real repulsion = coefficients.x * REPULSION_GAIN * gap6;
        real attraction = coefficients.y * ATTRACTION_GAIN * gap3;
        pairEnergy = repulsion * gap6 - attraction * gap3;
        slope = 6 * attraction * inverse3 - 12 * repulsion * inverse6;
    } else
        pairEnergy += INVERSE_PRODUCT_CUBED * (coefficients.y - coefficients.x * INVERSE_PRODUCT_CUBED);
#elif HAS_POTENTIAL_SWITCH
    if (r2 > INNER_SQUARED) {
        real left = OUTER_SQUARED - r2;
        real gone = r2 - INNER_SQUARED;
        real factor = left * left * (left + 3 * gone) * INVERSE_SPAN_CUBED;
        slope = slope * factor - pairEnergy * 12 * INVERSE_SPAN_CUBED * r2 * left * gone;
        pairEnergy *= factor;
    }
#elif HAS_OPENMM_SWITCH
    if (r2 > INNER_SQUARED) {
        real t = (r - INNER_DISTANCE) * INVERSE_WIDTH;
        real factor = 1 + t * t * t * (-10 + t * (15 - 6 * t));
        slope = slope * factor - pairEnergy * 30 * INVERSE_WIDTH * r * (t - t * t) * (t - t * t);
        pairEnergy *= factor;
    }
#elif HAS_POTENTIAL_SHIFT
    real atCutoff = INVERSE_OUTER_CUBED * INVERSE_OUTER_CUBED;
    pairEnergy -= (coefficients.x * atCutoff - coefficients.y) * atCutoff;
#endif
    tempEnergy += pairEnergy;
    dEdR -= slope * inverseR * inverseR;
}
