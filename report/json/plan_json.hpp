#pragma once

// The plan as JSON (docs/plan-format.md), and back. The parts are text, each one object on one line.

#include <iosfwd>
#include <span>

#include "base/json_writer.hpp"
#include "signaling/rsvp/bero.hpp"
#include "solver/plan.hpp"

namespace byway {

/// {"nodes": [...], "links": [...]}, or null for no route.
void write_route(JsonWriter& out, const Ted& ted, const Route& route);
/// The members "kind" and "name".
void write_failure(JsonWriter& out, const Ted& ted, Failure failure);
/// The members "link", "from" and "to".
void write_arc(JsonWriter& out, const Ted& ted, ArcId arc);

/// `warnings` hears of a BERO that had to be cut.
std::string lsp_to_json(const Plan& plan, const LspPlan& lsp, const rsvp::BeroOptions& bero = {},
                        Warnings* warnings = nullptr);
std::string bypass_to_json(const Plan& plan, const Bypass& bypass);
std::string spare_to_json(const Plan& plan, const Spare& spare);
std::string summary_to_json(const Plan& plan);

/// Gives a plan's document piece by piece, for a writer that takes it at its own pace.
class PlanJsonStream {
 public:
  /// `plan` must outlive this. `more` is further members for the document, as in `"version":7`.
  explicit PlanJsonStream(const Plan& plan, const rsvp::BeroOptions& bero = {}, std::string more = {})
      : plan_(plan), bero_(bero), more_(std::move(more)) {}

  /// About 64 kB; empty at the end.
  std::string next();
  /// Of BEROs that had to be cut so far.
  const Warnings& warnings() const { return warnings_; }

 private:
  enum class Part : std::uint8_t { summary, lsps, bypasses, spare, warnings, done };

  void append_next(std::string& text);

  const Plan& plan_;
  rsvp::BeroOptions bero_;
  std::string more_;
  Warnings warnings_;
  Part part_ = Part::summary;
  std::size_t position_ = 0;
};

/// The whole document, streamed. Gives the warnings of BEROs that had to be cut.
Warnings write_plan_json(std::ostream& out, const Plan& plan, const rsvp::BeroOptions& bero = {},
                         std::string more = {});
std::string plan_to_json(const Plan& plan, const rsvp::BeroOptions& bero = {});

/// Changes with anything in a request that bears on its routes, but for its hints.
std::string request_digest(const LspRequest& request);

/// Rebuilds a plan from its JSON, to be the previous plan of the next. Everything throws InputError.
///
/// An LSP gets the request of its name if that is still the one it was planned for, and else one made from
/// what the plan says. Nodes and links that `ted` no longer has are added, as down, to a copy that the plan
/// then holds.
class PlanReader {
 public:
  /// `source` is what messages call the input.
  PlanReader(TedRef ted, std::span<const LspRef> requests, std::string source);
  ~PlanReader();

  /// A document with any of a plan's members.
  void add_document(std::string_view text, bool needs_lsps = false);
  /// What lsp_to_json and bypass_to_json gave. LSPs keep the order of the calls.
  void add_lsp(std::string_view text);
  void add_bypass(std::string_view text);
  Plan finish();

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

/// A whole document, which must have "lsps".
Plan read_plan(std::string_view text, const std::string& source, TedRef ted,
               std::span<const LspRef> requests);

}  // namespace byway
