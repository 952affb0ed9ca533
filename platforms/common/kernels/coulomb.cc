// One pair in OpenMM's nonbonded kernel. CutoffCoulomb.h has the formulas, and slopes are r dE/dr.

if (!isExcluded && WITHIN_CUTOFF(r2)) {
#if IS_ALCHEMICAL
    real product = COULOMB_CONSTANT * (CHARGE1.x + LAMBDA * CHARGE1.y) * (CHARGE2.x + LAMBDA * CHARGE2.y);
#else
    real product = COULOMB_CONSTANT * CHARGE1.x * CHARGE2.x;
#endif
    // Particles without a charge may coincide.
    real inverseR = r2 > 1e-12f ? invR : 1e6f;
#if HAS_DISTANCE_DIELECTRIC
    real pairEnergy = ANGSTROM * inverseR * inverseR;
    real slope = -2 * pairEnergy;
#else
    real pairEnergy = inverseR;
    real slope = -pairEnergy;
#endif
#if HAS_FORCE_SHIFT
    real linear = r2 * inverseR * INVERSE_CUTOFF_SQUARED;
    pairEnergy += linear - TWO_OVER_OUTER;
    slope += linear;
#elif HAS_SHIFT
    real gone = r2 * INVERSE_CUTOFF_SQUARED;
    slope = (slope * (1 - gone) - 4 * gone * pairEnergy) * (1 - gone);
    pairEnergy *= (1 - gone) * (1 - gone);
#elif HAS_POTENTIAL_SWITCH || HAS_FORCE_SWITCH
    if (r2 > INNER_SQUARED) {
        real left = OUTER_SQUARED - r2;
        real gone = r2 - INNER_SQUARED;
        real factor = left * left * (left + 3 * gone) * INVERSE_SPAN_CUBED;
        slope *= factor;
#if HAS_FORCE_SWITCH
        real t = OUTER_DISTANCE - r;
        pairEnergy *= t * t * t * (SERIES_0 + t * (SERIES_1 + t * (SERIES_2 + t * SERIES_3)));
#else
        slope -= pairEnergy * 12 * INVERSE_SPAN_CUBED * r2 * left * gone;
        pairEnergy *= factor;
#endif
    } else if (HAS_FORCE_SWITCH)
        pairEnergy += INNER_OFFSET;
#endif
    tempEnergy += product * pairEnergy;
    dEdR -= product * slope * inverseR * inverseR;
}
