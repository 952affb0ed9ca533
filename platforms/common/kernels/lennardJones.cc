// One pair in OpenMM's nonbonded kernel. SwitchedLennardJones.h has the formulas, and slopes are r dE/dr. Every pair of
// a System pays for every instruction here, and benchmarks/instructions.py counts them.

// A branch costs CUDA and HIP more than it saves. OpenCL needs it, as its empty lanes may hold any type.
#ifdef __OPENCL_VERSION__
if (!isExcluded && WITHIN_CUTOFF(r2))
#endif
{
    const bool isPair = !isExcluded && WITHIN_CUTOFF(r2);
    // A type is the offset of its column in bytes, as the bits of a float: CUDA would convert an int for each shuffle.
#ifdef __OPENCL_VERSION__
    const unsigned int row = as_uint(TYPE1), column = as_uint(TYPE2);
#else
    const unsigned int row = __float_as_uint(TYPE1), column = __float_as_uint(TYPE2);
#endif
    GLOBAL const char* entry = (GLOBAL const char*)COEFFICIENTS + (size_t)row * NUM_TYPES + column;
    // s is r with the soft core of SoftCore.h. Particles with epsilon 0, such as lone pairs, may coincide.
#if HAS_SOFT_CORE
    // 12 A and 6 B, and then 1 and sigma^6/2 for a pair that is scaled, or else two zeros.
    const real4 coefficients = *(GLOBAL const real4*)entry;
    const real turnedOff = 1 - LAMBDA, r4 = r2 * r2;
    const real s6 = r4 * r2 + (turnedOff * coefficients.w + 1e-18f);
#if HAS_FORCE_SWITCH
    // This form has neither energy nor force at the cutoff.
    const real inverse3 = max(RSQRT(s6), (real)INVERSE_OUTER_CUBED);
    const real energyScale = 1 - turnedOff * coefficients.z;
#else
    const real inverse3 = RSQRT(s6);
    const real energyScale = inverse3 >= INVERSE_OUTER_CUBED ? 1 - turnedOff * coefficients.z : 0;
    const real s2 = coefficients.z == 0 ? r2 : POW(s6, (real)1 / 3);
    const real inverseS = inverse3 * s2;
#endif
    const real inverse6 = inverse3 * inverse3;
    const real forcePerSlope = energyScale * r4 * inverse6;
#else
    const real2 coefficients = *(GLOBAL const real2*)entry;
    const real s2 = r2, inverseS = min(invR, (real)1e3f), energyScale = 1, forcePerSlope = inverseS * inverseS;
    const real inverse3 = forcePerSlope * inverseS, inverse6 = inverse3 * inverse3;
#endif
    const real a = coefficients.x * ((real)1 / 12), b = coefficients.y * ((real)1 / 6);
    real pairEnergy = (a * inverse6 - b) * inverse6;
    real slope = (coefficients.y - coefficients.x * inverse6) * inverse6;
#if HAS_FORCE_SWITCH
    // The two forms of the force cross at the switching distance, so no branch has to choose.
    const real repulsion = min(inverse6, REPULSION_GAIN * inverse6 - REPULSION_OFFSET);
    const real attraction = min(inverse3, ATTRACTION_GAIN * inverse3 - ATTRACTION_OFFSET);
    slope = (coefficients.y * attraction - coefficients.x * inverse3 * repulsion) * inverse3;
    const real gap3 = inverse3 - INVERSE_OUTER_CUBED, gap6 = inverse6 - INVERSE_OUTER_CUBED * INVERSE_OUTER_CUBED;
    if (inverse3 < INVERSE_INNER_CUBED)
        pairEnergy = a * REPULSION_GAIN * gap6 * gap6 - b * ATTRACTION_GAIN * gap3 * gap3;
    else
        pairEnergy += INVERSE_PRODUCT_CUBED * (b - a * INVERSE_PRODUCT_CUBED);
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
    pairEnergy -= (a * atCutoff - b) * atCutoff;
#endif
    tempEnergy += isPair ? energyScale * pairEnergy : 0;
    dEdR -= isPair ? slope * forcePerSlope : 0;
#if HAS_MESH
    COMPUTE_DISPERSION
    const real meshProduct = MESH_COEFFICIENT1 * MESH_COEFFICIENT2;
    tempEnergy += isPair ? meshProduct * (meshEnergy - MESH_SHIFT) : 0;
    dEdR += isPair ? meshProduct * meshForce : 0;
#endif
}
