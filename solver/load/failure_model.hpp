#pragma once

// What can fail, and what each failure takes with it (rule 11 of docs/rules.md). The optimiser, the failure
// analysis, what-ifs and the lab all ask here. Only the verifier has its own.

#include <algorithm>

#include "solver/plan.hpp"

namespace byway {

/// Every working link (a LAN once), node and SRLG, and one member of each bundle.
std::vector<Failure> single_failures(const Ted& ted);

inline bool takes_down(const Ted& ted, Failure failure, LinkId link) {
  const Arc& ends = ted.arc(forward_arc(link));
  switch (failure.kind) {
    case Failure::Kind::link: return ted.fail_together(LinkId{failure.subject}, link);
    case Failure::Kind::node:
      return index_of(ends.tail) == failure.subject || index_of(ends.head) == failure.subject;
    case Failure::Kind::srlg: return std::ranges::binary_search(ted.link(link).srlgs, failure.subject);
    case Failure::Kind::member: break;
  }
  return false;
}

/// The links for which takes_down holds, ascending; of a node's, only those that work.
std::vector<LinkId> links_taken_down(const Ted& ted, Failure failure);

/// The network as it is once the failure has lasted: for a bundle, with a member fewer.
void apply_failure(const Ted& ted, Failure failure, Network& network);

/// What is left of a bundle's rate or bandwidth without one of its members.
Bandwidth without_member(Bandwidth whole, std::uint32_t members);

/// A position among all links, nodes and SRLGs, in that order.
enum class FailureId : std::uint32_t {};

inline std::size_t failure_count(const Ted& ted) {
  return ted.link_count() + ted.node_count() + ted.srlgs().size();
}
inline FailureId failure_id(const Ted& ted, NodeId node) {
  return id_at<FailureId>(ted.link_count() + index_of(node));
}
/// That of its link for an SRLG of one link, and none for a bundle's member, which sets nothing off.
std::optional<FailureId> failure_id(const Ted& ted, Failure failure);
Failure failure_at(const Ted& ted, FailureId id);

/// Appends the failures that take an arc from its tail, and so set off the backups that protect it.
void list_failures(const Ted& ted, ArcId arc, std::vector<FailureId>& failures);

}  // namespace byway
