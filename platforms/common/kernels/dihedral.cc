// All the dihedrals on one set of four atoms, and their 1-4 pair. PARAMETERS holds sigma^2, 4 epsilon, Q and the
// constant of the torsion. HARMONICS, from STARTS[index], holds the coefficients of cos(n phi) and sin(n phi), and n.

real4 parameters = PARAMETERS[index];
real3 firstArm = trimTo3(pos1) - trimTo3(pos2);
real3 axis = trimTo3(pos3) - trimTo3(pos2);
real3 secondArm = trimTo3(pos4) - trimTo3(pos3);
#if IS_PERIODIC
APPLY_PERIODIC_TO_DELTA(firstArm)
APPLY_PERIODIC_TO_DELTA(axis)
APPLY_PERIODIC_TO_DELTA(secondArm)
#endif

real inverseAxis = charmmFiniteRsqrt(dot(axis, axis));
real3 direction = axis * inverseAxis;
real4 first = charmmLever(firstArm, direction);
real4 second = charmmLever(secondArm, direction);
real2 turn = make_real2(dot(trimTo3(first), trimTo3(second)), dot(cross(direction, trimTo3(first)), trimTo3(second)));

real energy0 = parameters.w;
real slope = 0;
real2 multiple = turn;
real n = 1;
for (int i = STARTS[index], end = STARTS[index + 1]; i < end; i++) {
    real4 harmonic = HARMONICS[i];
    for (; n < harmonic.z; n += 1)
        multiple = charmmAddTurns(multiple, turn);
    energy0 += harmonic.x * multiple.x + harmonic.y * multiple.y;
    slope += n * (harmonic.y * multiple.x - harmonic.x * multiple.y);
}

real3 force1 = trimTo3(first) * (SCALE_0 * slope * first.w);
real3 force4 = trimTo3(second) * (-SCALE_0 * slope * second.w);
real3 couple = (force1 * dot(direction, firstArm) + force4 * dot(direction, secondArm)) * inverseAxis;
real3 force2 = couple - force1;
real3 force3 = -(couple + force4);

real energy1 = 0;
real energy2 = 0;
if (parameters.y != 0 || parameters.z != 0) {
    real3 r14 = axis - firstArm + secondArm;
    real inverseR = charmmFiniteRsqrt(dot(r14, r14));
    real2 lj = charmmLennardJones(inverseR * inverseR, parameters.x, parameters.y);
#if HAS_FORCE_SWITCH
    lj.x -= charmmLennardJones(INVERSE_LJ_CUTOFF_PRODUCT, parameters.x, parameters.y).x;
#endif

    // The Coulomb energy and r dE/dr, as multiples of Q/r.
#if HAS_FORCE_SHIFT
    real x = dot(r14, r14) * inverseR * INVERSE_COULOMB_CUTOFF;
    real2 coulomb = make_real2((1 - x) * (1 - x), -(1 - x) * (1 + x));
#elif HAS_SHIFT
    real x = dot(r14, r14) * INVERSE_COULOMB_CUTOFF * INVERSE_COULOMB_CUTOFF;
    real2 coulomb = make_real2((1 - x) * (1 - x), -(1 - x) * (1 + 3 * x));
#elif HAS_DISTANCE_DIELECTRIC
    real2 coulomb = make_real2(ANGSTROM * inverseR, -2 * ANGSTROM * inverseR);
#else
    real2 coulomb = make_real2(1, -1);
#endif
    coulomb = coulomb * (parameters.z * inverseR);

    real3 pull = r14 * ((SCALE_1 * lj.y + SCALE_2 * coulomb.y) * inverseR * inverseR);
    force1 += pull;
    force4 -= pull;
    energy1 = lj.x;
    energy2 = coulomb.x;
}
