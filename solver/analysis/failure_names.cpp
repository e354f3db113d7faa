#include <algorithm>

#include "base/text.hpp"
#include "solver/analysis/failure_names.hpp"

namespace byway {

std::string subject_name(const Ted& ted, Failure failure) {
  if (failure.kind == Failure::Kind::srlg) return std::to_string(failure.subject);
  if (failure.kind == Failure::Kind::node) return ted.node(NodeId{failure.subject}).name;
  return ted.link(LinkId{failure.subject}).name;
}

std::string describe_failure(const Ted& ted, Failure failure) {
  if (failure.kind == Failure::Kind::link && !ted.link(LinkId{failure.subject}).lan.empty()) {
    return "LAN " + ted.link(LinkId{failure.subject}).lan;
  }
  if (failure.kind == Failure::Kind::member) return "a member of " + subject_name(ted, failure);
  return (failure.kind == Failure::Kind::srlg ? "SRLG" : std::string(name_of(failure.kind))) + " " +
         subject_name(ted, failure);
}

std::optional<Failure> find_failure(const Ted& ted, Failure::Kind kind, std::string_view name) {
  if (kind == Failure::Kind::link) {
    if (const auto link = ted.find_link(name))
      return Failure{kind, index_of(ted.failing_with(*link).front())};
  } else if (kind == Failure::Kind::member) {
    if (const auto link = ted.find_link(name); link && ted.link(*link).is_bundle())
      return Failure{kind, index_of(*link)};
  } else if (kind == Failure::Kind::node) {
    if (const auto node = ted.find_node(name)) return Failure{kind, index_of(*node)};
  } else if (const auto srlg = parse_unsigned(name); srlg && std::ranges::binary_search(ted.srlgs(), *srlg)) {
    return Failure{kind, static_cast<Srlg>(*srlg)};
  }
  return std::nullopt;
}

Failure parse_failure(const Ted& ted, std::string_view text) {
  const std::size_t colon = text.find(':');
  const auto kind = enum_named<Failure::Kind>(lower_case(text.substr(0, colon)));
  if (!kind || colon == std::string_view::npos) {
    throw InputError(in_quotes(text) + " is not link:NAME, node:NAME or srlg:N, nor member:LINK");
  }
  const std::string_view name = text.substr(colon + 1);
  if (const auto failure = find_failure(ted, *kind, name)) return *failure;
  if (kind == Failure::Kind::srlg) throw InputError("no link is in SRLG " + in_quotes(name));
  if (kind == Failure::Kind::member)
    throw InputError("no link of several members is named " + in_quotes(name));
  throw InputError("there is no " + std::string(name_of(*kind)) + " " + in_quotes(name) +
                   (kind == Failure::Kind::link ? did_you_mean(name, ted.network().links)
                                                : did_you_mean(name, ted.network().nodes)));
}

}  // namespace byway
