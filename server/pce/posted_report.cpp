#include "server/pce/posted_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "topology/formats/json_input.hpp"

namespace byway::pce {
namespace {

/// Runs `read` on the bytes of a hex string, and puts the member's name in its errors.
auto read_hex(const nlohmann::json& value, const std::string& place, auto read) {
  if (!value.is_string()) throw InputError(place, "must be a string of hex digits");
  try {
    return read(from_hex(value.get_ref<const std::string&>()));
  } catch (const InputError& error) {
    throw InputError(place, error.what());
  }
}

rsvp::Hops read_rro(const Bytes& bytes) {
  // No subobject can look like this header: its second byte is its length, and this one's is the whole's.
  const bool has_header = bytes.size() >= 4 &&
                          static_cast<std::size_t>(bytes[0] << 8 | bytes[1]) == bytes.size() &&
                          bytes[2] == rsvp::object_class::kRecordRoute && bytes[3] == 1;
  return pcep::decode_route(ByteView(bytes).subspan(has_header ? 4 : 0), rsvp::RouteKind::rro);
}

/// A misspelt member would otherwise pass for a backup that is not reported.
void refuse_others(const JsonFields& fields) {
  Warnings others;
  fields.warn_of_others(others);
  if (!others.empty()) throw InputError(others.front());
}

rsvp::Hops read_named_route(JsonFields& fields, const Ted& ted, NodeId at) {
  rsvp::Hops hops;
  const std::vector<std::string> nodes = fields.names("nodes");
  for (const std::string& name : fields.names("links")) {
    const auto link = ted.find_link(name);
    if (!link) fields.fail("there is no link " + in_quotes(name) + did_you_mean(name, ted.network().links));
    const auto arc = ted.arc_from(*link, at);
    if (!arc)
      fields.fail(fmt::format("link {} does not end at {}", in_quotes(name), in_quotes(ted.node(at).name)));
    hops.push_back(rsvp::hop_of(ted, *arc));
    at = ted.arc(*arc).head;
  }
  if (!hops.empty()) return hops;
  for (const std::string& name : nodes) {
    const auto node = ted.find_node(name);
    if (!node) fields.fail("there is no node " + in_quotes(name) + did_you_mean(name, ted.network().nodes));
    if (*node != at) hops.push_back(rsvp::Subobject::host(ted.node(*node).router_id));
    at = *node;
  }
  return hops;
}

void read_backup(JsonFields fields, const Ted& ted, const LspPlan& lsp, PostedReport& report) {
  using namespace rsvp::rro_flag;
  const std::string name = fields.required_name("plr");
  const auto plr = ted.find_node(name);
  if (std::ranges::none_of(lsp.path, [&](ArcId arc) { return ted.arc(arc).tail == plr; })) {
    fields.fail(in_quotes(name) + " is no PLR of this LSP");
  }
  rsvp::BrroEntry entry{.plr = ted.node(*plr).router_id, .route = read_named_route(fields, ted, *plr)};
  if (fields.flag("available").value_or(true)) entry.flags |= kProtectionAvailable;
  if (fields.flag("in_use").value_or(false)) entry.flags |= kProtectionInUse;
  refuse_others(fields);
  if (entry.size() > rsvp::kMaxSubobjectSize) fields.fail("the route is longer than a BRRO can hold");
  report.rro.push_back(rsvp::Subobject::host(entry.plr, entry.flags));
  report.brro.entries.push_back(std::move(entry));
}

}  // namespace

PostedReport read_posted_report(std::string_view text, const Ted& ted, const LspPlan& lsp) {
  const nlohmann::json body = parse_json(text, "the report");
  JsonFields fields(body, "the report");
  PostedReport report;
  if (const auto* bero = fields.find("bero"))
    report.bero = read_hex(*bero, "bero", [](Bytes bytes) { return bytes; });
  if (const auto* rro = fields.find("rro")) report.rro = read_hex(*rro, "rro", read_rro);
  std::size_t position = 0;
  for (const nlohmann::json* object : fields.array("brros")) {
    const rsvp::Brro brro = read_hex(*object, fmt::format("brros[{}]", position++), rsvp::decode_brro);
    report.brro.entries.insert(report.brro.entries.end(), brro.entries.begin(), brro.entries.end());
  }
  position = 0;
  for (const nlohmann::json* backup : fields.array("backups")) {
    read_backup(JsonFields(*backup, fmt::format("backups[{}]", position++)), ted, lsp, report);
  }
  refuse_others(fields);
  if (report.rro.empty() && report.brro.entries.empty())
    fields.fail(R"(it needs "rro", "brros" or "backups")");
  if (rsvp::wire_size(report.rro) + report.brro.size() > rsvp::kMaxObjectSize)
    fields.fail("it is longer than a Resv can be");
  return report;
}

}  // namespace byway::pce
