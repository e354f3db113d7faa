// The ways to read a plan: part by part, from a whole text, and from a file.

#include <cerrno>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <system_error>

#include "report/json/plan_builder.hpp"
#include "report/json/plan_file.hpp"
#include "report/json/plan_json.hpp"

namespace byway {

class PlanReader::Parts : public PlanBuilder {
 public:
  using PlanBuilder::PlanBuilder;
};

PlanReader::PlanReader(TedRef ted, std::span<const LspRef> requests, std::string source)
    : parts_(std::make_unique<Parts>(std::move(ted), requests, std::move(source))) {}

PlanReader::~PlanReader() = default;

void PlanReader::add_document(std::string_view text, bool needs_lsps) {
  parts_->add_document(text);
  if (needs_lsps) parts_->expect_lsps();
}

void PlanReader::add_lsp(std::string_view text) {
  parts_->add_lsp({parse_json(text, parts_->source()), parts_->source()});
}

void PlanReader::add_bypass(std::string_view text) {
  parts_->add_bypass({parse_json(text, parts_->source()), parts_->source()});
}

Plan PlanReader::finish() {
  return parts_->finish();
}

Plan read_plan(std::string_view text, const std::string& source, TedRef ted,
               std::span<const LspRef> requests) {
  PlanReader reader(std::move(ted), requests, source);
  reader.add_document(text, true);
  return reader.finish();
}

Plan read_plan_file(const std::string& path, TedRef ted, std::span<const LspRef> requests, Warnings& warnings,
                    const JsonPieceSink& also) {
  std::ifstream file;
  if (path != "-") {
    file.open(path, std::ios::binary);
    if (!file) throw InputError(path, std::generic_category().message(errno));
  }
  PlanBuilder builder(std::move(ted), requests, path);
  const auto take = [&](std::string_view piece) {
    builder.add_document(piece);
    if (also) also(piece);
  };
  read_json_pieces(path == "-" ? std::cin : file, path, take, warnings);
  builder.expect_lsps();
  return builder.finish();
}

}  // namespace byway
