#pragma once

#include "openmm/serialization/SerializationNode.h"

namespace CharmmPlugin {

/** Reads the attributes of a node. Unlike the node's own getters, it refuses a malformed number rather than give 0. */
class NodeReader {
public:
    NodeReader(const std::string& className, const OpenMM::SerializationNode& node)
        : className(className), node(node) {}

    std::string text(const std::string& name) const;
    int integer(const std::string& name) const;
    double real(const std::string& name) const;
    bool flag(const std::string& name) const;
    /** The elements of the one child with this name. */
    std::vector<NodeReader> list(const std::string& name) const;

private:
    [[noreturn]] void fail(const std::string& cause) const;

    const std::string& className;
    const OpenMM::SerializationNode& node;
};

} // namespace CharmmPlugin
