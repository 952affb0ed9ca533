// One angle and its Urey-Bradley spring. PARAMETERS holds k, pi - theta0, kUB and rUB.

real4 parameters = PARAMETERS[index];
real3 first = trimTo3(pos1) - trimTo3(pos2);
real3 second = trimTo3(pos3) - trimTo3(pos2);
#if IS_PERIODIC
APPLY_PERIODIC_TO_DELTA(first)
APPLY_PERIODIC_TO_DELTA(second)
#endif

real3 normal = cross(first, second);
real inverseNormal = charmmFiniteRsqrt(dot(normal, normal));
real bend = atan2(dot(normal, normal) * inverseNormal, -dot(first, second));
real2 bending = charmmHarmonic(bend, parameters.x, parameters.y);
real3 torque = normal * (SCALE_0 * bending.y * inverseNormal);
real3 force1 = cross(first, torque) * RECIP(max(dot(first, first), (real)1e-24f));
real3 force3 = cross(torque, second) * RECIP(max(dot(second, second), (real)1e-24f));
real3 force2 = -(force1 + force3);
real energy0 = bending.x;

real energy1 = 0;
if (parameters.z != 0) {
    real3 r13 = second - first;
    real inverseR = charmmFiniteRsqrt(dot(r13, r13));
    real2 spring = charmmHarmonic(dot(r13, r13) * inverseR, parameters.z, parameters.w);
    real3 pull = r13 * (SCALE_1 * spring.y * inverseR);
    force1 += pull;
    force3 -= pull;
    energy1 = spring.x;
}
