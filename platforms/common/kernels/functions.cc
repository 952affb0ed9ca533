// Geometry and potentials for every GPU. The headers in openmmapi's physics folder explain the same maths.

/** 1/sqrt(x), kept finite so that a vector of zero length gets a direction of zero. */
inline DEVICE real charmmFiniteRsqrt(real x) {
    return RSQRT(max(x, (real)1e-24f));
}

/** k (x - x0)^2 and its slope. */
inline DEVICE real2 charmmHarmonic(real x, real k, real x0) {
    return make_real2(k * (x - x0) * (x - x0), 2 * k * (x - x0));
}

/** The Lennard-Jones energy and r dE/dr. */
inline DEVICE real2 charmmLennardJones(real inverseRSquared, real sigmaSquared, real fourEpsilon) {
    real ratio2 = sigmaSquared * inverseRSquared;
    real ratio6 = ratio2 * ratio2 * ratio2;
    return make_real2(fourEpsilon * ratio6 * (ratio6 - 1), fourEpsilon * ratio6 * (6 - 12 * ratio6));
}

/** The direction in which a lever's tip turns about a unit axis, and 1/radius. Zero if the tip is on the axis. */
inline DEVICE real4 charmmLever(real3 arm, real3 axis) {
    real3 normal = cross(axis, arm);
    real radiusSquared = dot(normal, normal);
    real along = dot(axis, arm);
    real inverseRadius = radiusSquared > along * along * 1e-12f ? charmmFiniteRsqrt(radiusSquared) : 0;
    return make_real4(normal.x * inverseRadius, normal.y * inverseRadius, normal.z * inverseRadius, inverseRadius);
}

/** The cosine and sine of the sum of two angles. */
inline DEVICE real2 charmmAddTurns(real2 a, real2 b) {
    return make_real2(a.x * b.x - a.y * b.y, a.y * b.x + a.x * b.y);
}
