#include "NodeReader.h"
#include <charconv>

namespace CharmmPlugin {

namespace {

bool isDecimalNumber(const std::string& text) {
    std::size_t at = 0;
    const auto skip = [&](const char* characters, std::size_t most) {
        const std::size_t count = std::min(std::min(text.find_first_not_of(characters, at), text.size()) - at, most);
        at += count;
        return count;
    };
    const auto skipDigits = [&] { return skip("0123456789", text.size()); };
    skip("+-", 1);
    std::size_t digits = skipDigits();
    if (skip(".", 1) > 0)
        digits += skipDigits();
    if (skip("eE", 1) > 0) {
        skip("+-", 1);
        if (skipDigits() == 0)
            return false;
    }
    return digits > 0 && at == text.size();
}

} // namespace

void NodeReader::fail(const std::string& cause) const {
    throw OpenMM::OpenMMException(className + ": cannot read the XML element <" + node.getName() + ">: " + cause);
}

std::string NodeReader::text(const std::string& name) const {
    if (!node.hasProperty(name))
        fail("the attribute " + name + " is missing");
    return node.getStringProperty(name);
}

int NodeReader::integer(const std::string& name) const {
    const std::string value = text(name);
    int result = 0;
    const auto parsed = std::from_chars(value.data(), value.data() + value.size(), result);
    if (parsed.ec != std::errc() || parsed.ptr != value.data() + value.size())
        fail(name + "=\"" + value + "\" is not an integer");
    return result;
}

double NodeReader::real(const std::string& name) const {
    const std::string value = text(name);
    if (!isDecimalNumber(value))
        fail(name + "=\"" + value + "\" is not a number");
    return node.getDoubleProperty(name);
}

bool NodeReader::flag(const std::string& name) const {
    const int value = integer(name);
    if (value != 0 && value != 1)
        fail(name + " must be 0 or 1");
    return value == 1;
}

std::vector<NodeReader> NodeReader::list(const std::string& name) const {
    std::vector<NodeReader> elements;
    int found = 0;
    for (const auto& child : node.getChildren())
        if (child.getName() == name) {
            found++;
            for (const auto& element : child.getChildren())
                elements.emplace_back(className, element);
        }
    if (found != 1)
        fail("it must have one <" + name + "> element, but has " + std::to_string(found));
    return elements;
}

} // namespace CharmmPlugin
