// An excluded pair gets back what LJ-PME's mesh gave it.

real3 between = trimTo3(pos2) - trimTo3(pos1);
APPLY_PERIODIC_TO_DELTA(between)
const real r2 = dot(between, between), product = MESH_COEFFICIENTS[atom1] * MESH_COEFFICIENTS[atom2];
COMPUTE_DISPERSION
energy += product * meshEnergy;
real3 force2 = between * (product * meshForce);
real3 force1 = -force2;
