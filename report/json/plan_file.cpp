#include "report/json/plan_file.hpp"

#include <cerrno>
#include <fstream>
#include <iostream>
#include <system_error>

#include "report/json/plan_builder.hpp"
#include "topology/formats/json_pieces.hpp"

namespace byway {

Plan read_plan(std::string_view text, const std::string& source, TedRef ted, std::span<const LspRef> requests,
               RecordReader* record) {
  PlanBuilder builder(std::move(ted), requests, source, record);
  return builder.finish(JsonFields::parse(text, source, builder.sink()));
}

Plan read_plan_file(const std::string& path, TedRef ted, std::span<const LspRef> requests, Warnings& warnings,
                    RecordReader* record) {
  std::ifstream file;
  if (path != "-") {
    file.open(path, std::ios::binary);
    if (!file) throw InputError(path, std::generic_category().message(errno));
  }
  PlanBuilder builder(std::move(ted), requests, path, record);
  return builder.finish(read_json_pieces(path == "-" ? std::cin : file, path, builder.sink(), warnings));
}

}  // namespace byway
