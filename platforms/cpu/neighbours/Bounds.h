#pragma once

#include "openmm/Vec3.h"
#include <algorithm>
#include <cmath>

namespace CharmmPlugin {

using OpenMM::Vec3;

/** A bounding box. Its templates take items that have a `position`. */
struct Bounds {
    Vec3 low, high;

    template <class Item>
    static Bounds of(const Item* begin, const Item* end) {
        Bounds bounds{begin->position, begin->position};
        for (const Item* item = begin + 1; item != end; item++)
            bounds.include({item->position, item->position});
        return bounds;
    }

    void include(const Bounds& other) {
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = std::min(low[axis], other.low[axis]);
            high[axis] = std::max(high[axis], other.high[axis]);
        }
    }

    Vec3 centre() const { return (low + high) * 0.5; }
    double diagonal() const { return std::sqrt((high - low).dot(high - low)); }
    double longestSide() const { return (high - low)[longestAxis()]; }
    Bounds movedBy(const Vec3& shift) const { return {low + shift, high + shift}; }

    int longestAxis() const {
        const Vec3 sides = high - low;
        return sides[0] >= std::max(sides[1], sides[2]) ? 0 : sides[1] >= sides[2] ? 1 : 2;
    }

    bool isWithin(double distance, const Bounds& other) const {
        double squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double gap = std::max(std::max(low[axis] - other.high[axis], other.low[axis] - high[axis]), 0.0);
            squared += gap * gap;
        }
        return squared <= distance * distance;
    }

    /** Across the longest side. Returns where the upper part starts; the lower is a multiple of `unit`. */
    template <class Item>
    Item* splitInHalf(Item* begin, Item* end, long unit) const {
        Item* const middle = begin + (end - begin + unit - 1) / unit / 2 * unit;
        std::nth_element(begin, middle, end, [axis = longestAxis()](const Item& a, const Item& b) {
            return a.position[axis] < b.position[axis];
        });
        return middle;
    }

    /** Across the middle of the longest side, which must not be zero. */
    template <class Item>
    Item* splitAtCentre(Item* begin, Item* end) const {
        const int axis = longestAxis();
        const double middle = std::max(centre()[axis], std::nextafter(low[axis], high[axis]));
        return std::partition(begin, end, [&](const Item& item) { return item.position[axis] < middle; });
    }
};

} // namespace CharmmPlugin
