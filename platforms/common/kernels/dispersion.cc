// What LJ-PME's mesh gave a pair at the squared distance r2. Dispersion.h has the formula. It sets meshEnergy, and
// meshForce, which is minus the derivative over r.

const real meshX = BETA_SQUARED * r2, meshDecay = EXP(-meshX);
real meshRest;
if (meshX > 0.25f)
    meshRest =
        (1 - meshDecay * (1 + meshX * (1 + meshX * (0.5f + meshX * ((real)1 / 6))))) / (meshX * meshX * meshX * meshX);
else {
    meshRest = 0;
    for (int n = 11; n >= 4; n--)
        meshRest = (meshRest * meshX + meshDecay * ((real)1 / 6)) / n;
}
const real meshEnergy = BETA_SIXTH * (meshDecay * ((real)1 / 6) + meshX * meshRest);
const real meshForce = 6 * BETA_SIXTH * BETA_SQUARED * meshRest;
