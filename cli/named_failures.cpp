#include "cli/named_failures.hpp"

#include "base/text.hpp"
#include "topology/formats/spellings.hpp"

namespace byway::cli {

std::vector<Failure> named_failures(const Network& network, std::span<const std::string> texts) {
  if (texts.empty()) return {};
  const Ted ted(network);
  const NetworkSpellings spellings(network);
  std::vector<Failure> failures;
  for (const std::string& text : texts) {
    const std::string kind = text.substr(0, text.find(':') + 1);
    const Spellings& known =
        is_one_of(lower_case(kind), {"link:", "member:"}) ? spellings.links : spellings.nodes;
    try {
      failures.push_back(parse_failure(ted, kind + known.of(text.substr(kind.size()))));
    } catch (const InputError& error) {
      throw InputError("--fail", error.what());
    }
  }
  return failures;
}

}  // namespace byway::cli
