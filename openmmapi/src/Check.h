#pragma once

#include "openmm/OpenMMException.h"
#include <array>
#include <cmath>
#include <sstream>
#include <vector>

namespace CharmmPlugin {

/** Checks values, and throws an OpenMMException that names the force, the term and the cause. */
class Check {
public:
    explicit Check(const char* force, const char* term = nullptr, long long index = 0)
        : force(force), term(term), index(index) {}

    template <class... Words>
    [[noreturn]] void fail(const Words&... words) const {
        std::ostringstream message;
        message << force << ": ";
        if (term != nullptr)
            message << term << ' ' << index << ": ";
        (message << ... << words);
        throw OpenMM::OpenMMException(message.str());
    }

    double finite(const char* name, double value) const {
        if (!std::isfinite(value))
            fail(name, " must be a finite number, but is ", value);
        return value;
    }

    double nonNegative(const char* name, double value) const {
        if (finite(name, value) < 0)
            fail(name, " must not be negative, but is ", value);
        return value;
    }

    int nonNegative(const char* name, int value) const {
        if (value < 0)
            fail(name, " must not be negative, but is ", value);
        return value;
    }

    template <class Number>
    Number between(const char* name, Number value, Number lowest, Number highest) const {
        if (!(value >= lowest && value <= highest))
            fail(name, " must be from ", lowest, " to ", highest, ", but is ", value);
        return value;
    }

    template <std::size_t Count>
    std::array<int, Count> distinctParticles(const std::array<int, Count>& particles) const {
        for (std::size_t i = 0; i < Count; i++) {
            nonNegative("a particle index", particles[i]);
            for (std::size_t j = 0; j < i; j++)
                if (particles[i] == particles[j])
                    fail("particle ", particles[i], " is repeated");
        }
        return particles;
    }

    /** That the term refers to one of `count` things. */
    void refersTo(const char* thing, int value, std::size_t count) const {
        if (static_cast<std::size_t>(value) >= count)
            fail(thing, ' ', value, " does not exist; there are ", count);
    }

    /** The element of a list that this check is about. */
    template <class List>
    auto& in(List& list) const {
        if (index < 0 || index >= static_cast<long long>(list.size()))
            fail("the index is out of range; there are ", list.size());
        return list[index];
    }

    [[noreturn]] void cannotUpdate(const char* what) const {
        fail("updateParametersInContext() cannot change ", what, "; call Context.reinitialize()");
    }

private:
    const char* force;
    const char* term;
    long long index;
};

} // namespace CharmmPlugin
