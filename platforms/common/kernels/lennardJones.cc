// One pair in OpenMM's nonbonded kernel. SwitchedLennardJones.h has the formulas, and slopes are r dE/dr.

if (!isExcluded && WITHIN_CUTOFF(r2)) {
    // s is r with the soft core of SoftCore.h. Particles with epsilon 0, such as lone pairs, may coincide.
    real s2 = r2;
    real inverseS = r2 > 1e-6f ? invR : 1e3f;
    real energyScale = 1;
    real slopeScale = 1;
#if IS_ALCHEMICAL
    // An alchemical particle has NUM_TYPES added to its type.
    real2 coefficients = COEFFICIENTS[TYPE1 % NUM_TYPES * NUM_TYPES + TYPE2 % NUM_TYPES];
    int numAlchemical = TYPE1 / NUM_TYPES + TYPE2 / NUM_TYPES;
    if ((numAlchemical == 1 || (ANNIHILATES && numAlchemical == 2)) && coefficients.y > 0 && LAMBDA < 1) {
        real s6 = r2 * r2 * r2 + (1 - LAMBDA) * coefficients.x / (2 * coefficients.y);
        s2 = POW(s6, (real)1 / 3);
        inverseS = RSQRT(s2);
        energyScale = WITHIN_CUTOFF(s2) ? LAMBDA : 0;
        slopeScale = energyScale * r2 * r2 * s2 / s6;
    }
#else
    real2 coefficients = COEFFICIENTS[TYPE1 * NUM_TYPES + TYPE2];
#endif
    real inverse3 = inverseS * inverseS * inverseS;
    real inverse6 = inverse3 * inverse3;
    real pairEnergy = (coefficients.x * inverse6 - coefficients.y) * inverse6;
    real slope = (6 * coefficients.y - 12 * coefficients.x * inverse6) * inverse6;
#if HAS_FORCE_SWITCH
    if (s2 > INNER_SQUARED) {
        real gap3 = inverse3 - INVERSE_OUTER_CUBED;
        real gap6 = inverse6 - INVERSE_OUTER_CUBED * INVERSE_OUTER_CUBED;
        real repulsion = coefficients.x * REPULSION_GAIN * gap6;
        real attraction = coefficients.y * ATTRACTION_GAIN * gap3;
        pairEnergy = repulsion * gap6 - attraction * gap3;
        slope = 6 * attraction * inverse3 - 12 * repulsion * inverse6;
    } else
        pairEnergy += INVERSE_PRODUCT_CUBED * (coefficients.y - coefficients.x * INVERSE_PRODUCT_CUBED);
#elif HAS_POTENTIAL_SWITCH
    if (s2 > INNER_SQUARED) {
        real left = OUTER_SQUARED - s2;
        real gone = s2 - INNER_SQUARED;
        real factor = left * left * (left + 3 * gone) * INVERSE_SPAN_CUBED;
        slope = slope * factor - pairEnergy * 12 * INVERSE_SPAN_CUBED * s2 * left * gone;
        pairEnergy *= factor;
    }
#elif HAS_OPENMM_SWITCH
    if (s2 > INNER_SQUARED) {
        real s = s2 * inverseS;
        real t = (s - INNER_DISTANCE) * INVERSE_WIDTH;
        real factor = 1 + t * t * t * (-10 + t * (15 - 6 * t));
        slope = slope * factor - pairEnergy * 30 * INVERSE_WIDTH * s * (t - t * t) * (t - t * t);
        pairEnergy *= factor;
    }
#elif HAS_POTENTIAL_SHIFT
    real atCutoff = INVERSE_OUTER_CUBED * INVERSE_OUTER_CUBED;
    pairEnergy -= (coefficients.x * atCutoff - coefficients.y) * atCutoff;
#endif
    tempEnergy += energyScale * pairEnergy;
    dEdR -= slopeScale * slope * inverseS * inverseS;
}
